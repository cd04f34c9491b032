package market

import (
	"cmp"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/montevar/montevar/internal/market/layout"
	"github.com/montevar/montevar/internal/table"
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
		return nil, errors.New("no price file is given; name one with --prices")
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
	p.chosen, p.notes = p.chosen || contents.Chosen, append(p.notes, contents.Notes...)
	p.files = append(p.files, file{t.Path, p.lines})
	unnamed := false
	for _, s := range contents.Series {
		if s.Name == "" {
			if unnamed {
				return fmt.Errorf("%s has several series and does not name them; put each one's name above its prices", t.Path)
			}
			if s.Name, unnamed = stem(t.Path), true; table.CheckName(s.Name) != nil {
				return fmt.Errorf("the file name %w", table.CheckName(s.Name))
			}
			p.stems = append(p.stems, s.Name)
		}
		c := p.column(s.Name)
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
		return fmt.Errorf("--column: no column of numbers is headed %q; there are %.200q", r.Column, strings.Join(p.Names(), ", "))
	}
	if len(p.notes) > mostTold {
		p.notes = append(p.notes[:mostTold], fmt.Sprintf("and %d more such notes on the price files", len(p.notes)-mostTold))
	}
	p.warnings = append(p.warnings, p.notes...)
	var empty []string
	for _, c := range p.columns {
		if len(c.quotes) == 0 {
			empty = append(empty, c.name)
		} else if err := p.order(c); err != nil {
			return err
		}
	}
	switch len(empty) {
	case len(p.columns):
		return fmt.Errorf("%s has nothing but codes for missing returns", p.files[0].path)
	case 0:
	case 1:
		p.warnings = append(p.warnings, empty[0]+" has no prices, and is left out")
	default:
		p.warnings = append(p.warnings, fmt.Sprintf("%d series have no prices, and are left out: %s", len(empty), some(empty)))
	}
	if r.Returns {
		return p.compound(r.Log)
	}
	return nil
}

// some lists the first few names.
func some(names []string) string {
	if len(names) > mostTold {
		return strings.Join(names[:mostTold], ", ") + " and others"
	}
	return strings.Join(names, ", ")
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

// extensions are those of a folder's files that are read, with or without .gz. An .xls is, to be told how to convert it.
var extensions = []string{".csv", ".tsv", ".txt", ".tab", ".dat", ".prn", ".xlsx", ".xlsm", ".xls", ".parquet", ".pq"}

// stem is a file's name without its folder and extensions. It names a series that the file does not.
func stem(path string) string {
	name, _ := cutExtension(filepath.Base(path))
	return cmp.Or(name, filepath.Base(path))
}

func cutExtension(name string) (stem string, known bool) {
	if ext := filepath.Ext(name); strings.EqualFold(ext, ".gz") {
		name = strings.TrimSuffix(name, ext)
	}
	if ext := filepath.Ext(name); slices.Contains(extensions, strings.ToLower(ext)) {
		return strings.TrimSuffix(name, ext), true
	}
	return name, false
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
		name := entry.Name()
		switch stem, known := cutExtension(name); {
		case strings.HasPrefix(name, ".") || strings.HasPrefix(name, "~$"): // hidden, or Excel's lock
		case entry.IsDir() || !known || slices.Contains([]string{"readme", "notes", "license", "licence"}, strings.ToLower(stem)):
			skipped = append(skipped, name)
		default:
			if err := table.CheckName(name); err != nil {
				return nil, fmt.Errorf("in %s, the file name %w", path, err)
			}
			files = append(files, filepath.Join(path, name))
		}
	}
	if len(files) == 0 {
		return nil, fmt.Errorf("the folder %s has no .csv, .txt, .xlsx or .parquet file; name a price file, or a folder of them", path)
	}
	if len(skipped) > 0 {
		p.warnings = append(p.warnings, fmt.Sprintf("%s: only price files are read, which leaves out %q (%d in all)", path, skipped[0], len(skipped)))
	}
	return files, nil
}

func isFolder(path string) bool {
	info, err := os.Stat(path)
	return err == nil && info.IsDir()
}
