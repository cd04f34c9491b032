package market

import (
	"fmt"
	"slices"
	"strings"

	"github.com/montevar/montevar/internal/data/market/layout"
	"github.com/montevar/montevar/internal/data/table"
	"github.com/montevar/montevar/internal/diag"
	"github.com/montevar/montevar/internal/diag/suggest"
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
	p := &Prices{byName: map[string]*column{}}
	for _, path := range paths {
		files, err := p.filesAt(path)
		if err != nil {
			return nil, err
		}
		for _, file := range files {
			t, err := table.Read(file, r.Options)
			if err != nil {
				return nil, err
			}
			if err := r.add(p, t); err != nil {
				return nil, err
			}
		}
	}
	if err := r.finish(p); err != nil {
		return nil, err
	}
	return p, nil
}

func (r Reader) add(p *Prices, t *table.Table) error {
	contents, err := layout.Read(t, layout.Options{Column: r.Column, DateFormat: r.DateFormat != ""})
	if err != nil {
		return err
	}
	p.chosen, p.ofLayouts = p.chosen || contents.Chosen, append(p.ofLayouts, contents.Warnings...)
	p.files = append(p.files, file{t.Path, p.lines})
	unnamed := false
	for _, s := range contents.Series {
		if s.Name == "" {
			if unnamed {
				return fmt.Errorf("%s has several series and does not name them; put each one's name above its prices", t.Path)
			}
			s.Name, unnamed = stem(t.Path), true
			if table.CheckName(s.Name) != nil {
				return fmt.Errorf("the file name %w", table.CheckName(s.Name))
			}
			p.stems = append(p.stems, s.Name)
		}
		c := p.column(s.Name)
		if len(p.columns) > MaxSeries {
			return fmt.Errorf("%s brings the prices past the limit of %d series; give only those that the run needs", t.Path, MaxSeries)
		}
		for _, cell := range s.Unread {
			c.faults = append(c.faults, fault{cell.Day, cell.Refusal(t.Path, s.Column)})
		}
		if len(c.quotes) == 0 {
			c.origin = Origin{t.Path, format(t.Source), t.Sheet, s.Layout, s.Column, s.DateFormat, s.Decimal, r.Returns}
		}
		c.calendars, c.intraday = append(c.calendars, s.Calendar), c.intraday || s.Intraday
		if r.Percent || s.Percent {
			c.percent = append(c.percent, len(p.files)-1)
		}
		if all := len(s.Quotes); r.Returns {
			s.Quotes = slices.DeleteFunc(s.Quotes, func(q quote) bool { return slices.Contains(missingCodes, q.Value) })
			c.coded += all - len(s.Quotes)
		}
		for i := 0; p.lines > 0 && i < len(s.Quotes); i++ {
			s.Quotes[i].Line += p.lines
		}
		if c.quotes == nil {
			c.quotes = s.Quotes
		} else {
			c.quotes = append(c.quotes, s.Quotes...)
		}
	}
	p.lines += int32(t.Rows[len(t.Rows)-1].Line)
	return nil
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
		if len(c.quotes) == 0 {
			empty = append(empty, c.name)
		} else {
			p.order(c)
		}
	}
	switch len(empty) {
	case len(p.columns):
		return fmt.Errorf("%s has nothing but codes for missing returns", p.files[0].path)
	case 0:
	case 1:
		p.warnings.Addf(diag.EmptySeries, "%s has no prices, and is left out", empty[0])
	default:
		p.warnings.Addf(diag.EmptySeries, "%d series have no prices, and are left out: %s", len(empty), suggest.Some(empty))
	}
	if r.Returns {
		p.compound(r.Log)
	}
	return nil
}

func format(s table.Source) string {
	text := s.Format
	if s.Encoding != "" {
		text += " in " + s.Encoding
	}
	if s.Separator != "" {
		text += ", separated by " + strings.TrimSuffix(s.Separator, "s") + "s"
	}
	if s.Gzip {
		text += ", gzipped"
	}
	return text
}
