// Package instrument values positions, and revalues them when their factors move.
package instrument

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"

	"github.com/montevar/montevar/internal/suggest"
)

// A Position converts to and from sim.Position, which explains its fields.
type Position struct {
	Asset, Book     string
	Value, Quantity float64
	Source          string
}

// A Quote is what valuing needs to know of a factor.
type Quote struct {
	Price    float64 // 0 if unknown
	Absolute bool
}

// A Holding is a position that has met its factor.
type Holding struct {
	Position Position
	Factor   string
	Absolute bool
	// Sign is −1 for the inverse of the factor, and otherwise 1.
	Sign float64
	// Value is the market value. Amount is too, or the quantity if Absolute.
	Value, Amount float64
}

// Gain is the profit when the factor changes by a log return R, or by a
// difference if it is absolute: Amount·(e^(Sign·R) − 1), or Amount·R.
func (h Holding) Gain(change float64) float64 {
	if h.Absolute {
		return h.Amount * change
	}
	return h.Amount * math.Expm1(h.Sign*change)
}

// Exposure is the slope of Gain at no change.
func (h Holding) Exposure() float64 { return h.Sign * h.Amount }

// Hold values positions at their factors' quotes. An error names the position's source.
func Hold(positions []Position, quotes map[string]Quote) ([]Holding, error) {
	if len(positions) == 0 {
		return nil, errors.New("the portfolio has no positions")
	}
	holdings := make([]Holding, len(positions))
	for i, p := range positions {
		var err error
		if holdings[i], err = hold(p, quotes); err != nil {
			return nil, fmt.Errorf("%s: %w", cmp.Or(p.Source, fmt.Sprint("position ", i+1)), err)
		}
	}
	return holdings, nil
}

func hold(p Position, quotes map[string]Quote) (Holding, error) {
	h := Holding{Position: p, Factor: p.Asset, Sign: 1, Value: p.Value}
	if _, known := quotes[h.Factor]; !known && strings.HasPrefix(h.Factor, "1/") {
		h.Factor, h.Sign = h.Factor[len("1/"):], -1
	}
	quote, known := quotes[h.Factor]
	if !known {
		return h, fmt.Errorf("the model has no factor %q; %s", h.Factor, suggest.Hint(h.Factor, slices.Sorted(maps.Keys(quotes))))
	}

	h.Absolute = quote.Absolute
	switch {
	case p.Value != 0 && p.Quantity != 0:
		return h, fmt.Errorf("%q has both a value and a quantity; keep one", p.Asset)
	case h.Absolute && h.Sign < 0:
		return h, fmt.Errorf("%q is absolute, so it has no inverse", h.Factor)
	case h.Absolute && p.Value != 0 && quote.Price <= 0:
		return h, fmt.Errorf("%q is absolute, and its price is missing, zero or negative, so a value does not tell long from short; give the position's quantity", h.Factor)
	case !h.Absolute && p.Quantity != 0 && quote.Price == 0:
		return h, fmt.Errorf(`the model has no "price" for %q; add it, or give the position's value`, h.Factor)
	case p.Quantity != 0 && h.Sign < 0:
		h.Value = p.Quantity / quote.Price
	case p.Quantity != 0:
		h.Value = p.Quantity * quote.Price
	}
	h.Amount = h.Value
	if h.Absolute {
		h.Amount = p.Quantity
		if p.Value != 0 {
			h.Amount = p.Value / quote.Price
		}
	}
	if !(max(math.Abs(h.Amount), math.Abs(h.Value)) < 1e30) {
		return h, fmt.Errorf("the position in %q is too large, or not a number", p.Asset)
	}
	return h, nil
}
