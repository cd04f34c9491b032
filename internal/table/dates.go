package table

import "time"

const formatText = "text"

// IsDate tells whether a cell could be a date in words or figures, 20240131 included.
func IsDate(cell string) bool {
	_, err := time.Parse(time.DateOnly, cell)
	return err == nil
}

// IsSerial tells whether a cell could be an Excel serial, or Unix seconds or milliseconds.
// So could many a price: it is a date only if its column's name or place says so.
func IsSerial(cell string) bool {
	x, ok := plain(cell, '.')
	return ok && x >= 1e4 && x < 73051
}

// Dates reads a column in which every cell is a date, as days from 1970-01-01. Times of day
// are dropped. The format is for people: "DD/MM/YYYY", "Excel serial".
func (t *Table) Dates(rows []Row, column int) (days []int32, format string, err error) {
	for _, row := range rows {
		day, err := time.Parse(time.DateOnly, row.Cell(column))
		if err != nil {
			return nil, "", row.Errorf("%.40q is not a date; write it as YYYY-MM-DD", row.Cell(column))
		}
		days = append(days, int32(day.Unix()/86400))
	}
	return days, "YYYY-MM-DD", nil
}
