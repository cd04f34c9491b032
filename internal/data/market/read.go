package market

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/montevar/montevar/internal/data/market/layout"
	"github.com/montevar/montevar/internal/data/table"
	"github.com/montevar/montevar/internal/diag"
	"github.com/montevar/montevar/internal/diag/suggest"
	"github.com/montevar/montevar/internal/num/cores"
)

// A Reader reads price files. Its zero value goes by the evidence in each file.
type Reader struct {
	table.Options
	Column string // the heading of the numbers to read, or its place from 1
	// Returns says that the numbers are simple returns, or log returns if Log, and Percent that 1 is 1%.
	Returns, Log, Percent bool
}

// Read is [Reader.Read] with no options.
func Read(paths ...string) (*Prices, error) { return Reader{}.Read(paths...) }

// Read reads price files, and those in any folder among the paths. Series of the
// same name in several files are one series.
func (r Reader) Read(paths ...string) (*Prices, error) {
	if len(paths) == 0 {
		return nil, diag.Errorf("no price file is given; name one with {prices}")
	}
	p := newPrices()
	for _, path := range paths {
		read := r.addFile
		if isFolder(path) {
			read = r.addFolder
		}
		if err := read(p, path); err != nil {
			return nil, err
		}
	}
	if err := r.finish(p); err != nil {
		return nil, err
	}
	return p, nil
}

func (r Reader) addFile(p *Prices, path string) error {
	t, err := table.Read(path, r.Options)
	if err != nil {
		return err
	}
	return r.add(p, t)
}

// add takes the series of one table. If that joins several files, they follow it.
func (r Reader) add(p *Prices, t *table.Table, joined ...*table.Table) error {
	if joined == nil {
		joined = []*table.Table{t}
	}
	files, lines, before := p.files, p.lines, map[string]int32{}
	for _, one := range joined {
		files, before[one.Path] = append(files, file{one.Path, lines}), lines
		lines += int32(slices.MaxFunc(one.Rows, func(a, b table.Row) int { return a.Line - b.Line }).Line)
	}
	contents, err := layout.Read(t, layout.Options{Column: r.Column, DateFormat: r.DateFormat != "", Returns: r.Returns, LinesBefore: before})
	if err != nil {
		return err
	}
	if err := p.nameByFile(contents.Series, t.Path); err != nil {
		return err
	}
	first := len(p.files)
	p.files, p.lines = files, lines
	p.chosen, p.ofLayouts = p.chosen || contents.Chosen, slices.Concat(p.ofLayouts, t.Guesses, contents.Warnings)
	for _, s := range contents.Series {
		r.gather(p.column(s.Name), s, t, first, len(files))
		if len(p.columns) > MaxSeries {
			return fmt.Errorf("%s brings the prices past the limit of %d series; give only those that the run needs", t.Path, MaxSeries)
		}
	}
	for _, s := range contents.Aliases {
		if len(p.aliases.columns) < MaxSeries || p.aliases.Has(s.Name) {
			r.gather(p.aliases.column(s.Name), s, t, first, len(files))
		}
	}
	return nil
}

// nameByFile gives the file's name to a series that has none.
func (p *Prices) nameByFile(series []layout.Series, path string) error {
	unnamed := func(s layout.Series) bool { return s.Name == "" }
	switch i := slices.IndexFunc(series, unnamed); {
	case i < 0:
	case slices.ContainsFunc(series[i+1:], unnamed):
		return fmt.Errorf("%s has several series and does not name them; put each one's name above its prices", path)
	case table.CheckName(stem(path)) != nil:
		return fmt.Errorf("the file name %w", table.CheckName(stem(path)))
	default:
		series[i].Name, p.stems = stem(path), append(p.stems, stem(path))
	}
	return nil
}

// gather adds to a column what a table has of it. The table holds the files from one index up to another.
func (r Reader) gather(c *column, s layout.Series, t *table.Table, from, to int) {
	c.faults, c.broken = append(c.faults, s.Faults...), cmp.Or(c.broken, s.Broken)
	if c.ofLayout == nil {
		c.ofLayout = s.Warnings
	}
	if len(c.quotes) == 0 {
		c.origin = Origin{t.Path, t.Description(), t.Sheet, s.Layout, s.Column, s.DateFormat, s.Decimal, r.Returns}
	}
	c.calendars, c.intraday = append(c.calendars, s.Calendar), c.intraday || s.Intraday
	if r.Percent || s.Percent {
		c.percent = append(c.percent, [2]int{from, to})
	}
	if all := len(s.Quotes); r.Returns {
		codes := missingCodes
		if strings.HasPrefix(strings.ToLower(s.Column), "ret") && !r.Percent && !s.Percent {
			codes = crspCodes
		}
		s.Quotes = slices.DeleteFunc(s.Quotes, func(q quote) bool { return slices.Contains(codes, q.Value) })
		c.coded += all - len(s.Quotes)
	}
	if c.quotes == nil {
		c.quotes = s.Quotes
	} else {
		c.quotes = append(c.quotes, s.Quotes...)
	}
}

func (r Reader) finish(p *Prices) error {
	if r.Column != "" && !p.chosen {
		return diag.Errorf("{column}: no column of numbers is headed %q; there are %.200q", r.Column, strings.Join(p.Names(), ", "))
	}
	if len(p.ofLayouts) > mostListed {
		p.ofLayouts = append(p.ofLayouts[:mostListed], diag.Warnf(diag.MoreWarnings, "and %d more such notes on the price files", len(p.ofLayouts)-mostListed))
	}
	p.warnings = append(p.warnings, p.ofLayouts...)
	var empty []string
	for _, c := range p.columns {
		if len(c.quotes) == 0 && c.broken == nil {
			empty = append(empty, c.name)
		}
	}
	for _, c := range p.aliases.columns {
		if !p.Has(c.name) {
			c.alias, p.byName[c.name], p.columns = true, c, append(p.columns, c)
		}
	}
	_ = cores.Each(context.Background(), len(p.columns), func(i int) error {
		p.order(p.columns[i])
		return nil
	})
	switch {
	case p.Names() == nil:
		return fmt.Errorf("%s has nothing but codes for missing returns", p.files[0].path)
	case len(empty) == 1:
		p.warnings.Addf(diag.EmptySeries, "%s has no prices, and is left out", empty[0])
	case len(empty) > 1:
		p.warnings.Addf(diag.EmptySeries, "%d series have no prices, and are left out: %s", len(empty), suggest.Some(empty))
	}
	if r.Returns {
		p.compound(r.Log)
	}
	return nil
}
