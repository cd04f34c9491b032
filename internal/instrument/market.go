package instrument

import (
	"fmt"

	"github.com/montevar/montevar/internal/data/civil"
	"github.com/montevar/montevar/internal/diag"
	"github.com/montevar/montevar/internal/instrument/curve"
)

// A Market is what positions are priced at.
type Market struct {
	Quotes map[string]Quote // by series
	Curves curve.Specs
	// Today is the day from which maturities that are dates count; 0 if it is unknown.
	Today civil.Date
}

// A Quote is what pricing needs to know of a series.
type Quote struct {
	Price    float64 // 0 if unknown; a bond takes that as a yield of zero
	Absolute bool    // it changes by differences
}

// A Factor is a risk factor as a position uses it.
type Factor struct {
	Name string
	Sign float64 // −1 if the position names the inverse, and otherwise 1
	Role Role
	Quote
}

// level is today's quote as the position names it.
func (f Factor) level() float64 { return f.times(1) }

// times is x·level. For an inverse it divides, which rounds only once.
func (f Factor) times(x float64) float64 {
	if f.Sign < 0 {
		return x / f.Price
	}
	return x * f.Price
}

// worth is the value of a quantity of the factor. A position that is given by value has none, and needs no price.
func (f Factor) worth(quantity float64) (float64, error) {
	switch {
	case quantity == 0:
		return 0, nil
	case f.Price == 0:
		return 0, fmt.Errorf(`the model has no "price" for %q; add it, or give the position's value`, f.Name)
	}
	return f.times(quantity), nil
}

// An Underlying is a series that an instrument depends on.
type Underlying struct {
	Name string // "1/NAME" is the inverse of NAME
	Role Role
}

// A Role is what an instrument takes a series to be.
type Role int

const (
	// AnySeries is an asset that may change by returns or by differences.
	AnySeries Role = iota
	// PriceSeries is an asset that changes by returns, and must have a quote.
	PriceSeries
	// VolSeries moves an implied volatility in proportion, and must have a quote above zero.
	VolSeries
	// YieldSeries is a quote of a curve, or a bond's one yield.
	YieldSeries
	// CreditSeries is a spread over those.
	CreditSeries
)

// IsAsset tells whether the series is the price of what is held.
func (role Role) IsAsset() bool { return role == AnySeries || role == PriceSeries }

// IsRate tells whether the series is in percent, and changes by differences.
func (role Role) IsRate() bool { return role == YieldSeries || role == CreditSeries }

// check refuses a factor that cannot play its role in an instrument of some type.
func (f Factor) check(typeName string) error {
	switch {
	case f.Role.IsRate() && !f.Absolute:
		return diag.Errorf(`a %s needs a yield that changes by differences, and the factor %q changes by returns; `+
			`fit the model with this {portfolio}, or with {absolute=%[2]s}`, typeName, f.Name)
	case f.Role == PriceSeries && f.Absolute:
		return diag.Errorf("a %s needs a price that changes by returns, and %q is absolute (by {absolute}, as a bond's yield, or in the model file); "+
			"name another series, or do not make it absolute", typeName, f.Name)
	case (f.Role == PriceSeries || f.Role == VolSeries) && f.Price == 0 && !f.Absolute:
		return errNoPrice(f, typeName)
	case f.Role == VolSeries && f.Price <= 0:
		return fmt.Errorf("the vol_series %s stands at %g, so nothing can move in proportion to it; name a series of implied volatilities", f.Name, f.Price)
	}
	return nil
}

func errNoPrice(f Factor, typeName string) error {
	return fmt.Errorf(`the model has no "price" for %q, which a %s needs; add it`, f.Name, typeName)
}
