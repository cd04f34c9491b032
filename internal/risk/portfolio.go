package risk

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/montevar/montevar/internal/cores"
	"github.com/montevar/montevar/internal/fit"
	"github.com/montevar/montevar/internal/instrument"
	"github.com/montevar/montevar/internal/market"
	"github.com/montevar/montevar/sim"
)

// The approaches to a portfolio.
const (
	SeriesApproach      = "series"
	DeltaNormalApproach = "delta-normal"
)

// Whole is the asset of a portfolio's result.
const Whole = "portfolio"

// A Breakdown sets a portfolio's risk beside its positions'.
type Breakdown struct {
	Approach   string  `json:"approach"`
	GrossValue float64 `json:"gross_value"`
	// Undiversified adds up the positions' own figures, and Diversification is that less the portfolio's.
	Undiversified   []Risk         `json:"undiversified"`
	Diversification []Risk         `json:"diversification"`
	Positions       []PositionRisk `json:"positions"`
}

// PositionRisk is the risk of one position on its own.
type PositionRisk struct {
	Asset string  `json:"asset"`
	Book  string  `json:"book"`
	Value float64 `json:"value"`
	Risk  []Risk  `json:"risk"`
}

// Portfolio applies the positions to each past day's moves of the series, and fits
// each model to those profits. It measures each position likewise, on the same days.
func (q Request) Portfolio(ctx context.Context, series []*market.Series, positions []sim.Position, models []fit.Spec, o fit.Options) (Answer, error) {
	o.AsOf = cmp.Or(o.AsOf, fit.LastDate(series))
	history, err := NewHistory(series, o)
	if err != nil {
		return Answer{}, err
	}
	holdings, err := Hold(positions, history.Quotes)
	if err != nil {
		return Answer{}, err
	}
	// Each holding is a part, and the last part is the whole.
	part := func(i int) (name string, members []instrument.Holding) {
		if i == len(holdings) {
			return "the " + Whole, holdings
		}
		return holdings[i].Position.Asset, holdings[i : i+1]
	}

	var a Answer
	var doubts, positionDoubts fit.Warnings
	for _, model := range models {
		parts := make([]measured, len(holdings)+1)
		err := cores.Each(ctx, len(parts), func(i int) (err error) {
			name, members := part(i)
			parts[i], err = q.measureProfits(name, history, members, model, o)
			return err
		})
		if err != nil {
			return Answer{}, err
		}
		own, all := parts[:len(holdings)], parts[len(holdings)]
		doubts.Add(under("the "+Whole, model.String(), len(models)), all.warnings)
		for i, h := range holdings {
			positionDoubts.Add(under(h.Position.Asset+" alone", model.String(), len(models)), own[i].warnings)
		}
		a.Results = append(a.Results, q.breakDown(SeriesApproach, model.String(), o.AsOf.String(), all, holdings, own))
	}
	lags, err := history.lagWarnings(ctx)
	a.Warnings = slices.Concat(q.Cautions(a.Results), history.Warnings, lags, doubts.Lines(), positionDoubts.Lines())
	return a, err
}

func (q Request) measureProfits(name string, h History, holdings []instrument.Holding, model fit.Spec, o fit.Options) (measured, error) {
	profits := market.Returns{Name: name, Dates: h.Dates, Values: h.Profits(holdings, 0, len(h.Dates)), Absolute: true}
	if day := slices.IndexFunc(profits.Values, func(p float64) bool { return !(math.Abs(p) < 1e100) }); day >= 0 {
		return measured{}, fmt.Errorf("the profit of %s on %s is too large to compute; check that day's prices", name, h.Dates[day])
	}
	m, err := q.fitAndMeasure(profits, model, o, func(w Window, level float64) (Forecast, error) {
		return w.ProfitForecast(q.Horizon, level)
	})
	if q.Horizon > 1 && m.rule == Exact && slices.ContainsFunc(holdings, func(h instrument.Holding) bool { return !h.Absolute }) {
		m.rule = SummedProfits
	}
	return m, err
}

// Hold values the positions at the quotes.
func Hold(positions []sim.Position, quotes map[string]instrument.Quote) ([]instrument.Holding, error) {
	terms := make([]instrument.Position, len(positions))
	for i, position := range positions {
		terms[i] = instrument.Position(position)
	}
	return instrument.Hold(terms, quotes)
}

// breakDown makes a portfolio's result from its own figures and each holding's.
func (q Request) breakDown(approach, model, asOf string, all measured, holdings []instrument.Holding, own []measured) Result {
	b := &Breakdown{Approach: approach}
	r := Result{Asset: Whole, Model: model, AsOf: asOf, Horizon: q.Horizon, Rule: all.rule, Risk: all.risk, Fit: all.fit, Breakdown: b}
	for i, h := range holdings {
		r.Value += h.Value
		b.GrossValue += math.Abs(h.Value)
		b.Positions = append(b.Positions, PositionRisk{h.Position.Asset, h.Position.Book, h.Value, own[i].risk})
	}
	for j, together := range all.risk {
		sum := Risk{Level: together.Level}
		for _, m := range own {
			sum.VaR += m.risk[j].VaR
			sum.ES += m.risk[j].ES
		}
		b.Undiversified = append(b.Undiversified, sum)
		b.Diversification = append(b.Diversification, Risk{sum.Level, sum.VaR - together.VaR, sum.ES - together.ES})
	}
	return r
}
