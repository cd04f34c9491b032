package portfolio

import (
	"fmt"
	"strings"

	"github.com/montevar/montevar/internal/market"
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

// Factors returns the series that the positions need, each once, in order of first
// use. "1/NAME" needs NAME, unless a series has that very name.
func Factors(positions []sim.Position, prices *market.Prices) ([]*market.Series, error) {
	var factors []*market.Series
	seen := map[string]bool{}
	for _, p := range positions {
		name := p.Asset
		if !prices.Has(name) {
			name = strings.TrimPrefix(name, "1/")
		}
		if seen[name] {
			continue
		}
		seen[name] = true
		series, err := prices.Series(name)
		if err != nil {
			if p.Source != "" {
				err = fmt.Errorf("%s: %w", p.Source, err)
			}
			return nil, err
		}
		factors = append(factors, series)
	}
	return factors, nil
}
