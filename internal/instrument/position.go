package instrument

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/montevar/montevar/internal/diag"
	"github.com/montevar/montevar/internal/diag/suggest"
	"github.com/montevar/montevar/internal/instrument/curve"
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

	ID           string  `json:",omitempty"`
	Multiplier   float64 `json:",omitempty"`
	MaturityDate string  `json:",omitempty"`
	Credit       float64 `json:",omitempty"`
	CreditSeries string  `json:",omitempty"`
	Dividend     float64 `json:",omitempty"`
	Curve        string  `json:",omitempty"`
	VolSeries    string  `json:",omitempty"`
}

// A Position is a row of a portfolio, before it is priced.
type Position Fields

// Needs tells whether the position's type cannot do without a column.
func (p Position) Needs(column string) bool {
	k := kindOf(p.Type)
	return slices.Contains(k.needs, column) || column == "asset" && (k.underlyings != nil || k.curve != nil)
}

// Takes tells whether the position's type can have a contract term.
func (p Position) Takes(term string) bool {
	k := kindOf(p.Type)
	return slices.Contains(k.needs, term) || slices.Contains(k.takes, term)
}

// Underlyings are the series that the position depends on, its currency aside. The quotes of its curve, if it has one, come last.
func (p Position) Underlyings(curves curve.Specs) []Underlying {
	return kindOf(p.Type).allUnderlyings(nil, &p, curves)
}

// CurveName is that of the curve, or of the one yield, that discounts the position. It is empty if none does.
func (p *Position) CurveName() string {
	if k := kindOf(p.Type); k.curve != nil {
		return k.curve(p)
	}
	return ""
}

// Traits are those of the position's type.
func (p Position) Traits() Traits { return kindOf(p.Type).Traits }

// Label tells positions in one asset apart: "SPX", "SPX put 1200 0.5y" or "USD bond 4% 2036-02-15".
func (p Position) Label() string { return kindOf(p.Type).label(p) }

// Name is the position's ID, or else its Label.
func (p Position) Name() string {
	if p.ID != "" {
		return p.ID
	}
	return p.Label()
}

// Subject names the position in an error, before its terms are known to make sense.
func (p Position) Subject() string { return cmp.Or(p.Asset, p.ID, p.Type) }

// Check refuses a position that makes no sense at any price.
func (p Position) Check() error {
	_, err := p.checkedKind()
	return err
}

func (p *Position) checkedKind() (*kind, error) {
	k, known := kinds[cmp.Or(p.Type, Spot)]
	if !known {
		return nil, fmt.Errorf("the type %.40q is unknown; %s", p.Type, suggest.Hint(p.Type, Types()))
	}
	for i := range contractTerms {
		term := &contractTerms[i]
		switch x, text := term.in(p); {
		case x == 0 && text == "":
		case !(math.Abs(x) < 1e30):
			return nil, fmt.Errorf("the %s of %s is too large, or not a number", term.Name, p.Subject())
		case !slices.Contains(k.needs, term.Name) && !slices.Contains(k.takes, term.Name):
			return nil, fmt.Errorf("%s is a %s position, which has no %s; empty that cell, or correct the type", p.Subject(), k.name, term.Name)
		case x != 0 && text != "":
			return nil, fmt.Errorf("the %s of %s is both %g and %q; keep one", term.Name, p.Subject(), x, text)
		}
	}
	for _, spread := range spreads {
		if x := *spread.Of(p); !(x >= 0 && x < 1) {
			return nil, fmt.Errorf("the %s of %s is %g; give a fraction of the price from 0 to below 1, as 0.002 for 0.2%%", spread.Name, p.Subject(), x)
		}
	}
	switch {
	case p.Value != 0 && p.Quantity != 0:
		return nil, fmt.Errorf("%q has both a value and a quantity; keep one", p.Subject())
	case p.Value != 0 && k.Unfunded:
		return nil, fmt.Errorf("a %s is worth little or nothing, so a value or a weight does not tell the size of the one on %s; give its quantity", k.name, p.Asset)
	case p.Multiplier < 0:
		return nil, p.errMultiplier()
	case p.Maturity < 0 || p.Maturity > longest:
		return nil, fmt.Errorf("the maturity of %s is %g; give a date, as 2030-06-15, or the years that are left, from 0 to %d, as 0.25 for three months, "+
			"and not the year in which it ends; for days, head the column \"maturity (days)\"", p.Asset, p.Maturity, longest)
	case k.check != nil:
		return k, k.check(*p)
	}
	return k, nil
}

func (p Position) errMultiplier() error {
	return fmt.Errorf("the multiplier of %s is %g; give the units in one contract, above 0, or leave it empty for 1", p.Subject(), p.Multiplier)
}

// CheckZero refuses a 0 that a file has in a column, where the position would take it for an empty cell.
func (p Position) CheckZero(column string) error {
	switch {
	case !slices.Contains(kindOf(p.Type).takes, column):
	case column == "multiplier":
		return p.errMultiplier()
	case column == "maturity":
		return errEnded(p)
	}
	return nil
}

// Warnings point out what can be priced, but looks like a mistake.
func (p Position) Warnings() (warnings diag.Warnings) {
	k := kindOf(p.Type)
	for _, term := range contractTerms {
		if x, _ := term.in(&p); x != 0 && math.Abs(x) < term.leastPercent {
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
