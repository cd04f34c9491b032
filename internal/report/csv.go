package report

// Each command's main table, for a spreadsheet.

import (
	"encoding/csv"
	"errors"
	"io"
	"math"
	"strconv"

	"github.com/montevar/montevar/internal/report/text"
)

// A tabular report has a main table.
type tabular interface{ sheet() sheet }

// A sheet is a table of plain values, whose columns are named as the JSON's keys are.
type sheet struct {
	header []string
	rows   [][]any
}

// add appends a row of names (string), numbers (float64, *float64 or whole), bools and dates. A nil is blank.
func (s *sheet) add(cells ...any) { s.rows = append(s.rows, cells) }

// WriteCSV writes r's main table, or nothing if it holds a NaN or an infinity.
func WriteCSV(w io.Writer, r Report) error {
	t, ok := original(r).(tabular)
	if !ok {
		return errors.New("this result has no table; leave out --csv")
	}
	s := t.sheet()
	records := [][]string{s.header}
	for _, row := range s.rows {
		record := make([]string, len(s.header))
		for i, cell := range row {
			if p, ok := cell.(*float64); ok {
				if cell = nil; p != nil {
					cell = *p
				}
			}
			if x, ok := cell.(float64); ok && (math.IsNaN(x) || math.IsInf(x, 0)) {
				return errors.New("the result's " + s.header[i] + " is not a finite number")
			}
			record[i] = csvCell(cell)
		}
		records = append(records, record)
	}
	return csv.NewWriter(w).WriteAll(records)
}

// csvCell writes millions without an exponent, and keeps every digit.
func csvCell(cell any) string {
	if x, ok := cell.(float64); ok && 1 <= math.Abs(x) && math.Abs(x) < 1e21 {
		return strconv.FormatFloat(x, 'f', -1, 64)
	}
	return text.Cell(cell)
}
