package analysis

import (
	"context"
	"slices"
	"time"

	"github.com/montevar/montevar/internal/data/market"
	"github.com/montevar/montevar/internal/model/describe"
	"github.com/montevar/montevar/internal/result"
)

// A DescribeRequest asks how prices were read, and for their statistics.
type DescribeRequest struct {
	Input
	// Options' Absolute is taken from the Input.
	Options describe.Options
}

// Describe gives each series' statistics and tails, and a model to start with.
func Describe(ctx context.Context, q *DescribeRequest) (*result.Description, error) {
	began := time.Now()
	l, err := q.loadEach(market.Period{From: q.Options.From, To: q.Options.To})
	if err != nil {
		return nil, err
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
	d.Warnings = list(slices.Concat(l.prices.Warnings(), l.ofCalendar, ofPrices, d.Warnings))
	return &result.Description{Description: d, Execution: executionSince(began), Charted: chartedSeries(d.Series)}, nil
}
