package portfolio

// From a row's cells to a position: its names, its size and its terms.

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"golang.org/x/text/unicode/norm"

	"github.com/montevar/montevar/internal/data/portfolio/statement"
	"github.com/montevar/montevar/internal/data/table"
	"github.com/montevar/montevar/internal/diag"
	"github.com/montevar/montevar/internal/instrument"
)

// readPosition notes each problem of the row. Of a download's row without prices it reads no terms.
func (g *reading) readPosition(h *holding) {
	h.ID, h.FX, h.Book = g.text(h.Row, statement.ID), g.text(h.Row, statement.FX), h.Section
	if books := g.Of(statement.Book); books != nil {
		h.Book = h.Cell(books[0]) // A book may well be named NA.
	}
	if h.Book = norm.NFC.String(h.Book); h.ID == "" && h.label != h.Asset && h.notes&respelt == 0 && (!g.strict || !strings.EqualFold(h.label, instrument.Cash)) {
		h.ID = h.label
	}
	g.reject(h, g.checkWidth(h))
	for i, name := range []string{h.ID, h.Asset, h.Book, h.FX, h.Type} {
		if err := table.CheckName(name); err != nil {
			g.reject(h, fmt.Errorf("the %s %w", []string{"id", "asset", "book", "fx", "type"}[i], err))
		}
	}
	if h.rejected {
		return
	}
	if !h.Needs("asset") && table.Missing(h.Asset) {
		h.Asset = ""
	} else if h.Asset == "" && g.strict {
		g.reject(h, errors.New("the asset is empty; name a series of the prices, or give cash the type cash"))
		return
	}
	g.reject(h, g.readSide(h))
	g.reject(h, g.readSize(h))
	if g.checkDownloaded(h); h.lack != nil {
		return
	}
	g.readTerms(h)
	if !h.rejected {
		g.inferMultiplier(h)
		g.reject(h, g.check(h))
	}
}

// checkWidth refuses a cell in a column that has no name, as a number that holds the separator leaves one.
// A first column without a name numbers the rows, and a download may have others within its header.
func (g *reading) checkWidth(h *holding) error {
	named := len(g.Columns)
	for named > 0 && g.Columns[named-1].Heading == "" {
		named--
	}
	for c, cell := range h.Cells {
		if c > 0 && cell != "" && (c >= named && (g.strict || table.IsNumber(cell)) || c < named && g.Plain && g.Columns[c].Heading == "") {
			return fmt.Errorf("%.40q is in column %d, which has no name; name it, or put quotation marks round a number that holds the separator", cell, c+1)
		}
	}
	return nil
}

func (h *holding) subject() string { return cmp.Or(h.Subject(), "the position") }

func (g *reading) readSide(h *holding) error {
	side := g.text(h.Row, statement.Side)
	if side == "" {
		return nil
	}
	sign := statement.SignOf(side)
	size := 0.0
	for _, field := range sizes {
		x, _ := g.number(h.Row, field)
		size = cmp.Or(size, x)
	}
	switch {
	case sign == 0:
		return fmt.Errorf("the side of %s is %.40q; write long or short. A list of transactions must first be added up to positions", h.subject(), side)
	case sign > 0 && size < 0 && h.Type != instrument.Cash:
		return fmt.Errorf("%s is %s, but its size is negative; correct one of the two", h.subject(), side)
	}
	h.sign = sign
	return nil
}

// signed makes a size negative if a column says that the position is short, whatever sign it is written with.
func (h *holding) signed(x float64) float64 {
	if h.sign < 0 {
		return -math.Abs(x)
	}
	return x
}

