package instrument

import (
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"

	"github.com/montevar/montevar/internal/diag"
	"github.com/montevar/montevar/internal/diag/suggest"
	"github.com/montevar/montevar/internal/instrument/curve"
)

// A pricer prices positions in a market. It reuses its memory, as a backtest prices every position on every day.
type pricer struct {
	Market
	underlyings []Underlying
	factors     []Factor // of all positions so far
	built       map[string]*curve.Curve
}

// price fills in p from its Position.
func (r *pricer) price(p *Priced) error {
	k, err := p.Position.checkedKind()
	if err != nil {
		return err
	}
	if p.Years, err = p.Position.YearsLeft(r.Today); err != nil {
		return err
	}
	r.underlyings = k.allUnderlyings(r.underlyings[:0], &p.Position, r.Curves)
	if p.Factors, err = r.findAll(r.underlyings); err != nil {
		return p.Position.ExplainMissing(err, r.Curves, func(name string) bool { _, known := r.Quotes[name]; return known })
	}
	quantity, err := r.convert(p)
	if err != nil {
		return err
	}
	for _, f := range p.Factors {
		if err := f.check(k.name); err != nil {
			return err
		}
	}
	if p.instrument, err = k.open(p, r); err != nil {
		return err
	}
	return p.size(k, quantity)
}

func (r *pricer) findAll(underlyings []Underlying) ([]Factor, error) {
	first := len(r.factors)
	for _, u := range underlyings {
		f, err := r.find(u)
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
func (r *pricer) find(u Underlying) (Factor, error) {
	if quote, known := r.Quotes[u.Name]; known {
		return Factor{u.Name, 1, u.Role, quote}, nil
	}
	name := strings.TrimPrefix(u.Name, "1/")
	quote, known := r.Quotes[name]
	if !known {
		return Factor{}, fmt.Errorf("the model has no factor %q; %s", name, suggest.Hint(name, slices.Sorted(maps.Keys(r.Quotes))))
	}
	return Factor{name, -1, u.Role, quote}, nil
}

// convert finds the currency's factor, and gives the quantity times the multiplier and today's exchange rate.
func (r *pricer) convert(p *Priced) (quantity float64, err error) {
	position := &p.Position
	if quantity = position.Quantity; position.Multiplier != 0 {
		quantity *= position.Multiplier
	}
	if position.FX == "" {
		return quantity, nil
	}
	if p.FX, err = r.find(Underlying{position.FX, PriceSeries}); err != nil {
		return 0, fmt.Errorf("the fx of %s: %w", position.Subject(), err)
	}
	if p.FX.Absolute {
		return 0, fmt.Errorf("the fx of %s is %q, which is absolute, and an exchange rate moves by returns; "+
			"name another series, or do not make it absolute", position.Subject(), p.FX.Name)
	}
	return p.FX.worth(quantity)
}

// discount sets the position's Curve, which the book's positions share. From then on its instrument sees zero rates in place of the quotes.
func (r *pricer) discount(p *Priced) (err error) {
	name := p.Position.CurveName()
	if p.Curve = r.built[name]; p.Curve != nil {
		return nil
	}
	tenors := r.Curves.Tenors(name)
	quotes := make([]float64, len(tenors))
	for k, t := range tenors {
		quotes[k] = r.Quotes[t.Series].Price
	}
	if r.built == nil {
		r.built = map[string]*curve.Curve{}
	}
	p.Curve, err = curve.New(name, tenors, quotes)
	r.built[name] = p.Curve
	return err
}

// ExplainMissing adds to the error of a series that is not known, if it stands where a curve may have been meant.
func (p Position) ExplainMissing(err error, curves curve.Specs, known func(series string) bool) error {
	name := p.CurveName()
	switch {
	case curves[p.Asset] != nil && name != p.Asset && !known(p.Asset):
		return fmt.Errorf("%s is a curve, which is the asset of a bond or a swap alone; correct the type, or name a series", p.Asset)
	case name == "" || curves[name] != nil || known(name):
		return err
	case len(curves) > 0:
		return diag.Errorf("%q is neither a series nor a {curve}; %s", name, suggest.Hint(name, curves.Names()))
	}
	return diag.Errorf("%w; if it is a yield curve, name its quotes, as {curve=%s=3M,1Y,5Y,10Y}", err, name)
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
	p.Value = p.Units*price + 0 // Adding 0 turns −0 into 0.
	if value := p.Position.Value; value != 0 {
		p.Value, p.Units = value, value/price
	}
	if !(max(math.Abs(p.Units), math.Abs(p.Value), p.Gross()) < 1e30) {
		return fmt.Errorf("the position in %q is too large, or not a number", p.Position.Subject())
	}
	return nil
}
