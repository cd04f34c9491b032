package market

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/montevar/montevar/internal/table"
)

// addWide adds a table that has dates in its first column and a series in each other.
func (p *Prices) addWide(t *table.Table) error {
	header, body, err := t.Split()
	if err != nil {
		return err
	}
	if _, err := ParseDate(header.Cells[0]); err == nil || len(header.Cells) < 2 {
		return header.Errorf("the first row must name the columns, with commas between: date,NAME,NAME")
	}
	rows, err := sortByDate(body)
	if err != nil {
		return err
	}

	calendar := make([]Date, len(rows))
	columns := make([]*column, len(header.Cells)-1)
	for i, name := range header.Cells[1:] {
		c := p.column(name)
		c.quotes = slices.Grow(c.quotes, len(rows))
		c.calendars = append(c.calendars, calendar)
		columns[i] = c
	}
	empty := true
	for day, row := range rows {
		calendar[day] = row.date
		place := int32(len(p.places))
		p.places = append(p.places, row.Place)
		for i, cell := range row.Cells[1:] {
			if cell == "" {
				continue
			}
			price, err := table.Number(cell)
			if err != nil {
				return row.Errorf("%s: %w, or leave the cell empty for no quote", columns[i].name, err)
			}
			columns[i].quotes = append(columns[i].quotes, quote{row.date, place, price})
			empty = false
		}
	}
	if empty {
		return fmt.Errorf("%s has no prices; it needs a row for each day below its header", t.Path)
	}
	return nil
}

type datedRow struct {
	table.Row
	date Date
}

// sortByDate orders rows by the date in their first cell.
func sortByDate(body []table.Row) ([]datedRow, error) {
	rows := make([]datedRow, len(body))
	for i, row := range body {
		date, err := ParseDate(row.Cells[0])
		if err != nil {
			return nil, row.Errorf("%w", err)
		}
		rows[i] = datedRow{row, date}
	}
	slices.SortFunc(rows, func(a, b datedRow) int {
		return cmp.Or(cmp.Compare(a.date, b.date), cmp.Compare(a.Line, b.Line))
	})
	return rows, nil
}
