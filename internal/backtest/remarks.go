package backtest

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/montevar/montevar/internal/fit"
	"github.com/montevar/montevar/internal/market"
	"github.com/montevar/montevar/internal/risk"
)

// mostRemarks is how many kinds of warning are spelt out for one model of one subject.
const mostRemarks = 4

// A doubt is a warning about one of a portfolio's factors.
type doubt struct{ factor, text string }

// remarks sum up the warnings of one model's forecasts.
type remarks struct {
	Rule  risk.Rule // the horizon's, if it is ever approximate
	Kinds []remark  // in order of first appearance
}

// A remark stands for the warnings that differ only in their figures and their factor.
type remark struct {
	Form, Text  string // Text is the first one's
	First, Last market.Date
	Forecasts   int
}

// note takes a day's warnings. Days come in order, and may come again.
func (r *remarks) note(day market.Date, f forecast) {
	r.follow(f.rule)
	for _, text := range f.warnings {
		r.count(remark{fit.Form(text), text, day, day, 1})
	}
	for _, d := range f.ofFactors {
		r.count(remark{fit.Form(d.text), d.factor + ": " + d.text, day, day, 1})
	}
}

// add takes the remarks of later days.
func (r *remarks) add(later remarks) {
	r.follow(later.Rule)
	for _, kind := range later.Kinds {
		r.count(kind)
	}
}

func (r *remarks) follow(rule risk.Rule) {
	if rule != risk.Exact {
		r.Rule = cmp.Or(r.Rule, rule)
	}
}

func (r *remarks) count(next remark) {
	i := slices.IndexFunc(r.Kinds, func(kind remark) bool { return kind.Form == next.Form })
	if i < 0 {
		r.Kinds = append(r.Kinds, next)
	} else if kind := &r.Kinds[i]; kind.Last != next.Last {
		kind.Last, kind.Forecasts = next.Last, kind.Forecasts+next.Forecasts
	}
}

// lines give the most frequent kinds.
func (r *remarks) lines(forecasts int) (lines []string) {
	slices.SortStableFunc(r.Kinds, func(a, b remark) int { return cmp.Compare(b.Forecasts, a.Forecasts) })
	for i, kind := range r.Kinds {
		if i == mostRemarks {
			return append(lines, fmt.Sprintf("rarer warnings are left out (%d); for the next of them, run coordinator var --as-of %s", len(r.Kinds)-i, kind.First-1))
		}
		lines = append(lines, fmt.Sprintf("in %d of %d forecasts, the first on %s: %s", kind.Forecasts, forecasts, kind.First, kind.Text))
	}
	return lines
}
