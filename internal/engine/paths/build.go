package paths

import (
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/montevar/montevar/internal/diag"
	"github.com/montevar/montevar/internal/diag/stage"
	"github.com/montevar/montevar/internal/engine/kernel"
	"github.com/montevar/montevar/internal/engine/tabulate"
	"github.com/montevar/montevar/internal/model/copula"
	"github.com/montevar/montevar/internal/model/vol"
)

// A Driver is a simulated row: a series, a common factor or a residual. Its daily move has no mean of its own:
//
//	y = Phi·(yesterday's y) + σ·(z − Centre),  with the last term clipped to ±MaxMove.
type Driver struct {
	Name       string
	MaxMove    float64
	Volatility vol.Model
	// First and Later give z on the first day, and on those after it.
	First, Later Day
	Phi, Last    float64 // Last is y on the day before the first
	// Shock, if not nil, is y on the first day.
	Shock *float64
}

// A Day is a driver's z, less a constant.
type Day struct {
	Z      *Innovation
	Centre float64
}

// A Factor is a series that positions hold. Its daily return is a mean, plus a weighted sum of the drivers' moves.
type Factor struct {
	Name  string
	Terms []Term
	// First and Later are the means of the first day, and of those after it.
	First, Later float64
}

// A Term is a driver's weight in a factor.
type Term struct {
	Driver int
	Weight float64
}

// A Builder makes processes. It keeps the tables that its last copula needed.
type Builder struct {
	scores map[copula.Scores]tabulate.Scores
	mixing []kernel.Piece
}

// Build puts factors, their drivers and the drivers' copula in the kernel's terms.
func (b *Builder) Build(ctx context.Context, key uint64, factors []Factor, drivers []Driver, draw copula.Draw) (Process, diag.Warnings, error) {
	b.prepare(draw)
	p := Process{Key: key, copula: dependence{shared: draw.Shared, mixing: b.mixing, history: flatten(draw.History)}}
	for _, lower := range draw.Blocks {
		p.copula.blocks = append(p.copula.blocks, newLinked(draw.Shared, lower))
	}
	if draw.Order != nil {
		factors, drivers = reordered(factors, drivers, draw.Order)
	}
	for row, d := range drivers {
		p.Recursions = append(p.Recursions, d.recursion())
		if d.Shock != nil {
			p.Shocks = append(p.Shocks, Shock{int32(row), float32(*d.Shock), float32(d.Volatility.Next(*d.Shock - d.Phi*d.Last).Sigma)})
		}
	}
	for _, f := range factors {
		p.Names = append(p.Names, f.Name)
	}
	if direct(factors, drivers) {
		p.addMeans(factors, drivers)
	} else {
		p.addCombinations(factors, drivers)
	}
	warnings, err := b.tabulate(ctx, &p, drivers, draw.Scores)
	return p, warnings, err
}

// reordered puts the drivers in that order.
func reordered(factors []Factor, drivers []Driver, order []int) ([]Factor, []Driver) {
	moved, rowOf := make([]Driver, len(drivers)), make([]int, len(drivers))
	for row, i := range order {
		moved[row], rowOf[i] = drivers[i], row
	}
	factors = slices.Clone(factors)
	for i := range factors {
		factors[i].Terms = slices.Clone(factors[i].Terms)
		for k, t := range factors[i].Terms {
			factors[i].Terms[k].Driver = rowOf[t.Driver]
		}
	}
	return factors, moved
}

// prepare makes what depends on the scores' distributions alone, unless those are the last ones.
func (b *Builder) prepare(draw copula.Draw) {
	if !slices.ContainsFunc(draw.Scores, func(s copula.Scores) bool { _, known := b.scores[s]; return !known }) {
		return
	}
	*b = Builder{scores: map[copula.Scores]tabulate.Scores{}}
	for _, s := range draw.Scores {
		if _, made := b.scores[s]; !made {
			b.scores[s] = tabulate.NewScores(s)
		}
	}
	if draw.Mixing != nil { // It follows from the scores' distribution, of which it is the mixing variable.
		b.mixing = tabulate.Positive(draw.Mixing, draw.MixingBreaks)
	}
}

