package table

import (
	"errors"
	"fmt"
	"slices"
	"strings"
	"unicode"

	"github.com/montevar/montevar/internal/diag"
)

// sheets reads a binary format into a copy of t for each sheet that holds anything.
func (t Table) sheets(format Format, data []byte) (tables []*Table, err error) {
	defer func() { // the libraries panic on some damaged files
		if recover() != nil {
			tables, err = nil, fmt.Errorf("%s: the %s file is damaged; save it again", t.Path, format.Name)
		}
	}()
	sheets, err := format.Sheets(data, t.options.Sheet, t.limits)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", t.Path, printable(err))
	}
	for _, sheet := range sheets {
		one := t
		one.Format, one.Sheet = format.Name, sheet.Name
		for i, cells := range sheet.Cells {
			for j, cell := range cells {
				cells[j] = trim(cell)
			}
			if slices.ContainsFunc(cells, filled) {
				one.Rows = append(one.Rows, Row{Place{t.Path, i + 1}, cells})
			}
		}
		if len(one.Rows) > 0 {
			tables = append(tables, &one)
		}
	}
	return tables, nil
}

// printable keeps an error that quotes the file to one line of at most 600 characters.
func printable(err error) error {
	text := fmt.Sprintf("%.600s", strings.Join(strings.FieldsFunc(err.Error(), unicode.IsControl), " "))
	if text == err.Error() {
		return err
	}
	return errors.New(text)
}

// choose takes the only sheet, or the only one that fits.
func choose(tables []*Table, fits func(*Table) bool) (*Table, error) {
	if len(tables) > 1 {
		if fitting := slices.DeleteFunc(slices.Clone(tables), func(t *Table) bool { return !fits(t) }); len(fitting) > 0 {
			tables = fitting
		}
	}
	if len(tables) == 1 {
		return tables[0], nil
	}
	var names []string
	for _, t := range tables {
		names = append(names, t.Sheet)
	}
	return nil, diag.Errorf("%s has data on the sheets %.40q; choose one with {sheet}", tables[0].Path, names)
}

// hasDatedNumbers tells a sheet of series from one of notes, which may well hold a date or two.
func (t *Table) hasDatedNumbers() bool {
	dated := 0
	for _, row := range t.Rows {
		hasDate := slices.ContainsFunc(row.Cells, IsDate) || IsSerial(row.Cells[0])
		if hasDate && slices.ContainsFunc(row.Cells[1:], IsNumber) {
			dated++
			if dated == 2 {
				return true
			}
		}
	}
	return false
}
