package layout

// Long tables, which have a row for each day and asset.

import (
	"fmt"
	"regexp"
	"slices"

	"github.com/montevar/montevar/internal/data/table"
	"github.com/montevar/montevar/internal/diag"
)

// keyColumn gives the column that names each row's asset, or −1. It is headed as such, or
// else it is the column of text that best tells apart the rows of one day.
func (b *block) keyColumn(days []int32) int {
	type quote struct {
		day  int32
		name string
	}
	distinct := func(c int) int {
		seen := map[quote]bool{}
		for r, row := range b.body {
			seen[quote{days[r], row.Cell(c)}] = true
		}
		return len(seen)
	}
	alone := len(slices.Compact(slices.Sorted(slices.Values(days))))
	key, most, best := -1, alone, unknown
	for c := b.from; c < b.to && b.lines == nil; c++ {
		k := b.kinds[c]
		if k.filled == 0 || k.dated || k.clock {
			continue
		}
		r := roleOf(b.heading(c))
		if r != ticker && r != label {
			r = unknown
		}
		if k.numeric() && (r != ticker && !b.holdsCodes(c, alone) || k.fractional) {
			continue
		}
		n := distinct(c)
		constant := !slices.ContainsFunc(b.body, func(row table.Row) bool { return row.Cell(c) != b.body[0].Cell(c) })
		switch {
		case n > alone && (r != unknown || 10*n > 11*alone): // a few days given twice make no long table
		case r != unknown && constant && (!k.numeric() || len(b.body) > 2):
		case r == ticker && !k.numeric(): // assets that share no day
		default:
			continue
		}
		if n > most || n == most && r > best {
			key, most, best = c, n, r
		}
	}
	return key
}

// holdsCodes tells names such as EUR1 from amounts of money: the same few come back each day.
func (b *block) holdsCodes(c, days int) bool {
	if first := b.body[0].Cell(c); first == "" || first[0] < 'A' || first[0] > 'Z' {
		return false
	}
	return len(b.cellsOf(c, len(b.body)))*days <= len(b.body)*3/2
}

// cellsOf gives a column's different cells in their order, and stops when it has over a limit.
func (b *block) cellsOf(c, limit int) (cells []string) {
	seen := map[string]bool{}
	for _, row := range b.body {
		if cell := row.Cell(c); !seen[cell] {
			seen[cell], cells = true, append(cells, cell)
			if len(cells) > limit {
				break
			}
		}
	}
	return cells
}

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
		b.body = slices.DeleteFunc(b.body, func(row table.Row) bool { return row.Cell(c) != best.heading })
		b.classifyColumns()
		return
	}
}

// checkOneKey refuses an asset's two prices for a day if a second column of text tells them apart, as an exchange does.
func (b *block) checkOneKey(all Series, key int) error {
	type slot struct {
		day  int32
		name string
	}
	var texts []int
	for c, k := range b.kinds {
		if c != key && k.words > 0 && !k.numeric() && !k.clock && !k.dated {
			texts = append(texts, c)
		}
	}
	if len(texts) == 0 {
		return nil
	}
	seen := map[slot]Quote{}
	for _, q := range all.Quotes {
		row := b.body[q.Line]
		at := slot{q.Day, row.Cell(key)}
		if other, ok := seen[at]; ok && other.Value != q.Value {
			for _, c := range texts {
				if was := b.body[other.Line].Cell(c); was != row.Cell(c) {
					return row.Errorf("%.40q has a price for both %.40q and %.40q in column %d; keep the rows of one, or join columns %d and %d into one name",
						at.name, was, row.Cell(c), c+1, key+1, c+1)
				}
			}
		}
		seen[at] = q
	}
	return nil
}

// splitByKey divides a column's quotes among the assets that the rows name, and turns their rows of the
// body into lines.
func (b *block) splitByKey(all Series, key int) (series []Series, err error) {
	index := map[string]int{}
	for _, row := range b.body {
		name := row.Cell(key)
		if _, ok := index[name]; ok {
			continue
		}
		if name == "" {
			return nil, row.Errorf("column %d names each row's asset, and is empty here; fill it in", key+1)
		}
		if err := table.CheckName(name); err != nil {
			return nil, row.Errorf("the name %w", err)
		}
		if len(series) == MaxSeries {
			return nil, b.tooManySeries()
		}
		one := all
		one.Name, one.Quotes, one.Unread = name, nil, nil
		index[name], series = len(series), append(series, one)
	}
	calendar := slices.Compact(slices.Sorted(slices.Values(all.Calendar))) // as if the table were wide
	for i := range series {
		series[i].Calendar = calendar
		if len(series) > 1 {
			series[i].Layout = fmt.Sprintf("a row for each day and asset, named in column %d", key+1)
		}
	}
	for _, q := range all.Quotes {
		row := b.body[q.Line]
		s := &series[index[row.Cell(key)]]
		s.Quotes = append(s.Quotes, Quote{q.Day, int32(row.Line), q.Value})
	}
	for _, u := range all.Unread {
		row := b.body[u.Line]
		s := &series[index[row.Cell(key)]]
		u.Line = int32(row.Line)
		s.Unread = append(s.Unread, u)
	}
	return series, nil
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
