// Package market reads price files into dated series, and turns those into returns.
package market

import (
	"cmp"
	"fmt"
	"slices"
	"sort"
	"sync"

	"github.com/montevar/montevar/internal/data/civil"
	"github.com/montevar/montevar/internal/data/market/layout"
	"github.com/montevar/montevar/internal/data/table"
	"github.com/montevar/montevar/internal/diag"
	"github.com/montevar/montevar/internal/diag/suggest"
)

// MaxSeries is the limit on all the price files of a run.
const MaxSeries = layout.MaxSeries

// Prices holds the series of one or more files.
type Prices struct {
	used      Period    // see Confine
	columns   []*column // in order of first appearance
	byName    map[string]*column
	aliases   *Prices // gathers them while the files are read
	files     files
	lines     int32         // in all of them
	stems     []string      // the files' names that name a series
	chosen    bool          // some file has the column asked for
	ofLayouts diag.Warnings // on each file's layout
	warnings  diag.Warnings
	aligned   map[string]*Series // stand in for the columns of their names
}

// A column gathers one series' quotes from all the files that have it.
type column struct {
	name      string
	origin    Origin
	quotes    []quote
	calendars [][]int32 // the rows of each of those files
	intraday  bool
	percent   [][2]int  // the ranges of files in which its returns are percentages
	given     []float64 // the returns as written, once the quotes are compounded from them
	coded     int       // returns that are codes for none

	alias bool // it repeats another series under another name, and is not listed

	faults  []fault
	broken  error  // why none of it can be used
	earlier *fault // the last fault before its first quote, if such were cut off
	// These are for a run that uses it. Only the first name it.
	warnings, ofLayout diag.Warnings

	series *Series // made when it is first asked for
	once   sync.Once
}

// A quote's Line is counted through all the files in turn, so it identifies its file too.
type quote = layout.Quote

type file struct {
	path   string
	before int32 // lines in the files before it
}

type files []file

// of gives the index of a quote's file.
func (f files) of(q quote) int {
	return sort.Search(len(f)-1, func(i int) bool { return f[i+1].before >= q.Line })
}

func (f files) place(q quote) table.Place {
	own := f[f.of(q)]
	return table.Place{Path: own.path, Line: int(q.Line - own.before)}
}

// calendar gives the days of the column's rows, in order.
func (c *column) calendar() (days []civil.Date) {
	for _, rows := range c.calendars {
		for _, day := range rows {
			days = append(days, civil.Date(day))
		}
	}
	slices.Sort(days)
	return slices.Compact(days)
}

func newPrices() *Prices {
	return &Prices{byName: map[string]*column{}, aliases: &Prices{byName: map[string]*column{}}}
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
func (p *Prices) order(c *column) {
	if len(c.quotes) == 0 {
		return
	}
	byDate := func(a, b quote) int {
		return cmp.Or(cmp.Compare(a.Day, b.Day), cmp.Compare(a.Line, b.Line))
	}
	if !slices.IsSortedFunc(c.quotes, byDate) {
		slices.SortFunc(c.quotes, byDate)
	}
	kept := c.quotes[:1]
	for _, q := range c.quotes[1:] {
		switch last := kept[len(kept)-1]; {
		case q.Day != last.Day:
			kept = append(kept, q)
		case q.Value != last.Value && (c.faults == nil || c.faults[len(c.faults)-1].Day != q.Day):
			cure := "keep one of them"
			if c.intraday && p.files.of(q) == p.files.of(last) {
				cure = "this is intraday data, and daily closes are needed: keep each day's last row"
			}
			c.faults = append(c.faults, fault{Day: q.Day, Why: func() error {
				return p.files.place(q).Errorf("%s is %v on %s, but %s has %v for that day; %s",
					c.name, q.Value, civil.Date(q.Day), p.files.place(last), last.Value, cure)
			}})
		}
	}
	c.quotes = kept
}

// Names lists the series that have prices, in the files' order.
func (p *Prices) Names() []string {
	var names []string
	for _, c := range p.columns {
		if c.listed() {
			names = append(names, c.name)
		}
	}
	return names
}

func (c *column) listed() bool { return len(c.quotes) > 0 && !c.alias }

// OtherNames lists what the files have beside the Names: aliases, such as a stock's ISIN, and series that have a fault and no prices.
func (p *Prices) OtherNames() (names []string) {
	for _, c := range p.columns {
		if !c.listed() && (len(c.quotes) > 0 || c.fault() != nil) {
			names = append(names, c.name)
		}
	}
	return names
}

// NamesFromFiles lists the names that series have from their files' names, in the files' order.
func (p *Prices) NamesFromFiles() []string { return slices.Clone(p.stems) }

// Has reports whether the files have a column of that name.
func (p *Prices) Has(name string) bool { return p.byName[name] != nil }

// Series returns the series of that name, which callers share and must not change. For an unknown name it suggests the nearest.
// It refuses a series that has a fault.
func (p *Prices) Series(name string) (*Series, error) {
	c := p.byName[name]
	switch {
	case p.aligned[name] != nil:
		return p.aligned[name], nil
	case c == nil:
		return nil, fmt.Errorf("the prices have no series %q; %s", name, suggest.Hint(name, p.Names()))
	case c.fault() != nil:
		return nil, c.fault()
	case len(c.quotes) == 0:
		return nil, fmt.Errorf("the column %s has no prices; fill it in, or leave the asset out", name)
	}
	c.once.Do(func() { c.series = newSeries(c, p.files) })
	return c.series, nil
}

// With gives the prices with these series in place of those of the same names.
func (p *Prices) With(series []*Series) *Prices {
	with := *p
	with.aligned = make(map[string]*Series, len(series))
	for _, s := range series {
		with.aligned[s.Name] = s
	}
	return &with
}

// Warnings say what was assumed or left out in reading. The function [Warnings] checks the prices
// themselves.
func (p *Prices) Warnings() diag.Warnings {
	warnings := slices.Clone(p.warnings)
	var grouped diag.Grouper
	for _, c := range p.columns {
		if c.series != nil { // it is in use
			warnings = append(warnings, c.warnings...)
			grouped.Add(c.name, c.ofLayout...)
		}
	}
	return append(warnings, grouped.Warnings()...)
}
