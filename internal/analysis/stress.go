package analysis

import (
	"cmp"
	"context"
	"slices"
	"time"

	"github.com/montevar/montevar/internal/analysis/limits"
	"github.com/montevar/montevar/internal/analysis/scenario"
	"github.com/montevar/montevar/internal/analysis/sensitivity"
	"github.com/montevar/montevar/internal/data/civil"
	"github.com/montevar/montevar/internal/data/market"
	"github.com/montevar/montevar/internal/diag"
	"github.com/montevar/montevar/internal/result"
)

// A StressRequest lists the scenarios. With none, it asks for every named episode that the prices reach.
type StressRequest struct {
	Input
	// Replays are episodes, by name or as FROM:TO.
	Replays []string
	// Scenarios is a file of shocks, or "".
	Scenarios string
	// Worst is how many separate stretches of Horizon steps of the calendar to find in history.
	Worst, Horizon int
	// Window is the daily returns from which other factors follow a shock.
	Window int
	Controls
}

// Stress revalues the positions in full under each scenario.
func Stress(ctx context.Context, q *StressRequest) (*result.Stress, error) {
	began := time.Now()
	scenarios, err := q.scenarios()
	if err != nil {
		return nil, err
	}
	q.history = replayed
	l, err := q.loadWithin(market.Period{To: q.AsOf})
	if err != nil {
		return nil, err
	}
	if l.calendar, err = l.chooseCalendar(q.AsOf); err != nil {
		return nil, err
	}
	limitList, err := l.readLimits(q.Controls, l.calendar.Calendar)
	if err != nil {
		return nil, err
	}
	held, err := l.openScenarios(q.AsOf, q.Window)
	if err != nil {
		return nil, err
	}
	r, err := held.Run(ctx, scenarios)
	if err != nil {
		return nil, err
	}
	searched := slices.ContainsFunc(r.Scenarios, func(o scenario.Outcome) bool { return o.Kind == "worst" })
	followed := slices.ContainsFunc(scenarios.Scenarios, func(s scenario.Scenario) bool { return s.Follow })
	if !searched {
		q.noEffect("{horizon}", "it is for {worst}; a replay has its dates, and a shock takes no time")
	}
	if !followed {
		q.noEffect("{window}", `it is for a scenario with "others: follow"; a replay's estimates use all history`)
	}
	if !searched && !followed {
		q.noEffect("{calendar}", `it is for {worst} and for "others: follow"; a replay has its dates`)
	} else if _, changed, err := l.calendar.Align(l.series); err == nil {
		l.ofCalendar = append(l.ofCalendar, changed...)
	}
	r.Controls = limitList.Check(r.Figures())
	r.Liquidity = limits.Liquidity(held.Book, q.SpreadSDs)
	r.Warnings = list(slices.Concat(l.warnings, l.priceWarnings(stressedPeriods(r)...), r.Warnings))
	return &result.Stress{Result: *r, Sensitivities: sensitivity.Of(held.Book, q.Sensitivities), Execution: executionSince(began)}, nil
}

func (q *StressRequest) scenarios() (s scenario.Request, err error) {
	if err := checkHorizon(q.Horizon); err != nil {
		return s, err
	}
	s = scenario.Request{Worst: q.Worst, Horizon: q.Horizon}
	if s.Replays, err = parseEach(q.Replays, scenario.ParseEpisode); err != nil {
		return s, diag.Errorf("{replay}: %w", err)
	}
	if err := s.Check(); err != nil {
		return s, err
	}
	if q.Scenarios != "" {
		s.Scenarios, err = scenario.Read(q.Scenarios)
	}
	return s, err
}

// openScenarios prices the positions at their own closes, ready for scenarios.
func (l *loaded) openScenarios(asOf civil.Date, window int) (*scenario.Portfolio, error) {
	return scenario.Open(l.quoted, l.positions, scenario.Options{AsOf: asOf, Absolute: l.absolute, Curves: l.curves, Window: window, Calendar: l.calendar})
}

// stressedPeriods are the as-of date and the replays.
func stressedPeriods(r *scenario.Result) []market.Period {
	periods := []market.Period{{To: r.AsOf, Lead: 1, Overall: true}}
	for _, o := range r.Scenarios {
		if o.To != 0 {
			last := slices.MaxFunc(o.Factors, func(a, b scenario.FactorMove) int { return cmp.Compare(a.To, b.To) })
			periods = append(periods, market.Period{From: o.From, To: max(o.To, last.To), Overall: true})
		}
	}
	return periods
}
