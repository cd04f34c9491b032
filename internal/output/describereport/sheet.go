package describereport

import (
	"github.com/montevar/montevar/internal/output/sheet"
	"github.com/montevar/montevar/internal/result"
)

// Sheet has a row for each series, or for each position of a portfolio.
func Sheet(d *result.Description) sheet.Sheet {
	if d.Portfolio != nil {
		return positionSheet(d.Portfolio)
	}
	t := sheet.Sheet{Header: []string{"name", "quotes", "first_date", "first_close", "last_date", "last_close", "missing", "repeated", "absolute"}}
	for _, m := range measures {
		t.Header = append(t.Header, m.key)
	}
	t.Header = append(t.Header, "model", "reason", "file", "column", "date_format")
	for _, s := range d.Series {
		row := []any{s.Name, s.Quotes, s.FirstDate, s.FirstClose, s.LastDate, s.LastClose, s.Missing, s.Repeated, s.Absolute}
		for _, m := range measures {
			row = append(row, m.of(s))
		}
		t.Add(append(row, s.Suggestion.Model, s.Suggestion.Reason, s.Read.File, s.Read.Column, s.Read.DateFormat)...)
	}
	return t
}
