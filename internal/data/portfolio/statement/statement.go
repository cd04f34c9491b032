// Package statement finds the positions among the cells of a file, as a broker, a fund provider or a person wrote it:
// its table, and what each column holds. It reads no numbers, and knows no prices.
package statement

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/montevar/montevar/internal/data/table"
)

// A Statement is a file's table of positions.
type Statement struct {
	*table.Table
	Header  table.Row
	Columns []Column
	// Rows include totals, and the headings of sections.
	Rows []Row
	// Plain says that every heading is one that the manual lists, or a usual spelling of it.
	Plain bool
	// Joined are the headers of further tables whose rows are among the Rows, and Others those of the tables left out.
	Joined, Others []table.Row
	// Problems are those of the header.
	Problems []error

	byField map[Field][]int
}

// A Column is a heading and its meaning.
type Column struct {
	Heading string
	Field   Field
	rank    int
}

// Own tells whether the heading is the field's own name.
func (c Column) Own() bool { return c.Field != Tag && c.rank == ownRank }

// Plain tells whether it is that, or a spelling that a hand-written file may have.
func (c Column) Plain() bool { return c.Field != Tag && c.rank <= plainRank }

// OfTrades tells a side that is that of a trade, which does not always make a position short.
func (c Column) OfTrades() bool {
	return slices.Contains([]string{"action", "transactiontype"}, table.Bare(c.Heading))
}

// ShowsSide tells whether a negative value means a short position. An amount may be what was paid, and an exposure that of an inverse fund.
func (c Column) ShowsSide() bool {
	return !slices.ContainsFunc(wordsOf(c.Heading), func(word string) bool { return word == "amount" || word == "exposure" })
}

// Unit is the heading for the purpose of its unit, in which the word percent counts as the sign.
func (c Column) Unit() string {
	if c.Field == Weight && c.rank > plainRank && inPercent(c.Heading) {
		return "weight (%)"
	}
	return c.Heading
}

// A Row has a cell for each of the Columns, or fewer.
type Row struct {
	table.Row
	// Title stands above its table. Section is the same if that is one of several alike, as an account's is.
	Title, Section string
	// Apart says that a blank line stands between it and the header.
	Apart bool
}

// Above gives the rows above the header.
func (s *Statement) Above() []table.Row {
	return s.Table.Rows[:slices.IndexFunc(s.Table.Rows, func(row table.Row) bool { return row.Line >= s.Header.Line })]
}

// Of lists the columns of some fields, each field's best first.
func (s *Statement) Of(fields ...Field) (columns []int) {
	if len(fields) == 1 {
		return s.byField[fields[0]]
	}
	for _, field := range fields {
		columns = append(columns, s.byField[field]...)
	}
	return columns
}

// Has tells whether a column holds the field.
func (s *Statement) Has(field Field) bool { return len(s.byField[field]) > 0 }

// Set gives a column another meaning.
func (s *Statement) Set(column int, field Field) {
	s.Columns[column].Field, s.Columns[column].rank = field, max(s.Columns[column].rank, downloadRank)
	s.index()
}

func (s *Statement) index() {
	s.byField = map[Field][]int{}
	for c, column := range s.Columns {
		s.byField[column.Field] = append(s.byField[column.Field], c)
	}
	for _, columns := range s.byField {
		slices.SortStableFunc(columns, func(a, b int) int { return cmp.Compare(s.Columns[a].rank, s.Columns[b].rank) })
	}
}

// Fits tells whether a sheet has a header of positions.
func Fits(t *table.Table) bool {
	return slices.ContainsFunc(t.Rows, func(row table.Row) bool { h, ok := headerOf(row); return ok && h.holdsPositions() })
}

// Find takes the table that looks most like positions, with any others that continue it. isSeries tells an asset's name from a heading.
func Find(t *table.Table, isSeries func(string) bool) (*Statement, error) {
	parts := split(t, isSeries)
	if len(parts) > mostTables {
		return nil, fmt.Errorf("%s: %w", t.Path, table.Beyond(mostTables, "tables"))
	}
	main := slices.MaxFunc(parts, func(a, b *part) int { return cmp.Compare(a.score(), b.score()) })
	if len(main.Cells) > table.MaxColumns && slices.ContainsFunc(main.Cells[table.MaxColumns:], isFilled) {
		return nil, main.Errorf("%w", table.Beyond(table.MaxColumns, "columns"))
	}
	for _, p := range parts {
		p.takeUnits()
	}
	s := &Statement{Table: t, Header: main.Row}
	if err := s.join(main, parts); err != nil {
		return nil, fmt.Errorf("%s: %w", t.Path, err)
	}
	for _, column := range s.Columns {
		if err := table.CheckName(column.Heading); err != nil {
			return nil, main.Errorf("column %w", err)
		}
	}
	s.Plain = s.headedPlainly()
	s.index()
	s.weighCells(isSeries)
	s.Plain = s.headedPlainly()
	s.checkHeader()
	return s, nil
}

func isFilled(cell string) bool { return cell != "" }

func (s *Statement) headedPlainly() bool {
	return !slices.ContainsFunc(s.Columns, func(c Column) bool { return c.Heading != "" && !table.IsComment(c.Heading) && !c.Plain() })
}
