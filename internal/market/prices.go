// Package market reads price files into dated series, and turns those into returns.
package market

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/montevar/montevar/internal/suggest"
	"github.com/montevar/montevar/internal/table"
)

// Prices holds the series of one or more files.
type Prices struct {
	columns  []*column // in order of first appearance
	byName   map[string]*column
	files    []string
	stems    []string // the files' names that name a series
	chosen   bool     // some file has the column asked for
	notes    []string // on each file's layout
	warnings []string
}

// A column gathers one series' quotes from all the files that have it.
type column struct {
	name      string
	origin    Origin
	quotes    []quote
	calendars [][]int32 // the rows of each of those files
	intraday  bool
	given     []float64 // the returns as written, once the quotes are compounded from them
	coded     int       // returns that are codes for none
}

type quote struct {
	date       Date
	line, file int32 // file is an index in Prices.files
	percent    bool
	close      float64
}

func (q quote) place(files []string) table.Place {
	return table.Place{Path: files[q.file], Line: int(q.line)}
}

// calendar gives the days of the column's rows, in order.
func (c *column) calendar() (days []Date) {
	for _, rows := range c.calendars {
		for _, day := range rows {
			days = append(days, Date(day))
		}
	}
	slices.Sort(days)
	return slices.Compact(days)
}

// column returns the column of that name, which it adds if it is new.
func (p *Prices) column(name string) *column {
	if p.byName[name] == nil {
		p.byName[name] = &column{name: name}
		p.columns = append(p.columns, p.byName[name])
	}
	return p.byName[name]
}

// order sorts a column's quotes by date, and keeps one of any that repeat.
func (p *Prices) order(c *column) error {
	byDate := func(a, b quote) int {
		return cmp.Or(cmp.Compare(a.date, b.date), cmp.Compare(a.file, b.file), cmp.Compare(a.line, b.line))
	}
	if !slices.IsSortedFunc(c.quotes, byDate) {
		slices.SortFunc(c.quotes, byDate)
	}
	kept := c.quotes[:1]
	for _, q := range c.quotes[1:] {
		switch last := kept[len(kept)-1]; {
		case q.date != last.date:
			kept = append(kept, q)
		case q.close != last.close:
			cure := "keep one of them"
			if c.intraday && q.file == last.file {
				cure = "this is intraday data, and daily closes are needed: keep each day's last row"
			}
			return q.place(p.files).Errorf("%s is %v on %s, but %s has %v for that day; %s",
				c.name, q.close, q.date, last.place(p.files), last.close, cure)
		}
	}
	c.quotes = kept
	return nil
}

// Names lists the series that have prices, in the files' order.
func (p *Prices) Names() []string {
	var names []string
	for _, c := range p.columns {
		if len(c.quotes) > 0 {
			names = append(names, c.name)
		}
	}
	return names
}

// NamesFromFiles lists the names that series have from their files' names, in the files' order.
func (p *Prices) NamesFromFiles() []string { return slices.Clone(p.stems) }

// Has reports whether the files have a column of that name.
func (p *Prices) Has(name string) bool { return p.byName[name] != nil }

// Series returns the series of that name. For an unknown one it suggests the nearest.
func (p *Prices) Series(name string) (*Series, error) {
	c := p.byName[name]
	switch {
	case c == nil:
		return nil, fmt.Errorf("the prices have no series %q; %s", name, suggest.Hint(name, p.Names()))
	case len(c.quotes) == 0:
		return nil, fmt.Errorf("the column %s has no prices; fill it in, or leave the asset out", name)
	}
	return newSeries(c, p.files), nil
}

// Warnings tells what was assumed or left out in reading. [Doubts] judges the prices themselves.
func (p *Prices) Warnings() []string { return slices.Clone(p.warnings) }
