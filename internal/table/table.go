// Package table turns a file's bytes into rows of text cells, and knows how
// numbers and dates are written. What the cells mean is for its callers.
package table

import (
	"fmt"
	"slices"
	"strings"
	"unicode"
)

// Options settle what a file leaves open. An empty one is left to the evidence.
type Options struct {
	Sheet      string // a workbook's sheet, by name or by number from 1
	Decimal    string // "." or "point"; "," or "comma"
	DateFormat string // dmy, mdy, ymd, a pattern such as DD/MM/YYYY or %d/%m/%Y, excel, unix or unix-ms
}

// A Table is the rows of a file that hold anything. There is at least one. Titles,
// notes and comments are rows too, and rows differ in length.
type Table struct {
	Path string
	Rows []Row
	Source
	options Options
}

// A Source says how a file was read.
type Source struct {
	Format    string // text, xlsx or Parquet
	Gzip      bool
	Encoding  string // of text: UTF-8, UTF-16, Windows-1252...
	Separator string // of text: comma, semicolon, tab, pipe or spaces
	Sheet     string // of a workbook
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

// Errorf returns an error that begins with the place.
func (p Place) Errorf(format string, args ...any) error {
	return fmt.Errorf("%s: %w", p, fmt.Errorf(format, args...))
}

// Split returns the first row as the header, and the rest. Every row then has a
// cell for each column, and the names are printable and distinct. Empty columns
// on the right are dropped, and only the first column may lack a name.
func (t *Table) Split() (header Row, body []Row, err error) {
	header = t.Rows[0]
	for !filled(header.Cells[len(header.Cells)-1]) {
		header.Cells = header.Cells[:len(header.Cells)-1]
	}
	if err := checkNames(header); err != nil {
		return Row{}, nil, err
	}
	width := len(header.Cells)
	for _, row := range t.Rows[1:] {
		if len(row.Cells) < width || slices.ContainsFunc(row.Cells[width:], filled) {
			return Row{}, nil, row.Errorf("the number of cells is %d, but the header names %d; put commas between cells, and none inside a number", len(row.Cells), width)
		}
		body = append(body, Row{row.Place, row.Cells[:width]})
	}
	return header, body, nil
}

func checkNames(header Row) error {
	seen := make(map[string]bool, len(header.Cells))
	for i, name := range header.Cells {
		if err := CheckName(name); err != nil {
			return header.Errorf("column %w", err)
		}
		switch {
		case i > 0 && !filled(name):
			return header.Errorf("column %d has no name; name it or remove it", i+1)
		case seen[name]:
			return header.Errorf("two columns are named %q; rename or remove one", name)
		}
		seen[name] = true
	}
	return nil
}

// CheckName refuses a name that could not be shown as it is on a terminal.
func CheckName(name string) error {
	if strings.ContainsFunc(name, unicode.IsControl) {
		return fmt.Errorf("%.60q holds a control character or a line break; remove it", name)
	}
	return nil
}

func filled(cell string) bool { return cell != "" }
