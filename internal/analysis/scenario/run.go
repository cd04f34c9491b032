package scenario

import (
	"cmp"
	"context"
	"slices"

	"github.com/montevar/montevar/internal/diag"
	"github.com/montevar/montevar/internal/diag/suggest"
	"github.com/montevar/montevar/internal/instrument/curve"
)

// fallbackWorst is how many stretches are added to the named episodes, where none of those loses money.
const fallbackWorst = 5

// A Request lists the scenarios. An empty one asks for every named episode that the prices reach.
type Request struct {
	Replays   []Episode
	Scenarios []Scenario
	// Worst is how many stretches of Horizon steps of the calendar to find.
	Worst, Horizon int
}

// Run revalues the portfolio under each scenario.
func (p *Portfolio) Run(ctx context.Context, q Request) (*Result, error) {
	r := &Result{AsOf: p.AsOf, Value: p.Book.Value(), GrossValue: p.Book.GrossValue(), Calendar: p.steps.Calendar, Warnings: slices.Clone(p.warnings)}
	if HoldsContracts(p.Book) {
		r.ContractsAged = new(false)
	}
	r.unasked = len(q.Replays)+len(q.Scenarios)+q.Worst == 0
	if r.unasked {
		q.Replays = p.replayable()
	}
	scenarios := append(replaysOnce(q.Replays), q.Scenarios...)
	count, unheld := len(scenarios)+min(q.Worst, len(p.calendar)), 0
	var warnings diag.Grouper
	for _, s := range scenarios {
		if err := cmp.Or(ctx.Err(), p.checkRows(count, unheld)); err != nil {
			return nil, err
		}
		o, err := p.value(s, &warnings)
		if err != nil {
			return nil, err
		}
		r.Scenarios, unheld = append(r.Scenarios, o), unheld+len(o.Factors)-len(p.factors)
	}
	r.Warnings = append(r.Warnings, warnings.Warnings()...)
	if r.unasked && !slices.ContainsFunc(r.Scenarios, func(o Outcome) bool { return o.Covered && o.Loss > 0 }) {
		q.Worst = fallbackWorst
		r.Warnings.Addf(diag.NoLosingEpisode, "the prices cover no named episode that loses money, so their worst stretches are shown; choose others with {replay}, {worst} or {scenarios}")
	}
	if q.Worst > 0 {
		if err := p.checkRows(count, unheld); err != nil {
			return nil, err
		}
		if err := p.addWorst(ctx, r, q.Worst, q.Horizon); err != nil {
			return nil, err
		}
	}
	r.rank()
	r.Warnings = slices.Concat(r.Warnings, coverageWarnings(r.Scenarios), p.stillVolWarnings(r.Scenarios), sourceWarnings(r.Scenarios))
	return r, nil
}

func replaysOnce(episodes []Episode) (scenarios []Scenario) {
	seen := map[Episode]bool{}
	for _, e := range episodes {
		if !seen[e] {
			seen[e], scenarios = true, append(scenarios, Scenario{Name: e.Name, Replay: &e})
		}
	}
	return scenarios
}

// value runs one scenario, and adds its warnings to those of the others.
func (p *Portfolio) value(s Scenario, all *diag.Grouper) (Outcome, error) {
	var warnings diag.Warnings
	o, err := p.outcome(s, &warnings)
	if err != nil {
		return o, err
	}
	vols, err := p.vols(s.Vols, o.Factors, &warnings)
	if err != nil {
		return o, err
	}
	if unmet := p.Book.UnmetCurves(p.scenarios(o.Factors)); unmet != nil {
		warnings.Addf(diag.UnmetCurve, "no zero rates from %d%% to %d%% meet the moved quotes of the curve %s, so it stops at those; move neighbouring tenors too",
			curve.LowestRate, curve.HighestRate, suggest.Some(unmet))
	}
	all.Add(s.Name, warnings...)
	err = p.revalue(&o, vols)
	return o, err
}

// rank puts the covered scenarios first, worst first. The others keep the order in which they were asked for.
func (r *Result) rank() {
	var covered, others []Outcome
	for _, o := range r.Scenarios {
		if o.Covered {
			covered = append(covered, o)
		} else {
			others = append(others, o)
		}
	}
	slices.SortStableFunc(covered, func(a, b Outcome) int { return cmp.Compare(b.Loss, a.Loss) })
	r.Scenarios = slices.Concat(covered, others)
}
