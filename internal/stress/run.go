package stress

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"
)

// fallbackWorst is how many stretches stand in for the named episodes, where the prices cover none.
const fallbackWorst = 5

// A Request lists the scenarios. An empty one asks for every named episode that the prices cover.
type Request struct {
	Replays   []Episode
	Scenarios []Scenario
	// Worst is how many stretches of Horizon trading days to find.
	Worst, Horizon int
}

// Run revalues the portfolio under each scenario.
func (p *Portfolio) Run(ctx context.Context, q Request) (*Result, error) {
	r := &Result{AsOf: p.AsOf, Warnings: slices.Clone(p.warnings)}
	for _, h := range p.Holdings {
		r.Value += h.Value
		r.GrossValue += math.Abs(h.Value)
	}
	if len(q.Replays)+len(q.Scenarios)+q.Worst == 0 {
		if q.Replays = p.covered(); len(q.Replays) == 0 {
			q.Worst = fallbackWorst
			r.Warnings = append(r.Warnings, "the prices cover no named episode, so these are their worst stretches; choose others with --replay, --worst or --scenarios")
		}
	}
	for i, e := range q.Replays {
		if !slices.Contains(q.Replays[:i], e) {
			if err := p.addReplay(r, "replay", e); err != nil {
				return nil, err
			}
		}
	}
	for _, s := range q.Scenarios {
		if err := cmp.Or(ctx.Err(), p.addScenario(r, s)); err != nil {
			return nil, err
		}
	}
	if q.Worst > 0 {
		if err := p.addWorst(ctx, r, q.Worst, q.Horizon); err != nil {
			return nil, err
		}
	}
	slices.SortStableFunc(r.Scenarios, func(a, b Outcome) int { return cmp.Compare(b.Loss, a.Loss) })
	for _, o := range r.Scenarios {
		r.Warnings = append(r.Warnings, o.doubts()...)
	}
	return r, nil
}

// covered are the named episodes in which a factor has a move, of its own or estimated.
func (p *Portfolio) covered() []Episode {
	return slices.DeleteFunc(slices.Clone(Episodes), func(e Episode) bool {
		from, to, err := p.closes(e)
		return err != nil || !p.covers(e) || allUnknown(p.replay(len(p.factors), from, to))
	})
}

func allUnknown(moves []FactorMove) bool {
	return !slices.ContainsFunc(moves, func(m FactorMove) bool { return m.Source != Unknown })
}

func (p *Portfolio) addReplay(r *Result, kind string, e Episode) error {
	from, to, err := p.closes(e)
	if err != nil {
		return err
	}
	for _, t := range p.tracks[:len(p.factors)] {
		if err := cmp.Or(t.check(from, from), t.check(to, to)); err != nil {
			return err
		}
	}
	o := Outcome{Name: e.Name, Kind: kind, About: e.About, From: from, To: to, Factors: p.replay(len(p.factors), from, to)}
	if allUnknown(o.Factors) {
		return fmt.Errorf("cannot replay %s: nothing in the portfolio has prices then, nor has any series that it could be estimated from; add --prices of a related series", e.Name)
	}
	if !p.covers(e) {
		r.Warnings = append(r.Warnings, fmt.Sprintf("%s: the prices do not reach both dates, so it runs from %s to %s", e.Name, from, to))
	}
	err = p.revalue(&o, nil)
	r.Scenarios = append(r.Scenarios, o)
	return err
}
