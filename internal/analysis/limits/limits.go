// Package limits checks VaR, ES and stress losses against a limits file, and prices liquidity.
package limits

import (
	"math"
	"slices"

	"github.com/montevar/montevar/internal/data/civil"
	"github.com/montevar/montevar/internal/diag"
	"github.com/montevar/montevar/internal/diag/suggest"
	"github.com/montevar/montevar/sim"
)

// The measures that a limit may be set on.
const (
	VaR    = "var"
	ES     = "es"
	Stress = "stress"
)

// A Limit is the most that a book may risk.
type Limit struct {
	// Book is empty for the whole portfolio.
	Book    string `json:"book"`
	Measure string `json:"measure"`
	// Level is 0 for the highest of the run, and Horizon is 0 for the run's own.
	Level   float64 `json:"level,omitempty"`
	Horizon int     `json:"horizon,omitempty"`
	Amount  float64 `json:"limit"`
	// InDays says that the file states Horizon in days. After [List.On] it marks a limit that no run of that calendar can check.
	InDays bool `json:"in_days,omitempty"`
}

// A List holds limits in their file's order.
type List []Limit

// On takes the horizons as steps of a calendar. It leaves those in days marked if a step is longer.
func (limits List) On(c civil.Calendar) List {
	for i := range limits {
		limits[i].InDays = limits[i].InDays && c.Unit() != civil.Day
	}
	return limits
}

// Levels gives each VaR or ES limit without a level the highest of those asked for,
// so that no limit depends on another. It returns those, with the ones that the limits add.
func (limits List) Levels(asked []float64) []float64 {
	all := slices.Clone(asked)
	for i, l := range limits {
		switch {
		case l.Measure == Stress:
		case l.Level == 0:
			limits[i].Level = slices.Max(asked)
		case !slices.Contains(all, l.Level):
			all = append(all, l.Level)
			slices.Sort(all)
		}
	}
	return all
}

// A Figure is a loss that a limit may apply to.
type Figure struct {
	Book    string // empty for the whole portfolio
	Measure string
	Level   float64
	Horizon int
	Under   string // the model or the scenario
	Loss    float64
	// An Uncovered loss rests on too little history. It can breach a limit, but cannot pass one,
	// and unless it is Optional it keeps the other figures from passing it too.
	Uncovered, Optional bool
}

// RiskFigures are the VaR and ES of one book, or of the whole portfolio for "", at one level.
func RiskFigures(book, model string, horizon int, level, valueAtRisk, shortfall float64) []Figure {
	figure := func(measure string, loss float64) Figure {
		return Figure{Book: book, Measure: measure, Level: level, Horizon: horizon, Under: model, Loss: loss}
	}
	return []Figure{figure(VaR, valueAtRisk), figure(ES, shortfall)}
}

// SimulatedFigures are those of the whole portfolio and of its named books.
func SimulatedFigures(r *sim.Result) (figures []Figure) {
	add := func(book string, risks []sim.Risk) {
		for _, risk := range risks {
			figures = append(figures, RiskFigures(book, r.Model, r.Horizon, risk.Level, risk.VaR, risk.ES)...)
		}
	}
	add("", r.Risk)
	for _, book := range r.Books {
		if book.Name != "" {
			add(book.Name, book.Risk)
		}
	}
	return figures
}

// A Use is a limit beside the largest figure that it applies to.
type Use struct {
	Limit
	Loss float64 `json:"loss"`
	// Used is Loss over the limit, and 0 for a gain.
	Used     float64 `json:"used"`
	Breached bool    `json:"breached"`
	Under    string  `json:"under,omitempty"`
}

// An Unchecked limit is one that the run has no figure for.
type Unchecked struct {
	Limit
	Reason string `json:"reason"`
}

// Controls are what a result shows beside its losses. Embedded, they add their keys to its JSON.
type Controls struct {
	Liquidity *LiquidityCost `json:"liquidity,omitempty"`
	Limits    []Use          `json:"limits,omitempty"`
	Unchecked []Unchecked    `json:"unchecked_limits,omitempty"`
}

// Breaches are the limits that are exceeded.
func (c Controls) Breaches() []Use {
	return slices.DeleteFunc(slices.Clone(c.Limits), func(u Use) bool { return !u.Breached })
}

// Check compares each limit with the largest of its figures: of several models or scenarios, the worst counts.
func (limits List) Check(figures []Figure) (c Controls) {
	byBook := map[string][]Figure{}
	for _, f := range figures {
		byBook[f.Book] = append(byBook[f.Book], f)
	}
	for _, l := range limits {
		f, reason := l.worst(byBook[l.Book])
		if reason != "" {
			c.Unchecked = append(c.Unchecked, Unchecked{l, reason})
			continue
		}
		l.Level, l.Horizon = f.Level, f.Horizon
		c.Limits = append(c.Limits, Use{l, f.Loss, max(0, f.Loss/l.Amount), f.Loss > l.Amount, f.Under})
	}
	return c
}

// worst finds the limit's figure among those of its book, or says why there is none.
func (l Limit) worst(figures []Figure) (worst Figure, reason string) {
	if l.InDays {
		return worst, "its horizon is in days, and a step is longer; give daily prices"
	}
	worst.Loss = math.Inf(-1)
	reason = "run simulate"
	if l.Measure == Stress {
		reason = "run stress"
	}
	var uncovered []string
	needed := false // one of those was asked for
	for _, f := range figures {
		switch {
		case f.Measure != l.Measure:
		case l.Horizon != 0 && f.Horizon != l.Horizon:
			reason = diag.Textf("run with {horizon=%d}", l.Horizon).String()
		case l.Level != 0 && f.Level != l.Level:
			reason = diag.Textf("run with {level=%v}", l.Level).String()
		case f.Uncovered && f.Loss <= l.Amount:
			uncovered, needed = append(uncovered, f.Under), needed || !f.Optional
		case f.Level > worst.Level || f.Level == worst.Level && f.Loss > worst.Loss:
			worst = f
		}
	}
	found := worst.Measure != ""
	switch {
	case found && (worst.Loss > l.Amount || !needed):
		reason = ""
	case len(uncovered) > 0:
		reason = "history does not cover the shock"
		if l.Measure == Stress {
			reason = "history does not cover " + suggest.Some(uncovered)
		}
	}
	return worst, reason
}
