package valuation

// The growth of a discount factor, e^(−t·the change of its rate) − 1, is smooth in the time t between two tenors. So
// it is computed at a few nodes, and a payment is shared out among those around it, as Lagrange's polynomial
// interpolates. A path then costs the same however many payments there are.

import (
	"cmp"
	"maps"
	"math"
	"slices"

	"github.com/montevar/montevar/internal/engine/kernel"
	"github.com/montevar/montevar/internal/instrument"
	"github.com/montevar/montevar/internal/instrument/curve"
)

// longestStretch is the most years that one polynomial covers. It then errs by about 1e-6 of the growth when rates move by ten points.
const longestStretch = 5

// nodes are Chebyshev's and Lobatto's points in a stretch from 0 to 1. Its last is the next one's first.
var nodes = [...]float64{0, (1 - math.Sqrt2/2) / 2, 0.5, (1 + math.Sqrt2/2) / 2, 1}

// Rates are the rows of gains that formulas read, beside the factors' and the exponents'. They follow a row of ones, in this order.
type Rates struct {
	// Curves give the changes of their zero rates, and Spreads add a credit spread's change to one of those.
	Curves  []Bootstrap     `json:"Curves,omitempty"`
	Spreads [][]kernel.Term `json:"Spreads,omitempty"`
	// Nodes are changes of log discount factors, whose rows hold eˣ − 1.
	Nodes []kernel.Exponent `json:"Nodes,omitempty"`
}

func (r *Rates) rows() int {
	rows := len(r.Spreads) + len(r.Nodes)
	for _, b := range r.Curves {
		rows += len(b)
	}
	return rows
}

// workRows is the most that a bootstrap needs.
func (r *Rates) workRows() (most int) {
	for i := range r.Curves {
		most = max(most, r.Curves[i].rows())
	}
	return most
}

// check refuses a missing row, given how many factors and rows of gains there are.
func (r *Rates) check(factors, rows int) error {
	err := cmp.Or(checkSums(r.Spreads, rows), checkExponents(r.Nodes, rows))
	for _, b := range r.Curves {
		err = cmp.Or(err, b.check(factors))
	}
	return err
}

// fill computes the rates' rows, which begin at that row of gains.
func (r *Rates) fill(k *kernel.Kernel, gains []kernel.Row, row int, work []kernel.Row, unused *kernel.Flags) {
	for _, b := range r.Curves {
		b.run(k, gains[row:][:len(b)], gains, work, unused)
		row += len(b)
	}
	for i, terms := range r.Spreads {
		k.Combine(&gains[row+i], gains, terms)
	}
	k.Grow(gains[row+len(r.Spreads):][:len(r.Nodes)], gains, r.Nodes, unused)
}

func (r *Rates) time() float64 {
	total := perGrowth * float64(len(r.Spreads)+len(r.Nodes))
	for i := range r.Curves {
		total += r.Curves[i].time()
	}
	return total
}

// A discounting is a curve, and the series of a spread over it or "".
type discounting struct{ curve, credit string }

func discountingOf(p *instrument.Priced) discounting {
	return discounting{p.Curve.Name, p.Position.CreditSeries}
}

func compareDiscountings(a, b discounting) int {
	return cmp.Or(cmp.Compare(a.curve, b.curve), cmp.Compare(a.credit, b.credit))
}

// A grid is the nodes of one discounting.
type grid struct {
	ends  []float64 // of the stretches, in years; the first is 0
	first int32     // the row of the first node after 0, where nothing grows
}

// newGrid reaches at least so many years ahead.
func newGrid(c *curve.Curve, years float64) *grid {
	g := &grid{ends: []float64{0}}
	for k := 0; g.ends[len(g.ends)-1] < years; k++ {
		from := g.ends[len(g.ends)-1]
		to := from + longestStretch
		if k < len(c.Tenors) {
			to = c.Tenors[k].Years
		}
		for left := math.Ceil((to-from)/longestStretch - 1e-9); left > 1; left-- {
			from += (to - from) / left
			g.ends = append(g.ends, from)
		}
		g.ends = append(g.ends, to)
	}
	return g
}

// times are those of the nodes after 0.
func (g *grid) times() (times []float64) {
	for i, to := range g.ends[1:] {
		for _, node := range nodes[1:] {
			times = append(times, g.ends[i]+node*(to-g.ends[i]))
		}
	}
	return times
}

// size counts the nodes, that at 0 included.
func (g *grid) size() int { return 1 + (len(g.ends)-1)*(len(nodes)-1) }

// shareOut adds a value that is due in so many years to the nodes' weights.
func (g *grid) shareOut(weights []float64, years, value float64) {
	end, _ := slices.BinarySearch(g.ends, years)
	end = min(max(end, 1), len(g.ends)-1)
	x := (years - g.ends[end-1]) / (g.ends[end] - g.ends[end-1])
	for j, node := range nodes {
		above, below := value, 1.0
		for i, other := range nodes {
			if i != j {
				above, below = above*(x-other), below*(node-other)
			}
		}
		weights[(end-1)*(len(nodes)-1)+j] += above / below
	}
}

// addRates adds a bootstrap for each of the terms' curves, and a grid for each discounting of their flows. The groups must be there.
func (c *compiler) addRates(terms []*profileTerm) {
	curves, longest := map[string]*curve.Curve{}, map[discounting]float64{}
	for _, t := range terms {
		if p := t.priced; p.Curve != nil {
			curves[p.Curve.Name] = p.Curve
			if t.flows != nil {
				longest[discountingOf(p)] = max(longest[discountingOf(p)], p.Years)
			}
		}
	}
	next := func() int32 { return int32(c.onesRow() + 1 + c.Rates.rows()) }
	c.zeros, c.grids = map[string]int32{}, map[discounting]*grid{}
	for _, name := range slices.Sorted(maps.Keys(curves)) {
		c.zeros[name] = next()
		c.Rates.Curves = append(c.Rates.Curves, newBootstrap(curves[name], c.rows))
	}
	discountings, rates := slices.SortedFunc(maps.Keys(longest), compareDiscountings), map[discounting]int32{}
	for _, d := range discountings {
		if rates[d] = c.zeros[d.curve]; d.credit == "" {
			continue
		}
		rates[d] = next()
		for k := range curves[d.curve].Tenors {
			c.Rates.Spreads = append(c.Rates.Spreads, []kernel.Term{term(c.zeros[d.curve]+int32(k), 1), term(c.rows[d.credit], 1)})
		}
	}
	for _, d := range discountings {
		g := newGrid(curves[d.curve], longest[d])
		g.first, c.grids[d] = next(), g
		for _, years := range g.times() {
			c.Rates.Nodes = append(c.Rates.Nodes, exponentAt(curves[d.curve].At(years), rates[d]))
		}
	}
}
