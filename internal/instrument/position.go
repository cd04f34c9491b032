package instrument

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/montevar/montevar/internal/diag"
	"github.com/montevar/montevar/internal/diag/suggest"
)

// Fields are those of sim.Position, which explains them. The tags must match too, so that [NewBook] takes either type.
type Fields = struct {
	Asset, Book     string
	Value, Quantity float64
	Source          string

	FX, Type          string  `json:",omitempty"`
	Maturity, Coupon  float64 `json:",omitempty"`
	Strike, Vol, Rate float64 `json:",omitempty"`
	Spread, SpreadSD  float64 `json:",omitempty"`
}

// A Position is a row of a portfolio, before it is priced.
type Position Fields

// A Column is a number that describes a position, under its name in a portfolio file.
type Column struct {
	Name string
	Unit Unit
	Of   func(p *Position) *float64

	// leastPercent is the size below which a percentage looks like a fraction.
	leastPercent float64
}

// A Unit is that of a column, to which a file's own is converted.
type Unit int

const (
	// Amount is money, or units of an asset.
	Amount Unit = iota
	// Percent is 25 for 25%.
	Percent
	// Fraction is 0.25 for 25%.
	Fraction
	// Years is 0.25 for three months.
	Years
)

var (
	// contractTerms are those of all types. Each type names the ones that it takes.
	contractTerms = []Column{
		{Name: "maturity", Of: func(p *Position) *float64 { return &p.Maturity }, Unit: Years},
		{Name: "coupon", Of: func(p *Position) *float64 { return &p.Coupon }, Unit: Percent, leastPercent: 0.1},
		{Name: "strike", Of: func(p *Position) *float64 { return &p.Strike }},
		{Name: "vol", Of: func(p *Position) *float64 { return &p.Vol }, Unit: Percent, leastPercent: 2},
		{Name: "rate", Of: func(p *Position) *float64 { return &p.Rate }, Unit: Percent, leastPercent: 0.1},
	}
	spreads = []Column{
		{Name: "spread", Of: func(p *Position) *float64 { return &p.Spread }, Unit: Fraction},
		{Name: "spread_sd", Of: func(p *Position) *float64 { return &p.SpreadSD }, Unit: Fraction},
	}
)

// Columns lists the contract terms of all types, and then the bid-ask spreads.
func Columns() []Column { return slices.Concat(contractTerms, spreads) }

// Needs tells whether the position's type cannot do without a column.
func (p Position) Needs(column string) bool { return slices.Contains(kindOf(p.Type).needs, column) }

// Underlyings are the series that the position depends on, its currency aside. Its asset, if it has one, comes first.
func (p Position) Underlyings() []Underlying { return kindOf(p.Type).underlyings(nil, &p) }

// Traits are those of the position's type.
func (p Position) Traits() Traits { return kindOf(p.Type).Traits }

// Label tells positions in one asset apart: "SPX", "SPX put 1200 0.5y" or "10Y bond 4% 10y".
func (p Position) Label() string { return kindOf(p.Type).label(p) }

// longest is the maturity, in years, beyond which it must be a date or a number of days.
const longest = 150

func (p Position) likelyDays() diag.Warning {
	return diag.Warnf(diag.LikelyDays, "the maturity of %g is read as years; for %[1]g calendar days write %.3g", p.Maturity, p.Maturity/365)
}

// Check refuses a position that makes no sense at any price.
func (p Position) Check() error {
	_, err := p.checkedKind()
	return err
}

func (p *Position) checkedKind() (*kind, error) {
	k, known := kinds[cmp.Or(p.Type, spotType)]
	if !known {
		return nil, fmt.Errorf("the type %.40q is unknown; %s", p.Type, suggest.Hint(p.Type, Types()))
	}
	for _, term := range contractTerms {
		switch x := *term.Of(p); {
		case !(math.Abs(x) < 1e30):
			return nil, fmt.Errorf("the %s of %s is too large, or not a number", term.Name, p.Asset)
		case x != 0 && !slices.Contains(k.needs, term.Name) && !slices.Contains(k.takes, term.Name):
			return nil, fmt.Errorf("%s is a %s position, which has no %s; empty that cell, or correct the type", p.Asset, k.name, term.Name)
		}
	}
	for _, spread := range spreads {
		if x := *spread.Of(p); !(x >= 0 && x < 1) {
			return nil, fmt.Errorf("the %s of %s is %g; give a fraction of the price from 0 to below 1, as 0.002 for 0.2%%", spread.Name, p.Asset, x)
		}
	}
	switch {
	case p.Value != 0 && p.Quantity != 0:
		return nil, fmt.Errorf("%q has both a value and a quantity; keep one", p.Asset)
	case p.Maturity < 0 || p.Maturity > longest:
		return nil, fmt.Errorf("the maturity of %s is %g; give the years that are left, from 0 to %d, as 0.25 for three months, "+
			"and not the year in which it ends; for days, head the column \"maturity (days)\"", p.Asset, p.Maturity, longest)
	case k.check != nil:
		return k, k.check(*p)
	}
	return k, nil
}

// Warnings point out what can be priced, but looks like a mistake.
func (p Position) Warnings() (warnings diag.Warnings) {
	k := kindOf(p.Type)
	for _, term := range contractTerms {
		if x := *term.Of(&p); x != 0 && math.Abs(x) < term.leastPercent {
			warnings.Addf(diag.LikelyFraction, "the %s of %g is read as %[2]g%% a year; for %.6[3]g%% write %.6[3]g", term.Name, x, 100*x)
		}
	}
	for _, spread := range spreads {
		if x := *spread.Of(&p); x >= 0.1 && !k.wideSpreads {
			warnings.Addf(diag.LikelyPercent, "the %s of %g is read as %.6g%% of the price; for %[2]g%% write %.6[4]g", spread.Name, x, 100*x, x/100)
		}
	}
	if k.termWarnings != nil {
		warnings = append(warnings, k.termWarnings(p)...)
	}
	return warnings
}
