// Package layout finds the dated series among a table's cells, from the evidence of
// the cells and their headings. It reads numbers as they stand, and knows no finance.
package layout

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"github.com/montevar/montevar/internal/data/table"
	"github.com/montevar/montevar/internal/diag"
	"github.com/montevar/montevar/internal/format"
)

// MaxSeries is far more than any exchange has ever listed.
const MaxSeries = 100_000

// Options are what the user says about a file.
type Options struct {
	Column     string // the heading of the numbers to read, or its place from 1
	DateFormat bool   // one is given, so the dates may be in any form
	Returns    bool   // the numbers are returns, among which a letter stands for none
	// LinesBefore is added to the lines of each file's quotes, by its path.
	LinesBefore map[string]int32
}

// Contents is what a file holds.
type Contents struct {
	Series []Series
	// Aliases are the same quotes under the assets' other names, such as their ISINs.
	Aliases  []Series
	Warnings diag.Warnings // on what was assumed or left out
	Chosen   bool          // Options.Column named a column
}

// A Series is one asset's numbers in any order, in which a day may repeat.
type Series struct {
	Name     string // "" if the file does not say
	Quotes   []Quote
	Faults   []Fault
	Broken   error         // why none of it can be used
	Warnings diag.Warnings // for one who uses it
	Calendar []int32       // the days of its rows, with or without a quote

	Layout, Column, DateFormat, Decimal string
	Percent                             bool // its numbers have percent signs
	Intraday                            bool // its rows have several times of day
}

// A Quote is a number, its day from 1970-01-01, and its line.
type Quote struct {
	Day, Line int32
	Value     float64
}

// A Fault is a day on which a series has no usable quote. It stops only a run that uses that series and that day.
type Fault struct {
	Day int32
	Why func() error // made on demand, as intraday data has a fault on every day
	row int32        // of the body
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
	key   int     // the column that names each row's asset, or −1
}

// Read finds a table's series.
func Read(t *table.Table, o Options) (*Contents, error) {
	whole := block{Table: t, Options: o, Contents: &Contents{}}
	blocks, err := whole.find(joinDateParts(t.Rows))
	if err != nil {
		return nil, err
	}
	var failures []error
	for _, b := range blocks {
		if err := b.readSoundRows(); err != nil {
			failures = append(failures, err)
		}
	}
	if !slices.ContainsFunc(whole.Series, func(s Series) bool { return len(s.Quotes) > 0 }) {
		return nil, cmp.Or(append(failures, whole.firstFault(), noPrices(t))...)
	}
	for _, err := range failures {
		if errors.Is(err, table.ErrLimit) {
			return nil, err
		}
		whole.Warnings.Addf(diag.UnreadPart, "one of the tables side by side is left out, as %v", err)
	}
	return whole.Contents, nil
}

func (c *Contents) firstFault() error {
	for _, s := range c.Series {
		if s.Broken != nil {
			return s.Broken
		}
		if len(s.Faults) > 0 {
			return s.Faults[0].Why()
		}
	}
	return nil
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

func (b *block) line(p table.Place) int32 { return int32(p.Line) + b.LinesBefore[p.Path] }

// readSoundRows reads the block, if need be without a few bad rows that each belong to one asset.
func (b *block) readSoundRows() error {
	const attempts = 4 // one for each kind of bad row, and the last
	var broken []Series
	for attempt := 1; ; attempt++ {
		trial, before := *b, *b.Contents
		err := trial.read()
		if err == nil {
			b.Series = append(b.Series, broken...)
			return nil
		}
		*b.Contents = before
		bad, ok := errors.AsType[*rowsError](err)
		if !ok || attempt == attempts {
			return err
		}
		more := b.setAside(bad)
		if more == nil {
			return err
		}
		broken = append(broken, more...)
		b.Warnings.Addf(diag.UnreadPart, "%s left out, as %v", format.Counted(len(bad.rows), "row"), err)
	}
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
	days, dateFormat, err := b.Dates(b.body, b.date)
	if err != nil {
		return &rowsError{err, slices.DeleteFunc(slices.Clone(b.body), func(row table.Row) bool { return table.IsDate(row.Cell(b.date)) })}
	}
	if err := b.checkWidths(nil); err != nil {
		return err
	}
	b.days = days
	b.key = b.keyColumn()
	picks, layout, err := b.pick()
	if err != nil {
		return err
	}
	if len(b.Series)+len(picks) > MaxSeries {
		return b.tooManySeries()
	}
	if err := b.checkWidths(picks); err != nil {
		return err
	}
	switch {
	case b.lines != nil:
		layout = "dates across the columns"
	case b.beside:
		layout = "dates and prices side by side"
	}
	series, err := b.readColumns(picks, Series{Calendar: days, Layout: layout, DateFormat: dateFormat, Intraday: b.intraday()})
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
