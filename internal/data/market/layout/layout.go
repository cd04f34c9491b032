// Package layout finds the dated series among a table's cells, from the evidence of
// the cells and their headings. It reads numbers as they stand, and knows no finance.
package layout

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/montevar/montevar/internal/data/table"
	"github.com/montevar/montevar/internal/diag"
	"github.com/montevar/montevar/internal/num/cores"
)

// MaxSeries is far more than any exchange has ever listed.
const MaxSeries = 100_000

// Options are what the user says about a file.
type Options struct {
	Column     string // the heading of the numbers to read, or its place from 1
	DateFormat bool   // one is given, so the dates may be in any form
}

// Contents is what a file holds.
type Contents struct {
	Series   []Series
	Warnings diag.Warnings // on what was assumed or left out
	Chosen   bool          // Options.Column named a column
}

// A Series is one asset's numbers in the order of the file, in which a day may repeat.
type Series struct {
	Name     string // "" if the file does not say
	Quotes   []Quote
	Unread   []Unread
	Calendar []int32 // the days of its rows, with or without a quote

	Layout, Column, DateFormat, Decimal string
	Percent                             bool // its numbers have percent signs
	Intraday                            bool // its rows have several times of day
}

// A Quote is a number, its day from 1970-01-01, and its line.
type Quote struct {
	Day, Line int32
	Value     float64
}

// An Unread is a cell that is neither a number nor a mark for none. Its Quote has no Value.
type Unread struct {
	Quote
	Cell string
}

// Refusal explains the cell to one who needs it.
func (u Unread) Refusal(path, column string) func() error {
	return func() error {
		return table.Place{Path: path, Line: int(u.Line)}.Errorf("%s: %.40q is not a number; write it like 1234.56, or leave the cell empty for no quote", column, u.Cell)
	}
}

// A block is a column of dates, the columns that go with it, and the rows above them.
type block struct {
	*table.Table
	Options
	*Contents
	head, body []table.Row
	date       int   // the column
	from, to   int   // the columns, without to
	lines      []int // of each column, if the file has its dates across
	beside     bool  // the file has other blocks

	kinds []kind  // of each column
	days  []int32 // of each row of the body
}

// Read finds a table's series.
func Read(t *table.Table, o Options) (*Contents, error) {
	whole := block{Table: t, Options: o, Contents: &Contents{}}
	blocks, err := whole.find(joinDateParts(t.Rows))
	if err != nil {
		return nil, err
	}
	for _, b := range blocks {
		if err := b.read(); err != nil {
			return nil, err
		}
	}
	if len(whole.Series) == 0 || !slices.ContainsFunc(whole.Series, func(s Series) bool { return len(s.Quotes) > 0 }) {
		return nil, noPrices(t)
	}
	return whole.Contents, nil
}

func noPrices(t *table.Table) error {
	return fmt.Errorf("%s has no prices; it needs a row for each day, with a date and a number, as in 2024-01-31,47.5", t.Path)
}

func (b *block) tooManySeries() error {
	return fmt.Errorf("%s: %w", b.Path, table.Beyond(MaxSeries, "series"))
}

func (b *block) warnf(code diag.Code, format string, args ...any) {
	b.Warnings = append(b.Warnings, diag.Warnf(code, format, args...).About(b.Path))
}

func (b *block) read() error {
	if b.to-b.from > 6*MaxSeries { // even with open, high, low, close and volume
		return b.tooManySeries()
	}
	b.classifyColumns()
	if !slices.ContainsFunc(b.kinds, func(k kind) bool { return k.numeric() }) {
		return b.noNumbers()
	}
	b.shiftHeader()
	b.keepOneField()
	days, format, err := b.Dates(b.body, b.date)
	if err != nil {
		return err
	}
	if err := b.checkWidths(nil); err != nil {
		return err
	}
	b.days = days
	key := b.keyColumn(days)
	picks, layout, err := b.pick(key)
	if err != nil {
		return err
	}
	if len(b.Series)+len(picks) > MaxSeries {
		return b.tooManySeries()
	}
	if err := b.checkWidths(picks); err != nil {
		return err
	}
	columns := make([]int, len(picks))
	for i, p := range picks {
		columns[i] = p.column
	}
	notation, err := b.Numbers(b.body, columns...)
	if err != nil {
		return err
	}
	switch {
	case b.lines != nil:
		layout = "dates across the columns"
	case b.beside:
		layout = "dates and prices side by side"
	}
	like := Series{Calendar: days, Layout: layout, DateFormat: format, Decimal: notation.String(), Intraday: b.intraday()}
	series, err := b.readColumns(picks, notation, like, key)
	if err == nil && key >= 0 {
		err = b.checkOneKey(series[0], key)
	}
	if err == nil && key >= 0 {
		series, err = b.splitByKey(series[0], key)
	}
	b.Series = append(b.Series, series...)
	return err
}

