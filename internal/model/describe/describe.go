// Package describe gives the statistics and diagnostics of series and of their pairs, and suggests a model
// for each. A statistic is nil if its series is too short, or does not vary.
package describe

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/montevar/montevar/internal/data/civil"
	"github.com/montevar/montevar/internal/data/market"
	"github.com/montevar/montevar/internal/diag"
	"github.com/montevar/montevar/internal/model/fit"
	"github.com/montevar/montevar/internal/model/vol"
	"github.com/montevar/montevar/internal/num/cores"
)

// largestMove keeps sums of squares far from overflow.
const largestMove = 1e100

// Options choose the quotes and how they become returns.
type Options struct {
	From, To civil.Date // of the first and last quote to use; 0 is no limit
	// Absolute names series that change by differences. Those with a price at or below zero do anyway.
	Absolute []string
	Gaps     market.Gaps
	Lambda   float64 // of the EWMA volatility; 0 is vol.DefaultLambda
	Seed     uint64  // of the simulated p-values
}

// A Description holds the statistics of all series and pairs.
type Description struct {
	Series []Series `json:"series"`
	Dependence
	Warnings diag.Warnings `json:"warnings"`
}

// A Series is the description of one series. If its file holds returns, the quotes are those returns as
// written.
type Series struct {
	Name string `json:"name"`
	Read Origin `json:"read"`
	// Calendar says how long each of its "days" is.
	Calendar   civil.Calendar `json:"calendar,omitzero"`
	Quotes     int            `json:"quotes"`
	FirstDate  civil.Date     `json:"first_date"`
	FirstClose float64        `json:"first_close"`
	LastDate   civil.Date     `json:"last_date"`
	LastClose  float64        `json:"last_close"`
	// Missing counts the trading days without a quote, and Repeated the quotes equal to the one before.
	Missing  int `json:"missing"`
	Repeated int `json:"repeated"`
	// Absolute says that returns are differences, not log ratios.
	Absolute bool `json:"absolute"`
	Returns  int  `json:"returns"`
	// Worst and Best are the lowest and the highest return.
	Worst *Day `json:"worst,omitempty"`
	Best  *Day `json:"best,omitempty"`
	Sample
	EWMA *EWMA `json:"ewma,omitempty"`
	// Losses and Gains are the tails of the standardised simple returns.
	Losses     *ParetoTail `json:"pareto_losses,omitempty"`
	Gains      *ParetoTail `json:"pareto_gains,omitempty"`
	Suggestion Suggestion  `json:"suggestion"`

	// Prices and Moves are the quotes and the returns described.
	Prices *market.Series `json:"-"`
	Moves  market.Returns `json:"-"`

	warnings diag.Warnings
}

// An Origin says how a series was read.
type Origin struct {
	File       string `json:"file"`
	Format     string `json:"format"`
	Sheet      string `json:"sheet,omitempty"`
	Layout     string `json:"layout"`
	Column     string `json:"column"`
	DateFormat string `json:"date_format"`
	Decimal    string `json:"decimal,omitempty"`
	Returns    bool   `json:"returns"`
}

// A Day is one return.
type Day struct {
	Date   civil.Date `json:"date"`
	Return float64    `json:"return"`
}

// All describes each series that has a quote between the dates, and then their pairs.
func All(ctx context.Context, series []*market.Series, o Options) (Description, error) {
	if err := (fit.Options{Gaps: o.Gaps, Lambda: o.Lambda}).Check(); err != nil {
		return Description{}, err
	}
	if o.From != 0 && o.To != 0 && o.From > o.To {
		return Description{}, diag.Errorf("{from=%s} is after {to=%s}; swap them", o.From, o.To)
	}
	var d Description
	var grouped diag.Grouper
	var quoted []*market.Series
	for _, s := range series {
		if cut := o.cut(s); len(cut.Dates) > 0 {
			quoted = append(quoted, cut)
		} else {
			grouped.Add(s.Name, diag.Warnf(diag.LeftOut, "left out, as it has no quote between {from} and {to}"))
		}
	}
	if quoted == nil {
		return d, diag.Errorf("there is no quote between {from} and {to}; leave them out to see each series' span")
	}
	d.Series = make([]Series, len(quoted))
	nulls := &paretoNulls{seed: o.Seed}
	err := cores.Each(ctx, len(quoted), func(i int) error {
		d.Series[i] = o.describe(quoted[i], nulls)
		return nil
	})
	if err != nil {
		return d, err
	}
	for _, s := range d.Series {
		grouped.Add(s.Name, s.warnings...)
	}
	d.Warnings = grouped.Warnings()
	d.Dependence, err = dependenceOf(ctx, d.Series)
	return d, err
}

