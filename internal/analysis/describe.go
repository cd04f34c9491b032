package analysis

import (
	"context"
	"slices"
	"time"

	"github.com/montevar/montevar/internal/data/market"
	"github.com/montevar/montevar/internal/data/portfolio"
	"github.com/montevar/montevar/internal/diag"
	"github.com/montevar/montevar/internal/instrument/curve"
	"github.com/montevar/montevar/internal/model/describe"
	"github.com/montevar/montevar/internal/result"
)

// A DescribeRequest asks how prices and positions were read, and for the prices' statistics.
type DescribeRequest struct {
	Input
	// Options' Absolute is taken from the Input.
	Options describe.Options
}

// Describe gives each series' statistics and tails, and a model to start with.
func Describe(ctx context.Context, q *DescribeRequest) (*result.Description, error) {
	began := time.Now()
	l, err := q.loadDescribed()
	if err != nil {
		return nil, err
	}
	var ofPortfolio diag.Warnings
	if q.Portfolio != "" {
		ofPortfolio = l.warnings
	}
	if len(l.series) == 0 {
		none := describe.Description{Series: []describe.Series{}, Dependence: describe.Dependence{Correlation: [][]*float64{}, Pairs: []describe.Pair{}}, Warnings: list(ofPortfolio)}
		return &result.Description{Description: none, Portfolio: l.reading, Execution: executionSince(began)}, nil
	}
	for _, asset := range l.assets {
		if !l.prices.Has(asset) { // an inverse, which only a position can hold
			return nil, errNoSeries("{asset}", asset, l.prices.Names())
		}
	}
	o := q.Options
	if err := l.alignEach(o.To); err != nil {
		return nil, err
	}
	o.Absolute = l.absolute
	d, err := describe.All(ctx, l.series, o)
	if err != nil {
		return nil, err
	}
	var absolute []string // those named, and those that reach zero
	for _, s := range d.Series {
		if s.Absolute {
			absolute = append(absolute, s.Name)
		}
	}
	ofPrices := market.Warnings(l.series, absolute, market.Period{From: o.From, To: o.To})
	d.Warnings = list(slices.Concat(ofPortfolio, l.prices.Warnings(), l.ofCalendar, ofPrices, d.Warnings))
	return &result.Description{Description: d, Portfolio: l.reading, Execution: executionSince(began), Charted: chartedSeries(d.Series)}, nil
}

// loadDescribed needs no prices for a portfolio.
func (q *DescribeRequest) loadDescribed() (*loaded, error) {
	q.describes, q.AsOf = q.Portfolio != "", q.Options.To
	switch {
	case len(q.Prices) > 0:
		return q.loadEach(market.Period{From: q.Options.From, To: q.Options.To})
	case q.Portfolio == "":
		return nil, errNoInput("{prices} or {portfolio}")
	}
	return q.loadPositions(nil, nil, func(curve.Specs) *portfolio.Market { return nil })
}