func (d *Driver) recursion() kernel.Recursion {
	v := d.Volatility
	rise, fall := v.Alpha, v.Alpha+v.Gamma
	if v.Squared {
		rise, fall = math.Sqrt(rise), math.Sqrt(fall)
	}
	return kernel.Recursion{
		MaxMove: float32(d.MaxMove), Omega: float32(v.Omega), Rise: float32(rise), Fall: -float32(fall), Beta: float32(v.Beta),
		Sigma: float32(v.Sigma), Squared: v.Squared,
	}
}

// direct tells whether each factor is the driver of its own row, with no autoregression.
func direct(factors []Factor, drivers []Driver) bool {
	for row, f := range factors {
		if !slices.Equal(f.Terms, []Term{{row, 1}}) || drivers[row].Phi != 0 {
			return false
		}
	}
	return len(factors) == len(drivers)
}

// addMeans lets the kernel add the factors' means as it advances, so that the drivers' sums are the factors'.
func (p *Process) addMeans(factors []Factor, drivers []Driver) {
	for row, f := range factors {
		p.Recursions[row].Mean, p.LaterMeans = float32(f.First), append(p.LaterMeans, float32(f.Later))
	}
	for i, s := range p.Shocks {
		p.Shocks[i].Move = float32(factors[s.Row].First + *drivers[s.Row].Shock)
	}
}

func (p *Process) addCombinations(factors []Factor, drivers []Driver) {
	n := int32(len(drivers))
	for _, f := range factors {
		terms := make([]kernel.Term, 0, len(f.Terms)+meanRows)
		for _, t := range f.Terms {
			terms = append(terms, kernel.Term{Row: int32(t.Driver), Weight: float32(t.Weight)})
		}
		p.Combinations = append(p.Combinations, append(terms, kernel.Term{Row: n, Weight: float32(f.First)}, kernel.Term{Row: n + 1, Weight: float32(f.Later)}))
	}
	p.LaterMeans = make([]float32, n)
	if slices.ContainsFunc(drivers, func(d Driver) bool { return d.Phi != 0 }) {
		for row, d := range drivers {
			p.Recursions[row].Mean, p.Phis = float32(d.Phi*d.Last), append(p.Phis, float32(d.Phi))
		}
	}
}

// tabulate gives each driver its tables from score to z.
func (b *Builder) tabulate(ctx context.Context, p *Process, drivers []Driver, scores []copula.Scores) (warnings diag.Warnings, err error) {
	err = stage.Each(ctx, "tabulating the distributions", len(drivers), func(i int) error {
		drivers[i].First.Z.tabulate(scores[i], b.scores[scores[i]])
		drivers[i].Later.Z.tabulate(scores[i], b.scores[scores[i]])
		return nil
	})
	if err != nil {
		return nil, err
	}
	p.TwoStages = slices.ContainsFunc(drivers, func(d Driver) bool { return d.First != d.Later })
	for _, d := range drivers {
		if !kernel.FinitePieces(d.First.Z.pieces) || !kernel.FinitePieces(d.Later.Z.pieces) {
			return nil, fmt.Errorf("factor %q: the distribution's quantiles are too large to simulate; check its parameters", d.Name)
		}
		if worst := max(d.First.Z.worst, d.Later.Z.worst); worst > 1 {
			warnings = append(warnings, diag.Warnf(diag.RoughTable,
				"the distribution is too rough for its table, whose quantiles are off by up to %.2g of their size", worst*tabulate.Accuracy).About(d.Name))
		}
		p.quantiles = append(p.quantiles, d.First.Z.less(d.First.Centre))
	}
	if p.TwoStages {
		for _, d := range drivers {
			p.quantiles = append(p.quantiles, d.Later.Z.less(d.Later.Centre))
		}
	}
	return warnings, nil
}
