package market

import (
	"cmp"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/montevar/montevar/internal/data/market/layout"
	"github.com/montevar/montevar/internal/data/table"
	"github.com/montevar/montevar/internal/diag"
	"github.com/montevar/montevar/internal/format"
)

// extensions are those of a folder's files that are read, with or without .gz. An .xls file is read only
// so that the error can say how to convert it.
var extensions = []string{".csv", ".tsv", ".txt", ".tab", ".dat", ".prn", ".xlsx", ".xlsm", ".xls", ".parquet", ".pq"}

// jsonExtensions are read only in a folder that has no other, as a model file or a result may lie beside prices.
var jsonExtensions = []string{".json", ".jsonl", ".ndjson"}

// stem is a file's name without its folder and extensions. It names a series that the file leaves unnamed.
func stem(path string) string {
	name, _ := cutExtension(filepath.Base(path), slices.Concat(extensions, jsonExtensions))
	return cmp.Or(name, filepath.Base(path))
}

func cutExtension(name string, extensions []string) (stem string, known bool) {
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
	read := extensions
	if !slices.ContainsFunc(entries, func(e os.DirEntry) bool { return isPriceFile(e, read) }) {
		read = jsonExtensions
	}
	var skipped []string
	for _, entry := range entries {
		name := entry.Name()
		switch {
		case isHidden(name):
		case !isPriceFile(entry, read):
			skipped = append(skipped, name)
		default:
			if err := table.CheckName(name); err != nil {
				return nil, fmt.Errorf("in %s, the file name %w", path, err)
			}
			files = append(files, filepath.Join(path, name))
		}
	}
	if len(files) == 0 {
		return nil, fmt.Errorf("the folder %s has no .csv, .txt, .xlsx, .parquet or .json file; name a price file, or a folder of them", path)
	}
	if len(skipped) > 0 {
		p.warnings = append(p.warnings, diag.Warnf(diag.SkippedFiles, "only price files are read, which leaves out %q (%d in all)", skipped[0], len(skipped)).About(path))
	}
	return files, nil
}

// isHidden is true of Excel's lock files too.
func isHidden(name string) bool { return strings.HasPrefix(name, ".") || strings.HasPrefix(name, "~$") }

func isPriceFile(entry os.DirEntry, extensions []string) bool {
	stem, known := cutExtension(entry.Name(), extensions)
	return known && !entry.IsDir() && !isHidden(entry.Name()) && !slices.Contains([]string{"readme", "notes", "license", "licence"}, strings.ToLower(stem))
}

func isFolder(path string) bool {
	info, err := os.Stat(path)
	return err == nil && info.IsDir()
}

// mostJoined is how many cells of files of one day each are read as one table.
const mostJoined = 5_000_000

// addFolder reads files of one day each together, as one long table. It goes on without a file that cannot be read, unless that is all of them.
func (r Reader) addFolder(p *Prices, folder string) error {
	paths, err := p.filesAt(folder)
	if err != nil {
		return err
	}
	var failures []error
	var days []layout.Day
	cells, before := 0, len(p.files)
	note := func(path string, err error) {
		if err != nil && len(p.columns) <= MaxSeries {
			c := p.column(stem(path))
			c.broken = cmp.Or(c.broken, err)
		}
		if err != nil {
			failures = append(failures, err)
		}
	}
	flush := func() {
		if len(days) > 0 {
			if err := r.addDays(p, days); err != nil {
				for _, day := range days { // One of them may be the cause.
					note(day.Path, r.addDays(p, []layout.Day{day}))
				}
			}
		}
		days, cells = nil, 0
	}
	for _, path := range paths {
		t, err := table.Read(path, r.Options)
		if err != nil {
			note(path, err)
		} else if day, ok := layout.OneDay(t); !ok {
			note(path, r.add(p, t))
		} else {
			if len(days) > 0 && (!days[0].Like(day) || cells > mostJoined) {
				flush()
			}
			days, cells = append(days, day), cells+len(t.Rows)*len(t.Rows[len(t.Rows)/2].Cells)
		}
	}
	flush()
	switch {
	case len(failures) == 0:
	case len(p.files) == before:
		return failures[0]
	case len(p.columns) > MaxSeries:
		return failures[len(failures)-1]
	default:
		p.warnings = append(p.warnings, diag.Warnf(diag.UnreadPart, "%s left out, as %v", format.Counted(len(failures), "file"), failures[0]).About(folder))
	}
	return nil
}

func (r Reader) addDays(p *Prices, days []layout.Day) error {
	files := make([]*table.Table, len(days))
	for i, day := range days {
		files[i] = day.Table
	}
	return r.add(p, layout.Join(days), files...)
}