// readSize prefers the quantity. Cash without an exchange rate goes by its value, which is in the base currency.
func (g *reading) readSize(h *holding) error {
	var given []statement.Field
	amounts := map[statement.Field]float64{}
	for _, field := range sizes {
		cell, c := g.cell(h.Row, field)
		if c < 0 {
			continue
		}
		x, err := g.numbers[c].Read(cell)
		switch {
		case err == nil:
			given, amounts[field] = append(given, field), h.signed(x)
		case given == nil || g.Plain:
			return fmt.Errorf("the %s of %s: %w", field, h.subject(), err)
		}
	}
	if given == nil {
		return fmt.Errorf("%s has no value, quantity or weight; give one", h.subject())
	}
	value, valued := amounts[statement.Value]
	traits := h.Traits()
	switch h.sizedBy = given[0]; {
	case slices.Contains(given, statement.Notional) && h.sizedBy != statement.Quantity && traits.Unfunded && h.Type != instrument.Future:
		h.sizedBy = statement.Notional
	case valued && value != 0 && !traits.Unfunded && (amounts[h.sizedBy] == 0 || h.Type == instrument.Cash && h.FX == ""):
		h.sizedBy = statement.Value
	}
	g.use(h, h.sizedBy)
	switch size := amounts[h.sizedBy]; {
	case h.sizedBy == statement.Quantity, h.sizedBy == statement.Notional && h.Type != "" && h.Type != instrument.Spot:
		if h.sizedBy == statement.Notional && (h.Type == instrument.Future || traits.ImpliedVol) {
			return fmt.Errorf("a notional does not tell the number of contracts on %s; give their quantity", h.Asset)
		}
		if h.Quantity = size; valued {
			h.stated = &value
		}
	case h.sizedBy == statement.Weight:
		if h.Value = size * g.Capital; math.IsInf(h.Value, 0) {
			return diag.Errorf("the weight of %s times {capital} is too large a number; check both", h.subject())
		}
	default:
		h.Value = size
	}
	return nil
}

// checkDownloaded finds what a download says too little of to be priced. Its bonds go on the run's curve, if there is just one.
func (g *reading) checkDownloaded(h *holding) {
	if g.Market == nil || h.rejected {
		return
	}
	onCurve := h.Type == instrument.Bond && !g.strict && !g.Market.isCurve(h.Asset)
	switch named := g.text(h.Row, "curve"); {
	case onCurve && (named != "" || len(g.Market.curves) == 1):
		h.ID, h.Asset, h.notes = cmp.Or(h.ID, h.label), cmp.Or(named, firstOf(g.Market.curves.Names())), h.notes&^respelt
		if named == "" {
			h.notes |= onOnlyCurve
		}
	case onCurve && g.Market.knows(h.Asset) && anyCell(h.Row, g.Of(statement.Identifier), func(cell string) bool { return cell == h.label }) && h.stated != nil:
		h.Type, h.class = "", statement.Debt // The series is the bond's own price, which is not that of one unit of its face value.
		h.sizeByValue()
	case onCurve && (h.class == statement.Debt || !g.Market.knows(h.Asset)):
		h.lack = &lack{name: h.label, why: diag.Errorf("the bond %.40q needs a yield curve; give one with {curve}", h.label)}
	case h.Type == "" && (h.class == statement.Option || h.class == statement.OtherContract):
		h.lack = &lack{name: h.label, why: fmt.Errorf("%.40q is a contract whose terms the file does not give; write its type, asset and terms in columns of those names", h.label)}
	case !g.strict && h.Needs("asset") && !g.Market.knows(h.Asset):
		h.lack = &lack{name: cmp.Or(h.Asset, "a row without a name")}
	}
}

func firstOf(names []string) string {
	if len(names) == 0 {
		return ""
	}
	return names[0]
}

func (h *holding) sizeByValue() {
	h.Value, h.Quantity, h.stated, h.sizedBy, h.notes = *h.stated, 0, nil, statement.Value, h.notes|byValue
}

// inferMultiplier takes a contract's multiplier from its symbol, or else from the value or the notional over the quantity times the price.
func (g *reading) inferMultiplier(h *holding) {
	if h.Multiplier != 0 || g.Plain && !h.listed || h.Type != instrument.Future && !h.Traits().ImpliedVol {
		return
	}
	price, _ := g.number(h.Row, statement.Price)
	worth, _ := g.number(h.Row, statement.Value)
	if notional, _ := g.number(h.Row, statement.Notional); h.Type == instrument.Future {
		worth = cmp.Or(notional, worth)
	}
	ratio := math.Abs(worth / (h.Quantity * price))
	switch whole := math.Round(ratio); {
	case h.listed:
		h.Multiplier = statement.ListedUnits
	case whole >= 1 && whole < 1e9 && math.Abs(ratio/whole-1) < 0.002:
		if whole > 1 {
			h.Multiplier, h.notes = whole, h.notes|multiplierInferred
			g.use(h, statement.Price, statement.Notional)
		}
	case !g.strict:
		h.notes |= noMultiplier
	}
}

// check refuses a position that makes no sense at any price. An option's vol may still be implied by its price.
func (g *reading) check(h *holding) error {
	p := h.Position
	if h.notes&volImplied != 0 {
		p.Vol = 1
	}
	for _, u := range p.Underlyings(nil) {
		if u.Role.IsRate() && strings.HasPrefix(u.Name, "1/") {
			return fmt.Errorf("the %s on %s: a yield has no inverse; name the yield series itself", p.Type, p.Asset)
		}
	}
	return p.Check()
}
