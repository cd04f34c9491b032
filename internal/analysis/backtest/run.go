package backtest

import (
	"context"
	"fmt"
	"maps"
	"math"
	"slices"

	"github.com/montevar/montevar/internal/analysis/backtest/judge"
	"github.com/montevar/montevar/internal/analysis/risk"
	"github.com/montevar/montevar/internal/diag"
	"github.com/montevar/montevar/internal/model/vol"
	"github.com/montevar/montevar/internal/num/cores"
)

// A forecaster follows one target through a run of days. Its lists have an entry for each of the target's parts.
type forecaster interface {
	// fit fits every model to the window that ends on the eve of a day.
	fit(ctx context.Context, day int) error
	// advance updates the volatility models with a day's returns.
	advance(day int) error
	// forecast is of the period that begins on the day that the volatility models have reached.
	// Only a distribution with a rule, such as adaptive, depends on the level.
	forecast(ctx context.Context, day, model int, level float64) ([]forecast, error)
	// losses are those of the period that begins on a day.
	losses(day int) ([]float64, error)
}

// A forecast is the distribution of one period's loss, with its warnings.
type forecast struct {
	losses interface {
		VaR(level float64) float64
		ES(level float64) float64
		CDF(loss float64) float64
	}
	rule      risk.Rule
	failed    bool
	warnings  diag.Warnings
	ofFactors []factorWarning
}

// quantiles replaces each level by its VaR.
func (f *forecast) quantiles(levels []float64) {
	if fitted, ok := f.losses.(*risk.Forecast); ok {
		fitted.VaRs(levels)
		return
	}
	for i, level := range levels {
		levels[i] = f.losses.VaR(level)
	}
}

// Run forecasts count runs of days, from the one numbered first, on one processor.
// A simulation uses the named kernel, or the fastest for "".
func (p *Plan) Run(ctx context.Context, first, count int64, kernel string) (*Forecasts, error) {
	if first < 0 || count < 1 || count > p.runs-first {
		return nil, fmt.Errorf("%d runs of days from %d are not among the plan's %d", count, first, p.runs)
	}
	t := task{Plan: p, kernel: kernel, Forecasts: newForecasts()}
	ctx, next, failures := cores.One(ctx), first, map[int64]error{}
	work := func(lane *vol.Lane) {
		for next < first+count && len(failures) == 0 {
			number := next
			next++
			if err := t.addRun(ctx, number, lane); err != nil {
				failures[number] = err
			}
		}
	}
	if p.RunsAtOnce() > 1 {
		vol.Together(work)
	} else {
		work(nil)
	}
	if len(failures) > 0 {
		return nil, failures[slices.Min(slices.Collect(maps.Keys(failures)))]
	}
	return t.Forecasts, nil
}

// A task is the forecasts of some runs, in the making.
type task struct {
	*Plan
	*Forecasts
	kernel string
}

func (t task) addRun(ctx context.Context, number int64, lane *vol.Lane) error {
	place, from, to := t.locate(number)
	if t.nulls[place] == nil {
		t.nulls[place] = make([]*judge.NullDistribution, t.cases())
		for i := range t.nulls[place] {
			t.nulls[place][i] = new(judge.NullDistribution)
		}
	}
	r, err := t.run(ctx, &t.targets[place], from, to, processor{t.kernel, lane}, t.nulls[place])
	if err != nil {
		return fmt.Errorf("%s: %w", t.targets[place].name, err)
	}
	t.Forecasts.runs[number], t.days = r, t.days+int64(r.Days)
	return nil
}

// A processor is how a run uses its core: the kernel of its simulations, and the lane of its fits, which may be nil.
type processor struct {
	kernel string
	lane   *vol.Lane
}

// run forecasts the periods that begin on the days from and before to, counted from the target's first.
func (p *Plan) run(ctx context.Context, s *target, from, to int, on processor, nulls []*judge.NullDistribution) (_ *record, err error) {
	r := &record{Days: to - from, Forecasts: make([]modelForecasts, len(nulls)), Models: make([]warningCounts, p.parts()*len(p.models))}
	var f forecaster
	fitted, reached := -1, 0
	for offset := p.firstPeriod(from); offset < to; offset += p.settings.Horizon {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		day := s.first + offset
		if due := day - offset%p.settings.Refit; due != fitted {
			if f == nil || !p.warmStarts() {
				if f, err = s.begin(on); err != nil {
					return nil, err
				}
			}
			if err := f.fit(ctx, due); err != nil {
				return nil, err
			}
			fitted, reached = due, due
		}
		for ; reached < day; reached++ {
			if err := f.advance(reached); err != nil {
				return nil, err
			}
		}
		if err := p.record(ctx, r, s, f, day, nulls); err != nil {
			return nil, fmt.Errorf("%s: %w", s.dates[day], err)
		}
	}
	return r, nil
}

// record adds one period's losses, and their forecasts by each model at each level.
func (p *Plan) record(ctx context.Context, r *record, s *target, f forecaster, day int, nulls []*judge.NullDistribution) error {
	losses, err := f.losses(day)
	if err != nil {
		return err
	}
	r.Loss = append(r.Loss, losses...)
	ranks := make([]float64, len(losses))
	for model, spec := range p.models {
		var parts []forecast
		for i, level := range p.settings.Levels {
			if i == 0 || spec.Distribution.Rule != nil {
				if parts, err = f.forecast(ctx, day, model, level); err != nil {
					return fmt.Errorf("%s: %w", spec, err)
				}
				for part, ahead := range parts {
					ranks[part] = ahead.losses.CDF(losses[part])
					r.Models[part*len(p.models)+model].note(s.dates[day], ahead)
				}
			}
			for part, ahead := range parts {
				valueAtRisk, es := ahead.losses.VaR(level), ahead.losses.ES(level)
				if sum := losses[part] + valueAtRisk + es; math.IsNaN(sum) || math.IsInf(sum, 0) {
					return diag.Errorf("%s: the loss is too large to compute; use a lower {max-move} or a shorter {horizon}", spec)
				}
				k := (part*len(p.models)+model)*len(p.settings.Levels) + i
				r.Forecasts[k].add(valueAtRisk, es, ranks[part], ahead.failed)
				nulls[k].Add(p.settings.Seed, s.dates[day], level, valueAtRisk, es, ahead.quantiles)
			}
		}
	}
	return nil
}
