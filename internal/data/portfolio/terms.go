package portfolio

// The contract terms. Most are numbers, but a maturity may be a date, and some name a series or a curve.

import (
	"cmp"
	"fmt"
	"math"
	"strconv"
	"strings"

	"github.com/montevar/montevar/internal/data/civil"
	"github.com/montevar/montevar/internal/data/portfolio/statement"
	"github.com/montevar/montevar/internal/data/table"
	"github.com/montevar/montevar/internal/instrument"
)

// readDates rewrites the maturities that are dates as YYYY-MM-DD, since only a whole column shows the order of day and month.
func (g *reading) readDates() {
	for _, c := range g.Of(statement.Maturity, statement.Expiry) {
		var rows []table.Row
		for _, h := range g.holdings {
			cell := h.Cell(c)
			if day, ok := excelDay(cell); ok && !g.numbers[c].HasUnit(cell) {
				h.Cells[c] = day.String()
			} else if table.IsDate(cell) && h.Takes("maturity") {
				rows = append(rows, h.Row.Row)
			}
		}
		days, err := g.SureDates(rows, c)
		if err != nil {
			g.refuse(g.Header.Line, err)
		}
		for i, row := range rows {
			if row.Cells[c] = unknownDate; err == nil {
				row.Cells[c] = civil.Date(days[i]).String()
			}
		}
	}
}

// unknownDate lets the rest of a row be checked, once its date has been refused.
const unknownDate = "2099-12-31"

// excelDay reads a serial number from the year 2000 to 2099, which is no number of years.
func excelDay(cell string) (civil.Date, bool) {
	const first, last, epoch = 36526, 73050, 25569
	n, err := strconv.Atoi(strings.TrimSuffix(cell, ".0"))
	return civil.Date(n - epoch), err == nil && n >= first && n <= last
}

// readTerms reads the contract terms and the spreads.
func (g *reading) readTerms(h *holding) {
	maturity, expiry := g.text(h.Row, statement.Maturity), g.text(h.Row, statement.Expiry)
	if maturity != "" && expiry != "" && (g.Plain || maturity != expiry) && h.Takes("maturity") {
		g.reject(h, fmt.Errorf("%s has both a maturity and an expiry, which are the same; keep one", h.subject()))
		return
	}
	for _, term := range statement.Terms {
		name := strings.Replace(term.Name, "expiry", "maturity", 1)
		switch cell, c := g.cell(h.Row, statement.Field(term.Name)); {
		case c >= 0 && !g.ignores(h, name, c):
			g.used[c] = true
			g.reject(h, g.readTerm(h, term, cell, c))
		case !h.Needs(term.Name) || h.listed && name != "vol" || name == "maturity" && expiry != "":
		case name == "vol" && g.Market != nil && g.statedPrice(h, 1) > 0, name == "vol" && !g.strict, name == "vol" && g.Describe && g.Market == nil:
			h.notes |= volImplied
		case g.strict:
			g.reject(h, h.errNo(name))
		case h.lack == nil:
			h.lack = &lack{name: h.label + " (a " + h.Type + ")", why: h.errNo(name)}
		}
	}
}

func (h *holding) errNo(term string) error {
	return fmt.Errorf("the %s on %s has no %s; give it in a column of that name", h.Type, h.Asset, term)
}

// ignores tells a cell that informs, such as a stock's dividend yield, from one that shows a missing type.
func (g *reading) ignores(h *holding, term string, c int) bool {
	if h.Takes(term) || strings.HasPrefix(term, "spread") {
		return false
	}
	switch {
	case h.class != statement.Unknown || h.notes&asCash != 0: // The file's own word says what it is.
		return true
	case term == "strike" || term == "maturity":
		return h.Type != "" && !g.strict
	}
	return !g.strict || !g.Has(statement.Type) || !g.Columns[c].Own() && !g.Plain
}

func (g *reading) readTerm(h *holding, term instrument.Column, cell string, c int) error {
	if isText(term, cell) {
		if *term.Text(&h.Position) = cell; table.CheckName(cell) != nil {
			return fmt.Errorf("the %s %w", term.Name, table.CheckName(cell))
		}
		return nil
	}
	x, err := g.numbers[c].Read(cell)
	switch {
	case err != nil && term.Unit == instrument.Years:
		return fmt.Errorf("the %s of %s: %w, or as a date, YYYY-MM-DD", term.Name, h.subject(), err)
	case err != nil:
		return fmt.Errorf("the %s of %s: %w", term.Name, h.subject(), err)
	case x == 0 && !g.strict && term.Name == "multiplier":
	case x == 0:
		return h.CheckZero(strings.Replace(term.Name, "expiry", "maturity", 1))
	case term.Unit == instrument.Years:
		h.Maturity, h.MaturityDate = x, ""
	default:
		*term.Of(&h.Position) = x
	}
	return nil
}

func isText(term instrument.Column, cell string) bool {
	switch {
	case term.Text == nil:
		return false
	case term.Of == nil:
		return true
	case term.Unit == instrument.Years:
		return table.IsDate(cell)
	}
	return !quantities[statement.Field(term.Name)].Holds(cell)
}

// statedPrice is that of one unit of an option's asset, from the price or else from the value at an exchange rate. It is 0 if the file has neither.
func (g *reading) statedPrice(h *holding, fx float64) float64 {
	if price, _ := g.number(h.Row, statement.Price); price > 0 {
		return price
	}
	if h.stated == nil || h.Quantity == 0 {
		return 0
	}
	return math.Abs(*h.stated / (h.Quantity * cmp.Or(h.Multiplier, 1) * fx))
}
