package market

// Reading a folder, of which one bad file must not stop a run that has no use for it.

import (
	"cmp"
	"slices"
	"strings"

	"github.com/montevar/montevar/internal/data/market/layout"
	"github.com/montevar/montevar/internal/data/table"
	"github.com/montevar/montevar/internal/diag"
	"github.com/montevar/montevar/internal/format"
)

// mostJoined is how many cells of files of one day each are read as one table.
const mostJoined = 5_000_000

type folderReader struct {
	Reader
	prices   *Prices
	days     []layout.Day // alike, and not yet read
	cells    int          // in those
	failures []error
	// mentioned has the words of the files that failed, each with the error of the first.
	mentioned map[string]error
}

// addFolder reads files of one day each together, as one long table. It goes on without a file that
// cannot be read, unless that is all of them. The series that such a file names cannot be used.
func (r Reader) addFolder(p *Prices, folder string) error {
	paths, err := p.filesAt(folder)
	if err != nil {
		return err
	}
	f, before := folderReader{Reader: r, prices: p, mentioned: map[string]error{}}, len(p.files)
	for _, path := range paths {
		if err := f.read(path); err != nil {
			return err
		}
	}
	switch err := f.flush(); {
	case err != nil || len(f.failures) == 0:
		return err
	case len(p.files) == before:
		return f.failures[0]
	case len(p.columns) > MaxSeries:
		return f.failures[len(f.failures)-1]
	}
	for _, c := range slices.Concat(p.columns, p.aliases.columns) {
		c.broken = cmp.Or(c.broken, f.mentioned[c.name])
	}
	p.warnings = append(p.warnings, diag.Warnf(diag.UnreadPart, "%s left out, as %v", format.Counted(len(f.failures), "file"), f.failures[0]).About(folder))
	return nil
}

func (f *folderReader) read(path string) error {
	t, err := table.Read(path, f.Options)
	if err != nil {
		f.leaveOut(path, nil, err)
		return nil
	}
	day, ok := layout.OneDay(t)
	if !ok {
		if err := f.add(f.prices, t); err != nil {
			f.leaveOut(path, t.Rows, err)
		}
		return nil
	}
	if len(f.days) > 0 && (!f.days[0].Like(day) || f.cells > mostJoined) {
		err = f.flush()
	}
	f.days, f.cells = append(f.days, day), f.cells+len(t.Rows)*len(t.Rows[len(t.Rows)/2].Cells)
	return err
}

// flush reads the days together, or else one by one. If most fail then too, the trouble is no one file's.
func (f *folderReader) flush() error {
	days, before := f.days, len(f.failures)
	if f.days, f.cells = nil, 0; len(days) == 0 {
		return nil
	}
	together := f.addDays(f.prices, days)
	if together == nil {
		return nil
	}
	for _, day := range days {
		if err := f.addDays(f.prices, []layout.Day{day}); err != nil {
			f.leaveOut(day.Path, day.Rows, err)
		}
	}
	if len(days) > 1 && 2*(len(f.failures)-before) > len(days) {
		return together
	}
	return nil
}

func (f *folderReader) leaveOut(path string, rows []table.Row, why error) {
	f.failures = append(f.failures, why)
	if len(f.prices.columns) <= MaxSeries {
		c := f.prices.column(stem(path))
		c.broken = cmp.Or(c.broken, why)
	}
	for _, row := range rows {
		for _, cell := range row.Cells {
			if f.mentioned[cell] == nil && len(f.mentioned) < 10*MaxSeries && (!strings.ContainsAny(cell, ".,") || !table.IsNumber(cell)) {
				f.mentioned[strings.Clone(cell)] = why
			}
		}
	}
}

func (r Reader) addDays(p *Prices, days []layout.Day) error {
	files := make([]*table.Table, len(days))
	for i, day := range days {
		files[i] = day.Table
	}
	return r.add(p, layout.Join(days, r.DateFormat != ""), files...)
}
