package portfolio

import (
	"fmt"
	"slices"
	"strings"

	"github.com/montevar/montevar/internal/data/market"
	"github.com/montevar/montevar/internal/instrument"
	"github.com/montevar/montevar/internal/instrument/curve"
	"github.com/montevar/montevar/sim"
)

// EqualWeights spreads capital evenly over the assets.
func EqualWeights(assets []string, capital float64) []sim.Position {
	positions := make([]sim.Position, len(assets))
	for i, asset := range assets {
		positions[i] = sim.Position{Asset: asset, Value: capital / float64(len(assets))}
	}
	return positions
}

// Factors returns the series that the positions need, for their underlyings and their currencies,
// each once, in order of first use. "1/NAME" needs NAME, unless a series has that very name.
func Factors(positions []sim.Position, curves curve.Specs, prices *market.Prices) ([]*market.Series, error) {
	var factors []*market.Series
	seen := map[string]bool{}
	need := func(name string) error {
		if !prices.Has(name) {
			name = strings.TrimPrefix(name, "1/")
		}
		if seen[name] {
			return nil
		}
		series, err := prices.Series(name)
		seen[name], factors = true, append(factors, series)
		return err
	}
	needAll := func(p sim.Position) error {
		for _, u := range instrument.Position(p).Underlyings(curves) {
			if err := need(u.Name); err != nil {
				return instrument.Position(p).ExplainMissing(err, curves, prices.Has)
			}
		}
		if p.FX == "" {
			return nil
		}
		if err := need(p.FX); err != nil {
			return fmt.Errorf("the fx of %s: %w", instrument.Position(p).Subject(), err)
		}
		return nil
	}
	for _, p := range positions {
		if err := needAll(p); err != nil {
			if p.Source != "" {
				err = fmt.Errorf("%s: %w", p.Source, err)
			}
			return nil, err
		}
	}
	if len(positions) > 0 && len(factors) == 0 {
		return nil, instrument.ErrNoRisk
	}
	return factors, nil
}

// Absolute lists the series that change by differences: those named, and then the [Rates].
func Absolute(named []string, positions []sim.Position, curves curve.Specs) []string {
	all, seen := slices.Clone(named), map[string]bool{}
	for _, name := range named {
		seen[name] = true
	}
	return append(all, slices.DeleteFunc(Rates(positions, curves), func(name string) bool { return seen[name] })...)
}

// Rates lists the series that are in percent: the positions' yields and credit spreads, and the quotes of all curves.
func Rates(positions []sim.Position, curves curve.Specs) (rates []string) {
	seen := map[string]bool{}
	add := func(name string) {
		if !seen[name] {
			rates, seen[name] = append(rates, name), true
		}
	}
	for _, p := range positions {
		for _, u := range instrument.Position(p).Underlyings(curves) {
			if u.Role.IsRate() {
				add(u.Name)
			}
		}
	}
	for _, name := range curves.Names() {
		for _, tenor := range curves.Tenors(name) {
			add(tenor.Series)
		}
	}
	return rates
}