// cut keeps the quotes between the dates. A series read from returns also keeps the price before the
// first.
func (o Options) cut(s *market.Series) *market.Series {
	if o.To != 0 {
		s = s.Until(o.To)
	}
	first, _ := slices.BinarySearch(s.Dates, cmp.Or(o.From, math.MinInt32))
	if s.Given == nil {
		return since(s, first)
	}
	before, last := max(0, first-1), len(s.Dates)-1
	if before >= last {
		return &market.Series{}
	}
	cut := since(s, before)
	cut.Given = s.Given[before:last]
	return cut
}

// since keeps the prices from an index on.
func since(s *market.Series, first int) *market.Series {
	cut := &market.Series{Name: s.Name, Origin: s.Origin, Calendar: s.Calendar, Dates: s.Dates[first:], Closes: s.Closes[first:]}
	if n := len(cut.Dates); n > 0 {
		from, _ := slices.BinarySearch(s.Missing, cut.Dates[0])
		to, _ := slices.BinarySearch(s.Missing, cut.Dates[n-1])
		cut.Missing = s.Missing[from:to]
	}
	return cut
}

func (o Options) describe(prices *market.Series, nulls *paretoNulls) Series {
	s := quotesOf(prices)
	s.Absolute = slices.Contains(o.Absolute, s.Name)
	if i := slices.IndexFunc(prices.Closes, func(p float64) bool { return p <= 0 }); i >= 0 && !s.Absolute {
		s.Absolute = true
		s.warnings.Addf(diag.NonPositivePrice, "it is at or below zero on %s, so it is described by differences, "+
			"in its own unit; other commands need {absolute} for it", prices.Dates[i])
	}
	moves, err := prices.Returns(market.Window{Absolute: s.Absolute, Gaps: o.Gaps})
	if err != nil || slices.ContainsFunc(moves.Values, func(r float64) bool { return math.Abs(r) > largestMove }) {
		s.warnings.Addf(diag.HugeMove, "two of its quotes in a row are too far apart to compute with, so its returns are left out")
		s.Suggestion.Reason = "its returns cannot be computed"
		return s
	}
	s.addReturns(moves, o.Lambda, nulls)
	s.Suggestion, s.warnings = suggestFor(s), append(s.warnings, moves.Warnings...)
	return s
}

func (s *Series) addReturns(moves market.Returns, lambda float64, nulls *paretoNulls) {
	s.Moves, s.Returns, s.Absolute = moves, len(moves.Values), moves.Absolute
	if s.Returns > 0 {
		day := func(r float64) *Day { return &Day{moves.Dates[slices.Index(moves.Values, r)], r} }
		s.Worst, s.Best = day(slices.Min(moves.Values)), day(slices.Max(moves.Values))
	}
	s.Sample = Of(moves.Values)
	if s.Varies() {
		s.EWMA = ewmaOf(moves.Values, cmp.Or(lambda, vol.DefaultLambda))
		s.Losses, s.Gains = paretoTails(moves, s.Calendar, nulls)
	}
}

func quotesOf(p *market.Series) Series {
	dates, quotes := p.Dates, p.Closes
	if p.Given != nil {
		dates, quotes = dates[1:], p.Given
	}
	last, o := len(dates)-1, p.Origin
	s := Series{
		Name: p.Name, Prices: p, Quotes: len(dates), Missing: len(p.Missing),
		FirstDate: dates[0], FirstClose: quotes[0], LastDate: dates[last], LastClose: quotes[last],
		Read: Origin{o.File, o.Format, o.Sheet, o.Layout, o.Column, o.DateFormat, o.Decimal, o.Returns},
	}
	if p.Calendar != nil {
		s.Calendar = p.Calendar.Calendar
	}
	for i, price := range p.Closes[1:] {
		if price == p.Closes[i] {
			s.Repeated++
		}
	}
	return s
}
