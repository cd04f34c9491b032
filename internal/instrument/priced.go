package instrument

import (
	"cmp"
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"

	"github.com/montevar/montevar/internal/diag"
	"github.com/montevar/montevar/internal/diag/suggest"
	"github.com/montevar/montevar/internal/num/special"
)

// A Quote is what pricing needs to know of a series.
type Quote struct {
	Price    float64 // 0 if unknown; a bond takes that as a yield of zero
	Absolute bool    // it changes by differences
}

// A Factor is a risk factor as a position uses it.
type Factor struct {
	Name string
	Sign float64 // −1 if the position names the inverse, and otherwise 1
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

// Priced is a position with today's quotes.
type Priced struct {
	Position Position
	// Factors are the instrument's. FX is the currency's, and is zero for the base currency.
	Factors []Factor
	FX      Factor
	// Value is the market value in the base currency. Units counts the instrument's, times today's exchange rate.
	Value, Units float64

	instrument Instrument
}

// A pricer prices positions at some quotes. It reuses its memory, as a backtest prices every position on every day.
type pricer struct {
	quotes      map[string]Quote
	underlyings []Underlying
	factors     []Factor // of all positions so far
}

// price fills in p from its Position.
func (r *pricer) price(p *Priced) error {
	k, err := p.Position.checkedKind()
	if err != nil {
		return err
	}
	r.underlyings = k.underlyings(r.underlyings[:0], &p.Position)
	if p.Factors, err = r.findAll(r.underlyings); err != nil {
		return err
	}
	quantity, err := r.convert(p)
	if err != nil {
		return err
	}
	for i, u := range r.underlyings {
		if err := u.Role.check(p.Factors[i], k.name); err != nil {
			return err
		}
	}
	if p.instrument, err = k.open(p.Position, p.Factors); err != nil {
		return err
	}
	return p.size(k, quantity)
}

func (r *pricer) findAll(underlyings []Underlying) ([]Factor, error) {
	first := len(r.factors)
	for _, u := range underlyings {
		f, err := r.find(u.Name)
		if err != nil {
			return nil, err
		}
		if f.Absolute && f.Sign < 0 {
			return nil, fmt.Errorf("%q is absolute, so it has no inverse", f.Name)
		}
		r.factors = append(r.factors, f)
	}
	return slices.Clip(r.factors[first:]), nil
}

// find gives the factor behind a name. "1/NAME" inverts NAME, unless a series has that very name.
func (r *pricer) find(name string) (Factor, error) {
	if quote, known := r.quotes[name]; known {
		return Factor{name, 1, quote}, nil
	}
	name = strings.TrimPrefix(name, "1/")
	quote, known := r.quotes[name]
	if !known {
		return Factor{}, fmt.Errorf("the model has no factor %q; %s", name, suggest.Hint(name, slices.Sorted(maps.Keys(r.quotes))))
	}
	return Factor{name, -1, quote}, nil
}

// convert finds the currency's factor, and gives the quantity times today's exchange rate.
func (r *pricer) convert(p *Priced) (quantity float64, err error) {
	position := &p.Position
	if position.FX == "" {
		return position.Quantity, nil
	}
	if p.FX, err = r.find(position.FX); err != nil {
		return 0, fmt.Errorf("the fx of %s: %w", position.Asset, err)
	}
	if p.FX.Absolute {
		return 0, fmt.Errorf("the fx of %s is %q, which is absolute, and an exchange rate moves by returns; "+
			"name another series, or do not make it absolute", position.Asset, p.FX.Name)
	}
	return p.FX.worth(position.Quantity)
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

// check refuses a factor that cannot play the role in an instrument of some type.
func (role Role) check(f Factor, typeName string) error {
	switch {
	case role == YieldSeries && !f.Absolute:
		return diag.Errorf(`a %s needs a yield that changes by differences, and the factor %q changes by returns; `+
			`fit the model with this {portfolio}, or with {absolute=%[2]s}`, typeName, f.Name)
	case role == PriceSeries && f.Absolute:
		return diag.Errorf("a %s needs a price that changes by returns, and %q is absolute (by {absolute}, as a bond's yield, or in the model file); "+
			"name another series, or do not make it absolute", typeName, f.Name)
	case role == PriceSeries && f.Price == 0:
		return fmt.Errorf(`the model has no "price" for %q, which a %s needs; add it`, f.Name, typeName)
	}
	return nil
}

// size sets Value and Units, from the position's value or else from its converted quantity.
func (p *Priced) size(k *kind, quantity float64) (err error) {
	p.Units = quantity
	if k.units != nil {
		if p.Units, err = k.units(quantity, p.Factors); err != nil {
			return err
		}
	}
	price := p.instrument.Price()
	p.Value = p.Units * price
	if value := p.Position.Value; value != 0 {
		p.Value, p.Units = value, value/price
	}
	if !(max(math.Abs(p.Units), math.Abs(p.Value)) < 1e30) {
		return fmt.Errorf("the position in %q is too large, or not a number", p.Position.Asset)
	}
	return nil
}

// Foreign tells whether the position is in another currency than the base.
func (p *Priced) Foreign() bool { return p.FX.Name != "" }

// currencyPnL is what the log return fx of its currency adds to a P&L of L at today's exchange rate:
//
//	(Value + L)·(e^fx − 1).
func (p *Priced) currencyPnL(pnl, fx float64) float64 {
	return float64((p.Value + pnl) * special.Expm1(p.FX.Sign*fx))
}

// Exposure is the derivative of the P&L by the change of one of Factors, at no change: an option's
// delta times its asset's price, and −Value × modified duration / 100 for a bond.
func (p *Priced) Exposure(factor int) float64 {
	return p.Factors[factor].Sign * p.Units * p.instrument.Sensitivity(factor)
}

// InstantPnL is the P&L of a position with one factor, as a function of that factor's
// change, with no time passing and no change of currency. The function is not safe for concurrent use.
func (p *Priced) InstantPnL() func(change float64) float64 {
	unit, units, sign, changes := p.instrument.PnL(0, 0), p.Units, p.Factors[0].Sign, []float64{0}
	return func(change float64) float64 {
		changes[0] = sign * change
		return units * unit(changes)
	}
}

// Lower gives the P&L of one of Units in the kernel's terms, at today's exchange rate. The caller must not change them.
func (p *Priced) Lower() []KernelTerm { return p.instrument.Lower() }

// Compare orders positions by strike, and then by all else that their P&L depends on beside their factors.
// A sum in that order does not depend on the order of the rows.
func Compare(a, b *Priced) int {
	order := cmp.Compare(a.Position.Strike, b.Position.Strike)
	for _, term := range contractTerms {
		order = cmp.Or(order, cmp.Compare(*term.Of(&a.Position), *term.Of(&b.Position)))
	}
	return cmp.Or(order, cmp.Compare(a.Units, b.Units), cmp.Compare(a.Value, b.Value), cmp.Compare(a.Position.Type, b.Position.Type))
}
