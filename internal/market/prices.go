// Package market reads price files into dated series, and turns those into returns.
package market

import (
	"cmp"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/montevar/montevar/internal/suggest"
	"github.com/montevar/montevar/internal/table"
)

// Prices holds the series of one or more files.
type Prices struct {
	columns  []*column // in order of first appearance
	byName   map[string]*column
	places   []table.Place // every row read, so that a quote can point to its own
	warnings []string
}

// A column gathers one series' quotes from all the files that have it.
type column struct {
	name      string
	quotes    []quote
	calendars [][]Date // the rows of each of those files
}

type quote struct {
	date  Date
	place int32 // index in Prices.places
	close float64
}

// Read reads price files, and the .csv files in any folder among the paths. Each
// has a column of dates, in any order, and then a column for each series, with an
// empty cell for no quote. Columns of the same name in several files are one series.
func Read(paths ...string) (*Prices, error) {
	p := &Prices{byName: map[string]*column{}}
	for _, path := range paths {
		files, err := p.filesAt(path)
		if err != nil {
			return nil, err
		}
		for _, file := range files {
			t, err := table.Read(file)
			if err != nil {
				return nil, err
			}
			if err := p.addWide(t); err != nil {
				return nil, err
			}
		}
	}
	for _, c := range p.columns {
		if err := p.order(c); err != nil {
			return nil, err
		}
	}
	if len(p.columns) == 0 {
		return nil, errors.New("no price file is given; name one with --prices")
	}
	return p, nil
}

// Files lists the files that [Read] reads for one path.
func Files(path string) ([]string, error) { return new(Prices).filesAt(path) }

// filesAt lists the price files of a folder, or else the path itself.
func (p *Prices) filesAt(path string) (files []string, err error) {
	if !isFolder(path) {
		return []string{path}, nil
	}
	entries, err := os.ReadDir(path)
	if err != nil {
		return nil, err
	}
	var skipped []string
	for _, entry := range entries {
		switch name := entry.Name(); {
		case strings.HasPrefix(name, "."):
		case entry.IsDir() || !strings.EqualFold(filepath.Ext(name), ".csv"):
			skipped = append(skipped, name)
		default:
			if err := table.CheckName(name); err != nil {
				return nil, fmt.Errorf("in %s, the file name %w", path, err)
			}
			files = append(files, filepath.Join(path, name))
		}
	}
	if len(files) == 0 {
		return nil, fmt.Errorf("the folder %s has no .csv file; name a price file, or a folder of them", path)
	}
	if len(skipped) > 0 {
		p.warnings = append(p.warnings, fmt.Sprintf("%s: only .csv files are read, which leaves out %q (%d in all)", path, skipped[0], len(skipped)))
	}
	return files, nil
}

func isFolder(path string) bool {
	info, err := os.Stat(path)
	return err == nil && info.IsDir()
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
	if len(c.quotes) == 0 {
		p.warnings = append(p.warnings, fmt.Sprintf("%s has no prices, and is left out", c.name))
		return nil
	}
	byDate := func(a, b quote) int { return cmp.Compare(a.date, b.date) }
	if len(c.calendars) > 1 { // One file's quotes arrive in order.
		slices.SortStableFunc(c.quotes, byDate)
	}
	kept := c.quotes[:1]
	for _, q := range c.quotes[1:] {
		switch last := kept[len(kept)-1]; {
		case q.date != last.date:
			kept = append(kept, q)
		case q.close != last.close:
			return p.places[q.place].Errorf("%s is %v on %s, but %s has %v for that day; keep one of them",
				c.name, q.close, q.date, p.places[last.place], last.close)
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
	return newSeries(c, p.places), nil
}

// Warnings tells what was left out in reading.
func (p *Prices) Warnings() []string { return slices.Clone(p.warnings) }
