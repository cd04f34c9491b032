package portfolio

import (
	"cmp"
	"errors"
	"fmt"
	"math"

	"github.com/montevar/montevar/internal/data/portfolio/statement"
	"github.com/montevar/montevar/internal/diag"
	"github.com/montevar/montevar/internal/instrument"
)

// What a download leaves unsaid of a contract.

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
	case h.Type == "" && h.class == statement.Debt && g.stocks()[h.Asset]:
		h.lack = &lack{name: h.label + " (a bond)", why: fmt.Errorf("%.40q is a bond under its issuer's ticker, and the file does not give its maturity and coupon", h.label)}
	case h.Type == "" && (h.class == statement.Option || h.class == statement.OtherContract || h.class == statement.CFD && h.sizedBy != statement.Quantity):
		h.lack = &lack{name: h.label, why: fmt.Errorf("%.40q is a contract whose terms the file does not give; write its type, asset and terms in columns of those names", h.label)}
	case !g.strict && h.Needs("asset") && !g.Market.knows(h.Asset):
		if h.lack = (&lack{name: h.Asset}); h.Asset == "" {
			h.lack = &lack{name: "a row without a name", why: errors.New("the row names no asset")}
		}
	}
}

// stocks are the assets that some row holds as such.
func (g *reading) stocks() map[string]bool {
	if g.ofStocks == nil {
		g.ofStocks = map[string]bool{}
		for _, h := range g.holdings {
			g.ofStocks[h.Asset] = g.ofStocks[h.Asset] || h.class != statement.Debt && h.Type == "" && h.Asset != ""
		}
	}
	return g.ofStocks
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
