package statement

// The tables of a file, and which of them hold its positions.

import (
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
		case table.Missing(unit):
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
		{p.ofTrades(), -7}, {len(p.fields) > 0, 1},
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
		if len(parts) < mostTables && (last == nil || !last.lacksOnlyItsSize(row, isSeries)) {
			apart := i == 0 || row.Line > t.Rows[i-1].Line+1
			if p, ok := headerOf(row); ok && (last == nil || len(p.fields) >= 2 || !last.holdsPositions() || last.endsAt(p, apart)) {
				if i > 0 && countFilled(t.Rows[i-1].Cells) == 1 && !hasNumber(t.Rows[i-1]) {
					p.title = strings.Join(t.Rows[i-1].Cells, "")
				}
				if last != nil && p.title != "" && len(last.body) > 0 {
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

// join takes the rows of the main table, and of those that continue it: the same columns for another account, or other columns for other assets.
func (s *Statement) join(main *part, parts []*part) {
	s.Columns = slices.Clone(main.columns)
	var joined []*part
	var names map[string]bool
	for _, p := range parts {
		switch {
		case p == main || p.sameColumns(main):
		case !slices.ContainsFunc(p.body, hasNumber):
			continue
		case p.fields[Quantity] == 0 || !p.has(Field.NamesAsset) || p.ofTrades() || main.ofTrades() || p.fields[Value] == 0 && main.fields[Value] > 0:
			s.leaveOut(p, main)
			continue
		default:
			if names == nil {
				names = main.names()
			}
			if p.repeats(names) {
				s.leaveOut(p, main)
				continue
			}
		}
		joined = append(joined, p)
	}
	titles := map[string]bool{}
	for _, p := range joined {
		titles[p.title] = true
	}
	titled := len(joined) > 1 && len(titles) == len(joined) && !titles[""] && !slices.ContainsFunc(joined, func(p *part) bool { return !p.sameColumns(main) })
	for _, p := range joined {
		s.add(p, main, titled)
	}
}

// leaveOut notes a table that may hold positions or cash. Above the main one, a table without sizes is a title.
func (s *Statement) leaveOut(p, main *part) {
	if p.Line > main.Line || p.holdsPositions() {
		s.Others = append(s.Others, p.Row)
	}
}

// sameColumns lets the first heading differ, as it may name the section.
func (p *part) sameColumns(other *part) bool {
	for c := range max(len(p.Cells), len(other.Cells)) {
		if p.Cell(c) != other.Cell(c) && (c > 0 || p.columns[0].Field != Tag || other.columns[0].Field != Tag) {
			return false
		}
	}
	return true
}

// names are the cells that name the assets of the rows with numbers.
func (p *part) names() map[string]bool {
	names := map[string]bool{}
	for _, row := range p.body {
		for c, column := range p.columns {
			if cell := row.Cell(c); column.Field.NamesAsset() && column.Field != Underlying && !table.Missing(cell) && !IsTotal(cell) && hasNumber(row) {
				names[cell] = true
			}
		}
	}
	return names
}

func (p *part) repeats(names map[string]bool) bool {
	for name := range p.names() {
		if names[name] {
			return true
		}
	}
	return false
}

// add appends a table's rows, with its cells moved under the columns of the same headings.
func (s *Statement) add(p, main *part, titled bool) {
	var places []int
	if !p.sameColumns(main) {
		for _, column := range p.columns {
			at := slices.IndexFunc(s.Columns, func(c Column) bool { return c.Heading == column.Heading })
			if at < 0 || slices.Contains(places, at) {
				at, s.Columns = len(s.Columns), append(s.Columns, column)
			}
			places = append(places, at)
		}
	}
	if p != main {
		s.Joined = append(s.Joined, p.Row)
	}
	apart, above := false, p.Line
	for _, row := range s.WithoutNotes(append([]table.Row{p.Row}, p.body...))[1:] {
		apart, above = apart || row.Line > above+1, row.Line+strings.Count(strings.Join(row.Cells, ""), "\n")
		if places != nil {
			cells := make([]string, len(s.Columns))
			for c, at := range places {
				cells[at] = row.Cell(c)
			}
			row.Cells = cells
		}
		one := Row{Row: row, Apart: apart}
		if titled {
			one.Section = p.title
		}
		s.Rows = append(s.Rows, one)
	}
}
