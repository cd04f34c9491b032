package backtest

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/montevar/montevar/internal/analysis/risk"
	"github.com/montevar/montevar/internal/data/civil"
	"github.com/montevar/montevar/internal/data/market"
	"github.com/montevar/montevar/internal/diag"
	"github.com/montevar/montevar/internal/model/drift"
	"github.com/montevar/montevar/internal/model/fit"
	"github.com/montevar/montevar/sim"
)

// A Plan is a backtest with nothing left to decide. It is safe for concurrent use.
// Make one with [Compile] or [Plan.UnmarshalBinary].
type Plan struct {
	settings settings
	series   []*market.Series // one for each of settings.Assets, or the portfolio's factors

	// The rest follows from those.
	models  []fit.Spec
	drift   drift.Rule
	books   []string // those that the positions name
	targets []target
	runs    int64
}

// settings are Options as a plan stores them.
type settings struct {
	Assets    []string       `json:"Assets"`
	Value     float64        `json:"Value"`
	Positions []sim.Position `json:"Positions"`
	Approach  string         `json:"Approach"`

	Models     []string    `json:"Models"`
	Levels     []float64   `json:"Levels"`
	Fit        fit.Options `json:"Fit"`
	Refit      int         `json:"Refit"`
	Horizon    int         `json:"Horizon"`
	From       civil.Date  `json:"From"`
	To         civil.Date  `json:"To"`
	StrikeDate civil.Date  `json:"Struck,omitempty"` // the day whose prices the strikes are set against; 0 for the last
	Paths      int64       `json:"Paths"`
	Seed       uint64      `json:"Seed"`

	Skipped []risk.Skipped `json:"Skipped"`
}

// A target is what a backtest forecasts the losses of: a series, or the portfolio.
type target struct {
	name string
	// dates are those of its returns, and a day is an index into them.
	dates       []civil.Date
	first, days int // those forecast, in whole periods
	warnings    diag.Warnings
	begin       func(on processor) (forecaster, error)

	firstRun int64
}

// newPlan checks the settings, and gives a plan that has no target yet.
func newPlan(t settings) (*Plan, error) {
	if err := t.check(); err != nil {
		return nil, err
	}
	p := &Plan{settings: t}
	p.drift, _ = t.Fit.DriftRule() // It has been checked.
	for i, name := range t.Models {
		spec, err := t.Fit.Spec(name)
		if err == nil && t.Approach == SimulationApproach {
			err = spec.CheckSimulated()
		}
		if err != nil {
			return nil, err
		}
		if slices.Contains(t.Models[:i], name) {
			return nil, diag.Errorf("{model}: %s is named twice", name)
		}
		p.models = append(p.models, spec)
	}
	var err error
	if p.books, err = t.bookNames(); err != nil {
		return nil, err
	}
	if t.Approach == risk.DeltaNormalApproach {
		p.settings.Fit, err = risk.DeltaNormalOptions(p.models, t.Fit)
	}
	return p, err
}

