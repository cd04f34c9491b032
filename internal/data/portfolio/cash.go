package portfolio

import (
	"math"
	"regexp"
	"strings"

	"github.com/montevar/montevar/internal/data/portfolio/statement"
	"github.com/montevar/montevar/internal/data/table"
	"github.com/montevar/montevar/internal/instrument"
)

// moneyFund matches the ticker of an American money market fund.
var moneyFund = regexp.MustCompile(`^[A-Z]{3}XX$`)

// isCash needs more than a word, as a ticker may be CASH or USD, and a fund may be named for its cash flows.
func (g *reading) isCash(h *holding) bool {
	known := g.Market.knows(h.Asset)
	switch {
	case h.Type == instrument.Cash:
		return !known || statement.IsCurrency(h.Asset) || statement.IsCash(h.Asset)
	case h.Type != "", known && g.Plain, h.label == "" && h.class != statement.Cash, statement.MayBeTotal(h.label):
		return false
	}
	quantity, counted := g.number(h.Row, statement.Quantity)
	value, valued := g.number(h.Row, statement.Value)
	var (
		classed   = h.class == statement.Cash
		atPar     = counted && valued && quantity != 0 && math.Abs(value-quantity) < min(1+1e-4*math.Abs(value), 0.005*math.Abs(quantity))
		uncounted = !counted && g.Has(statement.Quantity) && !g.strict
		// described tells whether a cell beside the label passes a test.
		described = func(test func(string) bool) bool {
			return anyCell(h.Row, g.naming, func(cell string) bool { return cell != h.label && !table.Missing(cell) && test(cell) })
		}
		says = func(test func(string) bool) bool { return test(h.label) || described(test) }
	)
	switch {
	case statement.IsCurrency(strings.TrimPrefix(h.label, "$")):
		// Alone under the heading asset, it is more likely an exchange rate whose series has another name.
		alone := g.Market != nil && !g.Has(statement.Asset) && !described(func(string) bool { return true })
		return classed || atPar || described(statement.IsCash) || !known && (uncounted || alone)
	case known:
		return statement.IsCash(h.label) && (classed || atPar || uncounted || described(statement.IsCash))
	case says(statement.IsCash):
		return true
	case atPar:
		return classed || says(statement.MentionsCash) || moneyFund.MatchString(h.label)
	case counted && valued:
		return classed && (says(statement.MentionsCash) || strings.Contains(h.label, "CURRENCY")) // in another currency
	}
	return classed || says(statement.MentionsMoneyMarket) && !counted || says(statement.MentionsCash) && uncounted
}
