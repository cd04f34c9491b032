// Package table turns a file's bytes into rows of text cells, and knows how
// numbers and dates are written. What the cells mean is for its callers.
package table

import (
	"fmt"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/montevar/montevar/internal/diag"
	"github.com/montevar/montevar/internal/format"
)

// Options settle what a file leaves ambiguous. An empty one is inferred from the file.
type Options struct {
	Sheet      string // a workbook's sheet, by name or by number from 1
	Decimal    string // "." or "point"; "," or "comma"
	DateFormat string // dmy, mdy, ymd, a pattern such as DD/MM/YYYY or %d/%m/%Y, excel, unix or unix-ms
	Encoding   string // of text that is not Unicode: gbk, shift-jis, windows-1254...
}

// A Table is the rows of a file that hold anything. There is at least one. Titles,
// notes and comments are rows too, and rows differ in length.
type Table struct {
	Path string
	Rows []Row
	Source
	// Guesses are the warnings of what was guessed in reading it.
	Guesses diag.Warnings
	options Options
	limits  Limits
	// commented are the comments that hold a number.
	commented []Row
}

// A Source says how a file was read.
type Source struct {
	Format    string // text, JSON, xlsx or Parquet
	Gzip      bool
	Encoding  string // of text: UTF-8, UTF-16, Windows-1252...
	Separator string // of text: comma, semicolon, tab, pipe or spaces
	Sheet     string // of a workbook
}

// Description reads "text in UTF-8, separated by commas".
func (s Source) Description() string {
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

// A Row is one record. Its cells have no space around them.
type Row struct {
	Place
	Cells []string
}

// Cell gives a column's cell, which is empty if the row stops short of it.
func (r Row) Cell(column int) string {
	if column < len(r.Cells) {
		return r.Cells[column]
	}
	return ""
}

// A Place is where a row starts.
type Place struct {
	Path string
	Line int // from 1
}

// String gives the form that messages use: "prices.csv line 3".
func (p Place) String() string { return fmt.Sprintf("%s line %d", p.Path, p.Line) }

// Errorf is [diag.Errorf] for an error that begins with the place.
func (p Place) Errorf(format string, args ...any) error {
	return fmt.Errorf("%s: %w", p, diag.Errorf(format, args...))
}

// CheckName refuses a name that could not be shown as it is on a terminal, or that is too long.
func CheckName(name string) error {
	if len(name) > MaxName && utf8.RuneCountInString(name) > MaxName {
		return fmt.Errorf("%.60q… is longer than the limit of %s characters; shorten it", name, format.Count(MaxName))
	}
	if strings.ContainsFunc(name, unicode.IsControl) {
		return fmt.Errorf("%.60q holds a control character or a line break; remove it", name)
	}
	return nil
}

func filled(cell string) bool { return cell != "" }