func (t *settings) check() error {
	const mostDays, mostLevels = 1_000_000, 100 // each level of each model takes 32 KB in a task
	switch {
	case !slices.Contains([]string{risk.SeriesApproach, risk.DeltaNormalApproach, SimulationApproach}, t.Approach):
		return diag.Errorf("{approach=%q}: use series, delta-normal or simulation", t.Approach)
	case t.Approach != risk.SeriesApproach && len(t.Positions) == 0:
		return diag.Errorf("{approach=%s} is for a portfolio; give {portfolio}", t.Approach)
	case len(t.Models) == 0 || len(t.Levels) == 0:
		return diag.Errorf("a backtest needs at least one {model} and one {level}")
	case len(t.Levels) > mostLevels:
		return diag.Errorf("{level} is given %d times; use at most %d levels", len(t.Levels), mostLevels)
	case t.Refit < 1 || t.Refit > mostDays:
		return diag.Errorf("{refit} is %d; use 1 to %d days", t.Refit, mostDays)
	case t.Fit.Window < fit.MinReturns || t.Fit.Window > mostDays:
		return diag.Errorf("{window} is %d; use %d to %d returns", t.Fit.Window, fit.MinReturns, mostDays)
	case t.Fit.Block < 0:
		return diag.Errorf("{block} is %d; it must be at least 1", t.Fit.Block)
	case t.Horizon < 1 || t.Horizon > sim.MaxHorizon:
		return diag.Errorf("{horizon} is %d; use 1 to %d days", t.Horizon, sim.MaxHorizon)
	case t.Paths < 1 || t.Paths > sim.MaxPaths:
		return diag.Errorf("{paths} is %d; use 1 to %.0e", t.Paths, float64(sim.MaxPaths))
	case t.From != 0 && t.To != 0 && t.From > t.To:
		return diag.Errorf("{from=%s} is after {to=%s}; swap them", t.From, t.To)
	}
	for i, level := range t.Levels {
		if !(level > 0 && level < 1) || slices.Contains(t.Levels[:i], level) {
			return diag.Errorf("{level=%g}: give each level once, between 0 and 1", level)
		}
	}
	return cmp.Or(t.Fit.Check(), t.Fit.Curves.Check())
}

// tooEarly refuses a --from that leaves too little history before it.
type tooEarly struct {
	error
	first civil.Date // the first that would work
}

func (e *tooEarly) Unwrap() error { return e.error }

// firstDay picks the first day to forecast among the dates of all of a target's returns,
// of which ready is the first that can be, and counts the dates up to --to.
func (t *settings) firstDay(name string, dates []civil.Date, ready int) (first, end int, err error) {
	if len(dates) <= ready {
		return 0, 0, diag.Errorf("%s has too little history: %d returns, where a {window} of %d and a day to forecast need %d; "+
			"give more prices, or use a shorter {window}", name, len(dates), t.Fit.Window, ready+1)
	}
	first, end = ready, len(dates)
	if t.From != 0 {
		first, _ = slices.BinarySearch(dates, t.From)
	}
	if t.To != 0 {
		end, _ = slices.BinarySearch(dates, t.To+1)
	}
	switch {
	case end <= ready:
		err = diag.Errorf("%s has too little history before {to=%s} for a {window} of %d; the first date that would work is %s",
			name, t.To, t.Fit.Window, dates[ready])
	case first < ready:
		err = &tooEarly{diag.Errorf("%s has too little history before {from=%s}: %d returns, for a {window} of %d; the first date that would work is {from=%s}",
			name, t.From, first, t.Fit.Window, dates[ready]), dates[ready]}
	case first >= end:
		err = fmt.Errorf("%s has no day in the range; it can be forecast from %s to %s", name, dates[ready], dates[len(dates)-1])
	case end-first < t.Horizon:
		err = diag.Errorf("%s has %d days to forecast, under one period of {horizon=%d}; widen the range", name, end-first, t.Horizon)
	}
	return first, end, err
}

// checkPrices refuses extreme prices up to a day, so that no P&L can overflow.
func (t *settings) checkPrices(s *market.Series, last civil.Date) error {
	for i, price := range s.Closes {
		if s.Dates[i] <= last && (math.Abs(price) > 1e30 || price > 0 && price < 1e-30 && !t.absolute(s)) {
			return fmt.Errorf("%s is %g on %s, which is too extreme to compute with; correct that price", s.Name, price, s.Dates[i])
		}
	}
	return nil
}

func (t *settings) period() risk.Period {
	return risk.Period{Calendar: t.Fit.Calendar, Steps: t.Horizon}
}

func (t *settings) absolute(s *market.Series) bool { return slices.Contains(t.Fit.Absolute, s.Name) }

// add takes a target, to be forecast from its first day to its last whole period.
func (p *Plan) add(s target) {
	s.days = (len(s.dates) - s.first) / p.settings.Horizon * p.settings.Horizon
	s.firstRun = p.runs
	p.runs += int64((s.days + p.RunDays() - 1) / p.RunDays())
	p.targets = append(p.targets, s)
}
