package portfolio

// The contract terms. Most are numbers, but a maturity may be a date, and some name a series or a curve.

import (
	"fmt"
	"slices"
	"strings"

	"github.com/montevar/montevar/internal/data/civil"
	"github.com/montevar/montevar/internal/data/table"
	"github.com/montevar/montevar/internal/instrument"
)

// termColumns are the contract terms and the bid-ask spreads. A file may have expiry beside maturity, for other rows.
var termColumns = func() []instrument.Column {
	all := instrument.Columns()
	expiry := all[slices.IndexFunc(all, func(c instrument.Column) bool { return c.Name == "maturity" })]
	expiry.Name = "expiry"
	return append([]instrument.Column{expiry}, all...)
}()

func termNames() (names []string) {
	for _, column := range termColumns {
		names = append(names, column.Name)
	}
	return names
}

// texts are the cells of terms that are no numbers, by column and row.
type texts map[string][]string

// takeTexts moves those cells out of the table, so that only numbers show its notation. Dates become YYYY-MM-DD.
func takeTexts(t *table.Records) (texts, error) {
	all := texts{}
	for _, column := range termColumns {
		at := t.Index(column.Name)
		if at < 0 || column.Text == nil {
			continue
		}
		var rows []table.Row
		var places []int
		for i, row := range t.Body {
			if cell := row.Cells[at]; table.Missing(cell) {
				row.Cells[at] = ""
			} else if isText(column, cell) {
				rows, places = append(rows, row), append(places, i)
			}
		}
		if column.Unit == instrument.Years {
			days, err := t.SureDates(rows, at)
			if err != nil {
				return nil, err
			}
			for k, day := range days {
				rows[k].Cells[at] = civil.Date(day).String()
			}
		}
		own := make([]string, len(t.Body))
		for k, row := range rows {
			own[places[k]], row.Cells[at] = row.Cells[at], ""
		}
		all[column.Name] = own
	}
	return all, nil
}

func isText(column instrument.Column, cell string) bool {
	switch {
	case column.Of == nil:
		return true
	case column.Unit == instrument.Years:
		return table.IsDate(cell)
	}
	return !quantityOf[column.Unit].Holds(cell)
}

// A record is one row's cells by column, and its texts.
type record struct {
	cells map[string]string
	texts texts
	row   int
}

func (r record) text(column string) string {
	if own := r.texts[column]; own != nil {
		return own[r.row]
	}
	return ""
}

func (r record) has(column string) bool { return r.cells[column] != "" || r.text(column) != "" }

// readTerms reads the contract terms and the spreads, and checks the whole position.
func readTerms(p *instrument.Position, r record, numbers readers) error {
	if r.has("maturity") && r.has("expiry") {
		return fmt.Errorf("%s has both a maturity and an expiry, which are the same; keep one", p.Subject())
	}
	for _, column := range termColumns {
		if err := readTerm(p, column, r, numbers); err != nil {
			return err
		}
	}
	for _, u := range p.Underlyings(nil) {
		if u.Role.IsRate() && strings.HasPrefix(u.Name, "1/") {
			return fmt.Errorf("the %s on %s: a yield has no inverse; name the yield series itself", p.Type, p.Asset)
		}
	}
	return p.Check()
}

func readTerm(p *instrument.Position, column instrument.Column, r record, numbers readers) error {
	switch name, cell := column.Name, r.cells[column.Name]; {
	case r.text(name) != "":
		*column.Text(p) = r.text(name)
		if err := table.CheckName(r.text(name)); err != nil {
			return fmt.Errorf("the %s %w", name, err)
		}
	case cell != "":
		x, err := numbers[name].Read(cell)
		switch *column.Of(p) = x; {
		case err != nil && column.Unit == instrument.Years:
			return fmt.Errorf("the %s of %s: %w, or as a date, YYYY-MM-DD", name, p.Subject(), err)
		case err != nil:
			return fmt.Errorf("the %s of %s: %w", name, p.Subject(), err)
		case x == 0:
			return p.CheckZero(strings.Replace(name, "expiry", "maturity", 1))
		}
	case p.Needs(name) && (name != "maturity" || !r.has("expiry")):
		return fmt.Errorf("the %s on %s has no %s; give it in a column of that name", p.Type, p.Asset, name)
	}
	return nil
}
