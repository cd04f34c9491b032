package risk

import (
	"math"
	"slices"
	"strings"

	"github.com/montevar/montevar/internal/data/civil"
	"github.com/montevar/montevar/internal/diag"
	"github.com/montevar/montevar/sim"
)

// A Request says which figures are wanted. Unless a context has ended, an error
// from its methods means that the input is wrong.
type Request struct {
	Levels  []float64
	Horizon int // in steps of the Calendar
	// Calendar is that of the series or the model.
	Calendar civil.Calendar
}

// An Answer holds a result for each asset and model, in the order asked for.
type Answer struct {
	Results []Result `json:"results"`
	// Skipped lists what has no result. Warnings name these too.
	Skipped  []Skipped     `json:"skipped"`
	Warnings diag.Warnings `json:"warnings"`
}

// Skipped is a series that could not be fitted.
type Skipped struct {
	Asset  string `json:"asset"`
	Model  string `json:"model"`
	Reason string `json:"reason"`
}

// A Result is the risk of one series, or of the portfolio, under one model.
type Result struct {
	Asset    string         `json:"asset"`
	Model    string         `json:"model"`
	AsOf     string         `json:"as_of"`
	Horizon  int            `json:"horizon"`
	Calendar civil.Calendar `json:"calendar,omitzero"`
	Rule     Rule           `json:"horizon_rule"`
	// Value is the market value. Quantity is for an absolute series alone.
	Value    float64  `json:"value"`
	Quantity float64  `json:"quantity,omitempty"`
	Risk     []Risk   `json:"risk"`
	Fit      *sim.Fit `json:"fit,omitempty"`
	*Breakdown
}

// Risk is VaR and ES at one confidence level.
type Risk struct {
	Level float64 `json:"level"`
	VaR   float64 `json:"var"`
	ES    float64 `json:"es"`
}

// measured is the figures of one position, book or portfolio.
type measured struct {
	risk     []Risk
	rule     Rule
	fit      *sim.Fit
	warnings diag.Warnings
}

// measure reads each level off its forecast.
func (q Request) measure(forecast func(level float64) (*Forecast, error)) (m measured, err error) {
	var f *Forecast
	for _, level := range q.Levels {
		if f, err = forecast(level); err != nil {
			return m, err
		}
		r := Risk{level, f.VaR(level), f.ES(level)}
		if sum := r.VaR + r.ES; math.IsNaN(sum) || math.IsInf(sum, 0) {
			return m, diag.Errorf("its loss is too large to compute; use a lower {max-move} or a shorter {horizon}")
		}
		m.risk = append(m.risk, r)
	}
	m.rule, m.warnings = f.Rule, f.warningsAt(slices.Max(q.Levels))
	return m, nil
}

// largeShare is the most of an ES that clipped moves may supply without a warning.
const largeShare = 0.1

// warningsAt tells where the figures up to a level rest on the clip, or on the window's worst day.
func (f *Forecast) warningsAt(level float64) (warnings diag.Warnings) {
	clipped, rises := f.clipped()
	if f.losesOnRise() {
		clipped = rises
	}
	if clipped > 0 {
		worst := max(f.loss(math.Inf(-1)), f.loss(math.Inf(1)))
		switch share := min(clipped/(1-level), 1) * worst / f.ES(level); {
		case share > largeShare:
			warnings.Addf(diag.ClipDominatesES, "the worst %.2g%% of moves are clipped at %.4g, and make up %.0f%% of the ES, "+
				"which so rests on the clip more than on the data; try another {max-move}, or a lighter tail", 100*clipped, f.clip, 100*share)
		case clipped > rare:
			warnings.Addf(diag.ClipLowersES, "the worst %.2g%% of moves are clipped at %.4g, which holds the ES down", 100*clipped, f.clip)
		}
	}
	if spec := f.distribution.Spec(); spec.Kind == "empirical" && float64(len(spec.Sample))*(1-level) < 1-1e-9 {
		warnings.Addf(diag.LevelBeyondSample, "%d days do not reach the %.12g%% level, so its figures are those of the worst day; "+
			"use a longer {window}, or a distribution with a tail such as gpd", len(spec.Sample), 100*level)
	}
	return warnings
}

// Warnings point out a level that looks like a mistake, and the models whose figures over the horizon are approximate.
func (q Request) Warnings(results []Result) (warnings diag.Warnings) {
	if lowest := 100 * slices.Min(q.Levels); lowest < 50 {
		warnings.Addf(diag.LowLevel, "the %.12g%% level lies among the best outcomes; for the worst %.12[1]g%% use the level %.12[2]g%%", lowest, 100-lowest)
	}
	for _, approximate := range []struct {
		rule Rule
		how  string
	}{
		{SquareRoot, "one day's shock is scaled by the square root of time, which ignores how volatility moves and how tails add up"},
		{ClippedSum, "the sum of the days is clipped once, not day by day"},
		{SummedPnL, "the days' P&L is added up without compounding, as if the positions were reset each day"},
	} {
		var models []string
		for _, r := range results {
			if r.Rule == approximate.rule && !slices.Contains(models, r.Model) {
				models = append(models, r.Model)
			}
		}
		if models != nil {
			warnings.Addf(diag.ApproximateHorizon, "the %d-%s figures of %s are approximate: %s; coordinator simulate follows each day",
				q.Horizon, q.Calendar.Unit(), strings.Join(models, ", "), approximate.how)
		}
	}
	return warnings
}

// fitName names a fit in a warning, with its model if there are several.
func fitName(asset, model string, models int) string {
	if models == 1 {
		return asset
	}
	return asset + " under " + model
}
