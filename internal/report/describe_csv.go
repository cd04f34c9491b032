package report

// sheet has a row for each series.
func (d description) sheet() sheet {
	t := sheet{header: []string{"name", "quotes", "first_date", "first_close", "last_date", "last_close", "missing", "repeated", "absolute"}}
	for _, m := range seriesMeasures {
		t.header = append(t.header, m.key)
	}
	t.header = append(t.header, "model", "reason", "file", "column", "date_format")
	for _, s := range d.Series {
		row := []any{s.Name, s.Quotes, s.FirstDate, s.FirstClose, s.LastDate, s.LastClose, s.Missing, s.Repeated, s.Absolute}
		for _, m := range seriesMeasures {
			row = append(row, m.of(s))
		}
		t.add(append(row, s.Suggestion.Model, s.Suggestion.Reason, s.Read.File, s.Read.Column, s.Read.DateFormat)...)
	}
	return t
}
