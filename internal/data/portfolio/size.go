package portfolio

import (
	"fmt"
	"math"
	"slices"

	"github.com/montevar/montevar/internal/data/portfolio/statement"
	"github.com/montevar/montevar/internal/diag"
	"github.com/montevar/montevar/internal/instrument"
)

// readSize prefers the quantity. Cash without an exchange rate goes by its value, which is in the base currency.
func (g *reading) readSize(h *holding) error {
	var given []statement.Field
	amounts := map[statement.Field]float64{}
	for _, field := range sizes {
		switch x, filled, err := g.amount(h.Row, field); {
		case !filled:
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
	if quantity := amounts[statement.Quantity]; quantity*value < 0 && !traits.Unfunded && g.valueShowsSide() { // Some files sign only one of the two.
		amounts[statement.Quantity], amounts[statement.Value], value = -math.Abs(quantity), -math.Abs(value), -math.Abs(value)
		if quantity > 0 {
			h.notes |= shortByWords
		}
	}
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
