// Package contribution shares a portfolio's ES out among its positions. A position's
// component ES is its mean loss on the paths beyond the portfolio's VaR.
//
// The VaR is known only when all paths are done. So a pilot run brackets it and cuts the
// bracket into bands of loss ([ChooseBands]), tasks sum the parts of the P&L band by band
// ([Collector]), and the result adds up the bands beyond the VaR ([Plan.Allocate]).
package contribution

import (
	"errors"
	"math"
	"slices"

	"github.com/montevar/montevar/internal/diag"
	"github.com/montevar/montevar/internal/engine/paths"
	"github.com/montevar/montevar/internal/engine/tabulate"
	"github.com/montevar/montevar/internal/engine/tally"
	"github.com/montevar/montevar/internal/engine/valuation"
)

// A Plan is what a simulation stores for contributions. The zero Plan asks for none.
type Plan struct {
	Bands []Band           `json:"Bands,omitempty"` // ascending
	Items []valuation.Item `json:"Items,omitempty"` // one for each position
	Moves []Move           `json:"Moves,omitempty"` // one for each factor
}

// A Move is a factor's mean change over the tail's paths. It converts to sim.FactorMove.
type Move struct {
	Name     string  `json:"name"`
	Move     float64 `json:"move"` // 0 in a plan
	Absolute bool    `json:"absolute,omitempty"`
}

// CheckBands refuses bands and items that do not fit the simulation, or its level.
func (p *Plan) CheckBands(s paths.Simulation, level float64) error {
	if len(p.Bands) > tally.MaxBands || len(p.Bands) > 0 && (level == 0 || len(p.Moves) != s.Process.Factors()) {
		return errors.New("the bands are too many, or lack their level or factors")
	}
	for i, b := range p.Bands {
		if b.From <= -tally.InfiniteKey || b.From > tally.InfiniteKey || i > 0 && b.From <= p.Bands[i-1].From {
			return errors.New("a band is out of range or order")
		}
	}
	return s.Portfolio.CheckItems(p.Items)
}

// PathTime is roughly how many nanoseconds contributions at a level add to a path. The bands hold about twice the tail.
func PathTime(portfolio *valuation.Portfolio, level float64) float64 {
	const perPart = 1.5
	return min(2*(1-level), 1) * perPart * float64(portfolio.Parts())
}

// An Allocation is ES at one level, shared out.
type Allocation struct {
	ES        float64
	Positions []valuation.Line // whose ES add up to the portfolio's
	Moves     []Move
}

// Allocate shares out the ES of a tally of the plan. It gives nil, and a warning, if no path lies in the tail.
func (p *Plan) Allocate(t *tally.Tally, portfolio *valuation.Portfolio, level float64) (a *Allocation, warnings diag.Warnings) {
	means, missed := p.tailMeans(t, portfolio.Parts(), level)
	if means == nil {
		warnings.Addf(diag.NoContributions, "too few paths lie in the tail for contributions; use more paths")
		return nil, warnings
	}
	a = &Allocation{ES: t.Book(0, portfolio.Unit).Risk(level).ES, Moves: slices.Clone(p.Moves)}
	var sum, gross float64
	for _, it := range p.Items {
		it.ES = portfolio.ItemLoss(it, means)
		a.Positions = append(a.Positions, it.Line)
		sum, gross = sum+it.ES, gross+math.Abs(it.ES)
	}

	// Counting the VaR's band by its fraction leaves a little of ES over, which the positions share by size.
	rest := a.ES - sum
	if gross > 0 {
		for i := range a.Positions {
			a.Positions[i].ES += rest * (math.Abs(a.Positions[i].ES) / gross)
		}
	}
	if missed || math.Abs(rest) > 0.005*math.Abs(a.ES)+tabulate.Accuracy*gross {
		warnings.Addf(diag.RoughContributions,
			"the contributions are rough, as a pilot run misjudged where the tail begins: they were adjusted by %.3g to sum to ES; use more paths", rest)
	}
	for row := range a.Moves {
		a.Moves[row].Move = means[row]
	}
	return a, warnings
}

// tailMeans is each part's mean over the worst paths, or nil if none was summed. The VaR's band counts by the
// fraction of it that lies in the tail. Paths that no band summed count as the nearest that were, and
// missed tells whether the tail begins below all bands.
func (p *Plan) tailMeans(t *tally.Tally, parts int, level float64) (means []float64, missed bool) {
	counts := make([]float64, len(p.Bands))
	for _, b := range t.Whole().Buckets {
		if i := bandOf(p.Bands, b.Key()); i >= 0 {
			counts[i] += float64(b.Count())
		}
	}
	tail := (1 - level) * float64(t.Paths())
	weights, left, unsummed, lowest := make([]float64, len(counts)), tail, 0.0, -1
	for i, count := range slices.Backward(counts) {
		taken := min(count, left)
		left, unsummed = left-taken, unsummed+taken
		if t.Band(i).Paths > 0 {
			weights[i], unsummed, lowest = unsummed, 0, i
		}
	}
	if lowest < 0 {
		return nil, true
	}
	weights[lowest] += unsummed + left

	means = make([]float64, parts)
	for i := range p.Bands {
		s := t.Band(i)
		for part := range s.Parts {
			sum, _ := s.Parts[part].Float64()
			means[part] += sum / fixedOne / float64(s.Paths) * (weights[i] / tail)
		}
	}
	return means, left > 1e-9*tail
}
