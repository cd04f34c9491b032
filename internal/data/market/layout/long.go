package layout

// Long tables, which have a row for each day and asset.

import (
	"cmp"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/montevar/montevar/internal/data/table"
	"github.com/montevar/montevar/internal/diag"
	"github.com/montevar/montevar/internal/format"
)

// keepOneField keeps the rows of the best price, where a column says which field each row gives.
func (b *block) keepOneField() {
	const mostFields = 20
	for c := b.from; c < b.to && b.lines == nil; c++ {
		if k := b.kinds[c]; k.words == 0 || k.numeric() || roleOf(b.heading(c)) == ticker {
			continue
		}
		var fields []pick
		for _, cell := range b.cellsOf(c, mostFields) {
			fields = append(fields, pick{column: -1, heading: cell, role: roleOf(cell)})
		}
		if len(fields) < 2 || len(fields) > mostFields || !areFields(fields) {
			continue
		}
		best := slices.MaxFunc(fields, func(p, q pick) int { return int(p.role - q.role) })
		if i := slices.IndexFunc(fields, b.asked); i >= 0 {
			best, b.Column, b.Chosen = fields[i], "", true
		} else {
			b.warnf(diag.ChosenField, "only the rows with %.40q in column %d are read; {column} chooses another field", best.heading, c+1)
		}
		b.body = slices.DeleteFunc(slices.Clone(b.body), func(row table.Row) bool { return row.Cell(c) != best.heading })
		b.classifyColumns()
		return
	}
}

// byKey divides a column's quotes among the assets that the rows name, and turns their rows of the body into lines.
// It also gives the rows whose name is empty or unfit.
func (b *block) byKey(all Series, key int) (series []Series, unnamed []table.Row, err error) {
	index, owners := map[string]int{}, make([]int32, len(b.body))
	for r, row := range b.body {
		name := row.Cell(key)
		i, known := index[name]
		switch {
		case known:
		case name == "" || table.CheckName(name) != nil:
			i, unnamed = -1, append(unnamed, row)
		case len(series) == MaxSeries:
			return nil, nil, b.tooManySeries()
		default:
			one := all
			one.Name, one.Quotes, one.Faults = name, nil, nil
			i, index[name], series = len(series), len(series), append(series, one)
		}
		owners[r] = int32(i)
	}
	for _, q := range all.Quotes {
		if i := owners[q.Line]; i >= 0 {
			series[i].Quotes = append(series[i].Quotes, q)
		}
	}
	for _, f := range all.Faults {
		if i := owners[f.row]; i >= 0 {
			series[i].Faults = append(series[i].Faults, f)
		}
	}
	calendar := slices.Compact(slices.Sorted(slices.Values(all.Calendar))) // as if the table were wide
	classes := classColumns{block: b, key: key}
	for i := range series {
		s := &series[i]
		classes.keepOne(s)
		s.Calendar = calendar
		if len(series) > 1 {
			s.Layout = fmt.Sprintf("a row for each day and asset, named in column %d", key+1)
		}
		b.setLines(s)
		if code := b.codeIn(s.Name, key); code != s.Name {
			written := *s
			written.Quotes = slices.Clone(s.Quotes)
			s.Name, b.Aliases = code, append(b.Aliases, written)
		}
	}
	return series, unnamed, nil
}

// codeIn takes off the apostrophe that keeps a code's zeros in Excel, and the decimal that pandas adds to one.
func (b *block) codeIn(cell string, key int) string {
	code := strings.TrimPrefix(cell, "'")
	if b.kinds[key].numeric() {
		code = strings.TrimSuffix(code, ".0")
	}
	return cmp.Or(code, cell)
}

// setLines turns the rows of the body that a series' quotes hold into lines.
func (b *block) setLines(s *Series) {
	for i, q := range s.Quotes {
		s.Quotes[i].Line = b.line(b.body[q.Line].Place)
	}
}

// split gives the series of a table with one price in a row, and the same again under their other names.
func (b *block) split(all Series, key int) (series []Series, err error) {
	if key >= 0 {
		var unnamed []table.Row
		if series, unnamed, err = b.byKey(all, key); err != nil {
			return nil, err
		}
		if b.kinds[key].numeric() && !identifies(b.heading(key)) && startsWithDigit(b.body[0].Cell(key)) {
			b.warnf(diag.ChosenField, "the numbers under %.40q come back day after day, so they are read as the assets' codes", b.heading(key))
		}
		if len(unnamed) > 0 {
			why := unnamed[0].Errorf("column %d names each row's asset, and is empty here; fill it in", key+1)
			if bad := table.CheckName(unnamed[0].Cell(key)); bad != nil {
				why = unnamed[0].Errorf("the name %w", bad)
			}
			if 2*len(unnamed) >= len(b.body) {
				return nil, why
			}
			b.Warnings.Addf(diag.UnreadPart, "%s left out, as %v", format.Counted(len(unnamed), "row"), why)
		}
	}
	others := b.otherKeys(key, max(len(series), 1))
	if key < 0 {
		own := all
		own.Quotes = slices.Clone(all.Quotes)
		b.setLines(&own)
		series = []Series{own}
		if own.Name = own.Column; !isASCII(own.Name) { // Its heading named it while that word was unknown.
			own.Quotes = slices.Clone(own.Quotes)
			b.Aliases = append(b.Aliases, own)
		}
	}
	for _, c := range others {
		aliases, _, _ := b.byKey(all, c) // Too many are none.
		b.Aliases = append(b.Aliases, aliases...)
	}
	return series, nil
}

// A rowsError refuses some rows of the body. Its message is about the first.
type rowsError struct {
	error
	rows []table.Row
}

func (e *rowsError) Unwrap() error { return e.error }

// setAside takes a few bad rows out of a long table. It gives the assets that they name, which cannot be used.
func (b *block) setAside(bad *rowsError) (broken []Series) {
	key := b.from
	for key < b.to && (!identifies(b.heading(key)) || len(b.cellsOf(key, len(b.body)/2)) > len(b.body)/2 || b.constant(key)) {
		key++
	}
	if key == b.to || b.lines != nil || len(bad.rows) == 0 || 2*len(bad.rows) >= len(b.body) {
		return nil
	}
	places, names := map[table.Place]bool{}, map[string]bool{}
	for _, row := range bad.rows {
		places[row.Place] = true
		if name := row.Cell(key); name != "" && table.CheckName(name) == nil && !names[name] {
			why := bad.error
			if len(names) > 0 {
				why = row.Errorf("this row of %s cannot be read, for a reason like that at %w", name, bad.error)
			}
			names[name], broken = true, append(broken, Series{Name: name, Broken: why})
		}
	}
	b.body = slices.DeleteFunc(slices.Clone(b.body), func(row table.Row) bool { return places[row.Place] })
	return broken
}

var clockTime = regexp.MustCompile(`\d:\d\d(:\d\d)?`)

// intraday tells whether the first rows differ in their time of day.
func (b *block) intraday() bool {
	for c := b.from; c < b.to; c++ {
		if c != b.date && !b.kinds[c].clock && (len(b.head) == 0 || fold(b.heading(c)) != "time") {
			continue
		}
		times := map[string]bool{}
		for _, row := range b.body[:min(len(b.body), 1000)] {
			if cell := row.Cell(c); c == b.date && !table.IsSerial(cell) {
				times[clockTime.FindString(cell)] = true
			} else {
				times[cell] = true
			}
		}
		if len(times) > 1 {
			return true
		}
	}
	return false
}
