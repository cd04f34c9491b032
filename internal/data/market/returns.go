package market

import (
	"cmp"
	"math"
	"slices"

	"github.com/montevar/montevar/internal/data/civil"
	"github.com/montevar/montevar/internal/diag"
	"github.com/montevar/montevar/internal/diag/suggest"
)

// Gaps is the rule for a trading day that has no quote. Empty means Span.
type Gaps string

const (
	// Span lets the return after the missing day cover the gap, so no move is lost.
	Span Gaps = "span"
	// Skip drops the return that would cover the gap.
	Skip Gaps = "skip"
	// Fill is Span with a zero return on each missing day.
	Fill Gaps = "fill"
)

// Check refuses an unknown rule.
func (g Gaps) Check() error {
	rules := []string{string(Span), string(Skip), string(Fill)}
	if g != "" && !slices.Contains(rules, string(g)) {
		return diag.Errorf("{gaps=%q} is unknown; %s", g, suggest.Hint(string(g), rules))
	}
	return nil
}

// A coverage counts trading days, and those of them that have no quote.
type coverage struct{ days, missed int }

// thin reports whether over a tenth are missed.
func (c coverage) thin() bool { return 10*c.missed > c.days }

// A Window chooses the last Size returns up to and including AsOf.
type Window struct {
	AsOf civil.Date // 0 is the series' last date
	Size int        // 0 is all
	// Absolute takes differences in place of log returns, so prices may be zero or negative.
	Absolute bool
	Gaps     Gaps
}

// Returns are a series' daily changes, oldest first.
type Returns struct {
	Name     string
	Dates    []civil.Date // the day on which each ends
	Values   []float64    // ln(P/P₋₁), or P − P₋₁ if Absolute
	Absolute bool
	// Price is the last close on or before the window's AsOf, and PriceDate its day.
	Price     float64
	PriceDate civil.Date
	// Warnings do not name the series, so that like ones can be grouped.
	Warnings diag.Warnings
}

// Returns gives the window's returns, or as many as the series has. A price at or
// below zero is refused only if the window uses it.
func (s *Series) Returns(w Window) (Returns, error) {
	if err := w.Gaps.Check(); err != nil {
		return Returns{}, err
	}
	asOf := cmp.Or(w.AsOf, math.MaxInt32)
	i := countUpTo(s.Dates, asOf) - 1
	if i < 0 {
		return Returns{}, diag.Errorf("%s has no price on or before %s; choose a later {as-of}, or leave it out", s.Name, w.AsOf)
	}
	if err := s.checkPrice(i, w.Absolute); err != nil {
		return Returns{}, err
	}
	r := Returns{Name: s.Name, Absolute: w.Absolute, Price: s.Closes[i], PriceDate: s.Dates[i]}

	// Walk back through the trading days, taking the later of quote i and the last missing day.
	missing := s.Missing[:countUpTo(s.Missing, asOf)]
	missedAfter := func(i int) bool { return len(missing) > 0 && missing[len(missing)-1] > s.Dates[i] }
	whole, used := coverage{i + 1 + len(missing), len(missing)}, coverage{}
	for ; (i > 0 || missedAfter(0)) && (w.Size == 0 || len(r.Values) < w.Size); used.days++ {
		if missedAfter(i) {
			if w.Gaps == Fill {
				r.add(missing[len(missing)-1], 0)
			}
			missing = missing[:len(missing)-1]
			used.missed++
			continue
		}
		if w.Gaps != Skip || !missedAfter(i-1) {
			change, err := s.change(i-1, i, w.Absolute)
			if err != nil {
				return Returns{}, err
			}
			r.add(s.Dates[i], change)
		}
		i--
	}
	slices.Reverse(r.Dates)
	slices.Reverse(r.Values)

	if whole.thin() || used.thin() {
		r.Warnings.Addf(diag.MissingQuotes, "%d of its %d trading days have no quote, and %d of the %d in the window; "+
			"{gaps=span} lets the next return cover a gap, skip drops that return, "+
			"and fill adds zero returns, which does worst in backtests (%s is in use)",
			whole.missed, whole.days, used.missed, used.days, cmp.Or(w.Gaps, Span))
	}
	return r, nil
}

func (r *Returns) add(date civil.Date, value float64) {
	r.Dates, r.Values = append(r.Dates, date), append(r.Values, value)
}

// change is the return from one quote to a later one.
func (s *Series) change(from, to int, absolute bool) (float64, error) {
	if err := cmp.Or(s.checkPrice(to, absolute), s.checkPrice(from, absolute)); err != nil {
		return 0, err
	}
	change := s.Closes[to] - s.Closes[from]
	if !absolute {
		change = math.Log(s.Closes[to] / s.Closes[from])
	}
	if math.IsInf(change, 0) {
		return 0, s.refuse(to, diag.Textf("too far from the %v before it to compute a return; correct one of them", s.Closes[from]))
	}
	return change, nil
}

func (s *Series) checkPrice(i int, absolute bool) error {
	if !absolute && s.Closes[i] <= 0 {
		if s.looksLikeReturns() {
			return s.refuse(i, diag.Textf("and its numbers look like returns; add {returns}, and {percent} for percentages, or else use {absolute=%s}", s.Name))
		}
		return s.refuse(i, diag.Textf("so it has no log return; use {absolute=%s}", s.Name))
	}
	return nil
}
