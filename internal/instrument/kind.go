package instrument

import (
	"cmp"
	"maps"
	"slices"

	"github.com/montevar/montevar/internal/diag"
	"github.com/montevar/montevar/internal/instrument/curve"
)

// A kind is all that is particular to one type of instrument. Only its name, label and open are needed.
type kind struct {
	// name is the type in a portfolio file.
	name string
	// needs and takes name the contract terms that a position must have, and those that it may have too.
	needs, takes []string
	// underlyings appends the series that the instrument depends on, its currency and its curve aside. Its asset, if any, comes first.
	underlyings func(to []Underlying, p *Position) []Underlying
	// curve names the curve or the one yield that discounts it, or is empty.
	curve func(p *Position) string
	// label tells the position from others on its asset.
	label func(p Position) string
	// open prices one unit of a checked position that has its Factors and Years.
	open func(p *Priced, r *pricer) (Instrument, error)

	// check refuses terms that make no sense at any price.
	check func(p Position) error
	// units converts a quantity, where the two differ.
	units func(quantity float64, factors []Factor) (float64, error)
	// termWarnings point out terms that look like mistakes, and quoteWarnings those that do beside today's quotes.
	termWarnings  func(p Position) diag.Warnings
	quoteWarnings func(p Position, factors []Factor) diag.Warnings
	// wideSpreads says that a bid-ask spread above 10% is plausible.
	wideSpreads bool

	Traits
}

// Traits are what the analyses need to know of a type. A spot position has none.
type Traits struct {
	// Nonlinear says that neither its sensitivities nor a scaled one-day P&L stand in for full revaluation.
	Nonlinear bool
	// DeltaOne says that it moves nearly one for one with its asset until it is settled.
	DeltaOne bool
	// Floating says that it pays an interest rate that is fixed anew as time passes.
	Floating bool
	// Unfunded says that it takes no money to enter, so its notional tells its size and its value does not.
	Unfunded bool
	// Money says that its quantity is an amount of its currency.
	Money bool
	// ImpliedVol says that it is priced at the position's Vol, which a scenario may shock.
	ImpliedVol bool
	// LimitedLoss says that a long position cannot lose more than its value.
	LimitedLoss bool
	// Restrike gives the position that a backtest holds on a day when the asset's price was ratio times today's,
	// and RestrikeNote tells the user so. Without them the terms stay as they are.
	Restrike     func(p Position, ratio float64) Position
	RestrikeNote string
}

func (k *kind) allUnderlyings(to []Underlying, p *Position, curves curve.Specs) []Underlying {
	if k.underlyings != nil {
		to = k.underlyings(to, p)
	}
	if k.curve != nil && k.curve(p) != "" {
		for _, tenor := range curves.Tenors(k.curve(p)) {
			to = append(to, Underlying{tenor.Series, YieldSeries})
		}
	}
	return to
}

func assetName(p *Position) string   { return p.Asset }
func curveColumn(p *Position) string { return p.Curve }

// assetAs is the underlyings of an instrument that depends on its asset alone.
func assetAs(role Role) func([]Underlying, *Position) []Underlying {
	return func(to []Underlying, p *Position) []Underlying { return append(to, Underlying{p.Asset, role}) }
}

var kinds = map[string]*kind{}

func register(k kind) { kinds[k.name] = &k }

// Types lists the types of instrument in alphabetical order.
func Types() []string { return slices.Sorted(maps.Keys(kinds)) }

// kindOf takes an empty type as spot. So it does an unknown one, until Check refuses it.
func kindOf(name string) *kind {
	return cmp.Or(kinds[name], kinds[Spot])
}
