package risk

import (
	"math"

	"github.com/montevar/montevar/internal/instrument"
	"github.com/montevar/montevar/internal/model/dist"
	"github.com/montevar/montevar/internal/model/drift"
	"github.com/montevar/montevar/internal/model/fit"
)

// driftOf is the rule for the one factor of a position.
func driftOf(p *instrument.Priced, rule drift.Rule) drift.Rule {
	if rule.Daily != 0 {
		rule.Daily *= instrument.Book{*p}.Prices()[p.Factors[0].Name]
	}
	return rule
}

// PnLDrift is the rule for a book's daily P&L. In place of the fitted mean it has what the book makes when prices
// grow as the rule says, with its bonds' carry. An option's decay is left out, as it pays for gains that the other days show.
func PnLDrift(book instrument.Book, rule drift.Rule, period Period) drift.Rule {
	if !rule.Replaces(period.Steps) {
		return rule
	}
	prices, pnl := book.Prices(), 0.0
	for i := range book {
		day := instrument.Scenarios{Count: 1, Changes: func(name string) []float64 { return []float64{rule.Daily * prices[name]} }}
		if book[i].Position.Traits().Nonlinear {
			pnl += book[i : i+1].PnL(day)[0]
		} else {
			pnl += period.stepPnL(book[i:i+1], day)[0]
		}
	}
	rule.Daily = pnl
	return rule
}

// responses describe the sum of some days of an AR(1), in which a shock with k days left counts ψₖ = 1 + φ + … + φᵏ⁻¹ times.
// They are the first day's ψ, and √Σψₖ², which is √days for φ = 0.
func responses(phi float64, days int) (first, root float64) {
	if phi == 0 {
		return 1, math.Sqrt(float64(days))
	}
	squares := 0.0
	for range days {
		first = 1 + phi*first
		squares += first * first
	}
	return first, math.Sqrt(squares)
}

// applyDrift gives the forecast the mean that the rule asks for. Its z is worth that many days' own mean.
func (f *Forecast) applyDrift(m fit.Marginal, clip float64, rule drift.Rule, horizon int, days float64) {
	sigma, mean := m.Volatility.Sigma, 0.0
	if sigma > 0 {
		mean = sigma * dist.Mean(m.Distribution, clip/sigma)
	}
	wanted := rule.Over(horizon, m.Mean+mean) - float64(horizon)*m.Mean
	if jumping, ok := f.distribution.(dist.Jumping); ok && sigma > 0 { // Its atom stays where it is.
		f.distribution = jumping.WithMean(wanted / f.scale)
		return
	}
	f.drift += wanted - days*mean
}
