package market

import (
	"cmp"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/montevar/montevar/internal/data/table"
	"github.com/montevar/montevar/internal/diag"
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
