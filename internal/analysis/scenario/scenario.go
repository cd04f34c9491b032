// Package scenario asks what a given move of the market would cost: a replay of a past
// episode, the worst stretches of history, or shocks written by hand.
package scenario

import (
	"context"
	"fmt"
	"slices"

	"github.com/montevar/montevar/internal/analysis/scenario/shock"
	"github.com/montevar/montevar/internal/diag"
	"github.com/montevar/montevar/internal/diag/suggest"
	"github.com/montevar/montevar/internal/instrument"
)

// A Scenario is a set of shocks written by hand, or else a replay.
type Scenario struct {
	Name, About string
	Shocks      []shock.Shock
	// Vols move the implied volatility of the options on the series that they match, in a replay too.
	Vols []shock.Shock
	// Follow moves the other factors to their conditional expectation. Otherwise they are still.
	Follow bool
	Replay *Episode
}

// outcome gives the moves of the factors under a scenario, which are yet to be valued.
func (p *Portfolio) outcome(s Scenario, warnings *diag.Warnings) (Outcome, error) {
	if s.Follow && len(s.Shocks) == 0 {
		warnings.Addf(diag.IdleShock, "no series is shocked, so the others have nothing to follow")
	}
	if s.Replay == nil {
		return p.shocked(s, warnings)
	}
	e := *s.Replay
	e.Name = s.Name
	if s.About != "" {
		e.About = s.About
	}
	return p.replayed(e, warnings)
}

// shocked has a move for each factor held, and then for each other series that is shocked.
func (p *Portfolio) shocked(s Scenario, warnings *diag.Warnings) (o Outcome, err error) {
	leaders, err := p.index.Leaders(s.Shocks, len(p.factors), warnings)
	if err != nil {
		return o, err
	}
	o = Outcome{Name: s.Name, Kind: "shock", About: s.About, Factors: stillMoves(p.factors)}
	var unheld []string
	for _, l := range leaders {
		m := FactorMove{Name: p.series[l.Place].Name, Absolute: l.Absolute, Move: l.Move, Source: Shocked, known: 1}
		if l.Place < len(p.factors) {
			o.Factors[l.Place] = m
		} else {
			o.Factors, unheld = append(o.Factors, m), append(unheld, m.Name)
		}
	}
	held := o.Factors[:len(p.factors)]
	if !s.Follow || !slices.ContainsFunc(held, func(m FactorMove) bool { return m.Source == Still }) {
		warnUnheld(unheld, s.Follow, warnings)
	} else if len(leaders) > 0 {
		if err := p.follow(held, leaders, warnings); err != nil {
			return o, err
		}
		p.warnOfWeakLead(held, warnings)
	}
	return o, checkZeros(s.Name, o.Factors, p.Book, warnings)
}

func stillMoves(factors []shock.Factor) []FactorMove {
	moves := make([]FactorMove, len(factors))
	for i, f := range factors {
		moves[i] = FactorMove{Name: f.Name, Absolute: f.Absolute, Source: Still, known: 1}
	}
	return moves
}

// warnUnheld is for shocked series that are neither held nor followed.
func warnUnheld(names []string, follow bool, warnings *diag.Warnings) {
	switch {
	case len(names) == 0:
	case follow:
		warnings.Addf(diag.IdleShock, "the portfolio does not hold %s, and all that it holds has a shock of its own, so that shock does nothing", suggest.Some(names))
	default:
		warnings.Addf(diag.IdleShock, `the portfolio does not hold %s, so that shock does nothing; write "others: follow" to let it lead`, suggest.Some(names))
	}
}

// checkZeros refuses a fall to zero of a quote whose inverse is held, and warns of followers that stop at zero.
func checkZeros(scenario string, moves []FactorMove, book instrument.Book, warnings *diag.Warnings) error {
	atZero := map[string]float64{} // the sign of the quote that is zero
	var followers []string
	for _, m := range moves {
		if !m.Absolute && (m.Move == shock.TotalLoss || m.Move == -shock.TotalLoss) {
			atZero[m.Name] = m.Move / shock.TotalLoss
			if m.Source == Followed {
				followers = append(followers, m.Name)
			}
		}
	}
	for i := range book {
		for _, f := range append(slices.Clip(book[i].Factors), book[i].FX) {
			if f.Sign*atZero[f.Name] < 0 {
				return fmt.Errorf("%s: %s, or its inverse, falls to zero, and the portfolio holds it the other way up; use a smaller shock", scenario, f.Name)
			}
		}
	}
	if len(followers) > 0 {
		warnings.Addf(diag.WipedOut, "by its regression %s would fall below zero, so it loses everything", suggest.Some(followers))
	}
	return nil
}

// HeldMoves gives the move of each factor held under the scenario, and whether history covers it. The warnings are the scenario's own.
func (p *Portfolio) HeldMoves(ctx context.Context, s Scenario) (moves []FactorMove, covered bool, warnings diag.Warnings, err error) {
	r, err := p.Run(ctx, Request{Scenarios: []Scenario{s}, Horizon: 1})
	if err != nil {
		return nil, false, nil, err
	}
	return r.Scenarios[0].Factors[:len(p.factors)], r.Scenarios[0].Covered, r.Warnings[len(p.warnings):], nil
}