// noNumbers refuses the first cell that should have been a number. An empty block is no error.
func (b *block) noNumbers() error {
	for _, row := range b.body {
		for c := b.date + 1; c < min(b.to, len(row.Cells)); c++ {
			if !table.Missing(row.Cells[c]) {
				return row.Errorf("%.40q is not a number, and no column has prices; write them like 1234.56", row.Cells[c])
			}
		}
	}
	return nil
}

// readColumns gives a series for each pick. With a key column, a quote's Line holds its row of the body
// until splitByKey sets it.
func (b *block) readColumns(picks []pick, notation table.Notation, like Series, key int) ([]Series, error) {
	series := make([]Series, len(picks))
	for i, p := range picks {
		if err := cmp.Or(table.CheckName(p.name), table.CheckName(p.heading)); err != nil {
			return nil, b.head[len(b.head)-1].Errorf("column %w", err)
		}
		series[i] = like
		series[i].Name, series[i].Column, series[i].Percent = p.name, p.title(), b.kinds[p.column].percent
	}
	const stripe = 16 // columns that one processor reads at a time; few enough for their ends to stay in its cache
	return series, cores.Each(context.Background(), (len(picks)+stripe-1)/stripe, func(i int) error {
		from, to := i*stripe, min((i+1)*stripe, len(picks))
		return b.readQuotes(series[from:to], picks[from:to], notation, key)
	})
}

func (b *block) readQuotes(series []Series, picks []pick, notation table.Notation, key int) error {
	for i, p := range picks {
		series[i].Quotes = make([]Quote, 0, b.kinds[p.column].filled)
	}
	for r, row := range b.body {
		for i, p := range picks {
			cell := row.Cell(p.column)
			if cell == "" {
				continue
			}
			place := row.Place
			if b.lines != nil {
				place.Line = b.lines[p.column]
			}
			x, err := notation.Read(cell)
			q := Quote{series[i].Calendar[r], int32(place.Line), x}
			if key >= 0 {
				q.Line = int32(r)
			}
			switch {
			case err == nil:
				series[i].Quotes = append(series[i].Quotes, q)
			case table.Missing(cell):
			case table.IsNumber(cell): // under the other decimal mark, which puts every column in doubt
				return place.Errorf("%s: %w, or leave the cell empty for no quote", p.title(), err)
			default:
				series[i].Unread = append(series[i].Unread, Unread{q, strings.Clone(cell)})
			}
		}
	}
	return nil
}

// shiftHeader aligns a header that has no cell for the row names, as R writes it. A number split at a
// separator also makes a row too long, but it leaves a piece without decimals.
func (b *block) shiftHeader() {
	if len(b.head) != 1 || b.Format != "text" || b.lines != nil || b.beside || b.date > 1 {
		return
	}
	header := b.head[0]
	dated := roleOf(header.Cell(0)) == date
	if header.Cell(0) == "" || dated != (b.date == 1) || slices.ContainsFunc(b.body, func(row table.Row) bool { return len(row.Cells) != len(header.Cells)+1 }) {
		return
	}
	if dated || !slices.ContainsFunc(b.kinds[1:], func(k kind) bool { return !k.fractional }) {
		header.Cells = append([]string{""}, header.Cells...)
		b.head = []table.Row{header}
	}
}

// checkWidths refuses a row of text whose cells are misaligned: one with more cells than the header names,
// or one that stops short in a file that does not usually leave off its empty cells.
func (b *block) checkWidths(picks []pick) error {
	if b.Format != "text" || b.lines != nil || b.beside {
		return nil
	}
	width, needed := 0, 0
	for _, row := range b.head {
		width = max(width, len(row.Cells))
	}
	if len(b.head) == 0 {
		width = len(b.body[0].Cells)
	}
	for _, p := range picks {
		needed = max(needed, p.column+1)
	}
	var odd []table.Row
	short, keepsEmpty := 0, b.Separator == "spaces" // where an empty cell cannot be seen
	for _, row := range b.body {
		keepsEmpty = keepsEmpty || row.Cells[len(row.Cells)-1] == ""
		switch n := len(row.Cells); {
		case n > width && slices.ContainsFunc(row.Cells[width:], table.IsNumber):
			odd = append(odd, row)
		case n < needed && hasNumber(row, b.date):
			odd, short = append(odd, row), short+1
		}
	}
	if len(odd) == 0 || len(odd) == short && short >= 3 && !keepsEmpty {
		return nil
	}
	return odd[0].Errorf("the number of cells is %d, but the table has %d columns; give every row a cell for each, and put quotation marks around a number that holds the separator",
		len(odd[0].Cells), width)
}
