package statement

// The tables of a file, and which of them is that of its positions.

import (
	"cmp"
	"regexp"
	"slices"
	"strings"

	"github.com/montevar/montevar/internal/data/table"
)

// A part is a header, and the rows below it up to the next.
type part struct {
	table.Row
	columns []Column
	fields  map[Field]int // the number of columns of each, tags aside
	title   string        // alone on the row above
	body    []table.Row
}

// headerOf reads a row as a header, if it has several cells and no number or date.
func headerOf(row table.Row) (*part, bool) {
	cells := row.Cells[:min(len(row.Cells), table.MaxColumns)]
	if slices.ContainsFunc(cells, isFigure) || countFilled(cells) < 2 {
		return nil, false
	}
	return newPart(row), true
}

func newPart(row table.Row) *part {
	p := &part{Row: row, fields: map[Field]int{}}
	for _, cell := range row.Cells[:min(len(row.Cells), table.MaxColumns)] {
		m := meaningOf(cell)
		p.columns = append(p.columns, Column{strings.Join(strings.Fields(cell), " "), m.field, m.rank})
		if m.field == Tag {
			m.field = misspelt(cell)
		}
		if m.field != Tag {
			p.fields[m.field]++
		}
	}
	return p
}

// takeRowAbove tells whether that row is the table's: its title, or the upper half of a header in which Cost and Market each span a Value.
func (p *part) takeRowAbove(above table.Row) bool {
	filled := countFilled(above.Cells)
	switch {
	case hasNumber(above):
		return false
	case filled == 1 && above.Cells[0] != "" || filled == 2 && table.IsDate(above.Cell(1)):
		p.title = strings.TrimSpace(above.Cell(0) + " " + above.Cell(1))
		return true
	case above.Line != p.Line-1 || p.fields[Value] < 2 && p.fields[Quantity] < 2:
		return false
	}
	counts := map[string]int{}
	for _, column := range p.columns {
		counts[strings.Join(wordsOf(column.Heading), " ")]++
	}
	whole, upper := table.Row{Place: p.Place, Cells: slices.Clone(p.Cells)}, ""
	for c, column := range p.columns {
		if upper = cmp.Or(above.Cell(c), upper); upper != "" && counts[strings.Join(wordsOf(column.Heading), " ")] > 1 && column.Field != Tag && !column.Field.NamesAsset() {
			whole.Cells[c] = upper + " " + column.Heading
		}
	}
	if joined := newPart(whole); joined.holdsPositions() {
		*p = *joined
	}
	return true
}

// takeUnits adds a row of units, such as % and $000, to the headings above it.
func (p *part) takeUnits() {
	if len(p.body) < 2 {
		return
	}
	columns := slices.Clone(p.columns)
	for c, column := range columns {
		unit := strings.Trim(p.body[0].Cell(c), "()[]")
		heading := column.Heading + " (" + unit + ")"
		switch {
		case table.Missing(unit) || column.Heading == "" && !isFigure(unit):
		case column.Field.NamesAsset() || table.WithoutUnit(heading) == heading && (column.Field != Tag || isFigure(unit)):
			return
		default:
			columns[c].Heading = heading
		}
	}
	p.columns, p.body = columns, p.body[1:]
}

func isFigure(cell string) bool {
	return strings.ContainsAny(cell, "0123456789") && (table.IsNumber(cell) || table.IsDate(cell))
}

func hasNumber(row table.Row) bool { return slices.ContainsFunc(row.Cells, table.IsNumber) }

func countFilled(cells []string) (n int) {
	for _, cell := range cells {
		if cell != "" {
			n++
		}
	}
	return n
}

func (p *part) has(test func(Field) bool) bool {
	for field := range p.fields {
		if test(field) {
			return true
		}
	}
	return false
}

func (p *part) holdsPositions() bool { return p.has(Field.IsSize) && len(p.fields) >= 2 }

// score is highest for a table with names, sizes and rows, and without the marks of one of transactions.
func (p *part) score() (score int) {
	for _, sign := range []struct {
		found  bool
		points int
	}{
		{p.has(Field.IsSize), 20}, {slices.ContainsFunc(p.body, hasNumber), 10}, {p.has(Field.NamesAsset) || p.fields[Type] > 0, 8},
		{p.fields[Asset]+p.fields[Symbol]+p.fields[Identifier] > 0, 2}, {p.fields[Quantity] > 0, 3}, {p.fields[Value] > 0, 3}, {p.fields[Weight] > 0, 1},
		{p.ofTrades(), -7}, {p.ofOtherThings(), -7}, {len(p.fields) > 0, 1},
	} {
		if sign.found {
			score += sign.points
		}
	}
	return score
}

func (p *part) ofTrades() bool { return p.fields[trade] > 0 }

// mostTables bounds the work on a file that is all headers.
const mostTables = 10_000

// split cuts the rows at each header. There is at least one part.
func split(t *table.Table, isSeries func(string) bool) (parts []*part) {
	var last *part
	for i, row := range t.Rows {
		if len(parts) <= mostTables && (last == nil || !last.lacksOnlyItsSize(row, isSeries)) {
			apart := i == 0 || row.Line > t.Rows[i-1].Line+1
			if p, ok := headerOf(row); ok && (last == nil || len(p.fields) >= 2 || !last.holdsPositions() || last.endsAt(p, apart)) {
				if i > 0 && p.takeRowAbove(t.Rows[i-1]) && last != nil && len(last.body) > 0 {
					last.body = last.body[:len(last.body)-1]
				}
				parts, last = append(parts, p), p
				continue
			}
		}
		if last != nil {
			last.body = append(last.body, row)
		}
	}
	if parts == nil {
		parts = []*part{newPart(t.Rows[0])}
		parts[0].body = t.Rows[1:]
	}
	return parts
}

// lacksOnlyItsSize tells a record without its number from a header, so that it is refused later.
func (p *part) lacksOnlyItsSize(row table.Row, isSeries func(string) bool) bool {
	for c, column := range p.columns {
		if cell := row.Cell(c); column.Field.NamesAsset() && cell != column.Heading && isSeries(cell) {
			return p.holdsPositions()
		}
	}
	return false
}

// endsAt tells whether a row of unknown headings begins another table: it has words where the sizes stand, and
// either a blank line above it, or a mark that the header has too and its rows lack.
func (p *part) endsAt(next *part, apart bool) bool {
	overSizes, marked := false, false
	for c, column := range p.columns {
		overSizes = overSizes || column.Field.IsSize() && !table.Missing(next.Cell(c))
		marked = marked || column.Heading != "" && next.Cell(c) == column.Heading && len(p.body) > 0 && p.body[0].Cell(c) != column.Heading
	}
	return marked || apart && overSizes && len(p.body) > 0 && countFilled(next.Cells) >= 3
}

// otherTitles are those of tables that look like positions, but are not held or repeat some that are.
var otherTitles = regexp.MustCompile(`(?i)^((closed|reali[sz]ed) (positions|lots|trades|gains?)|(open |pending )?orders$|(my )?watch ?list|(recent )?transactions$|(top|largest)( \d+| ten)? (holdings|positions))`)

func (p *part) ofOtherThings() bool { return otherTitles.MatchString(p.title) }
