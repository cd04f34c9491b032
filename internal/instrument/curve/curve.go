// Package curve builds yield curves from their quotes, and reads the option that names them.
//
// A quote is a par yield with half-yearly coupons, or up to six months a zero yield compounded half-yearly. The curve
// has a continuously compounded zero rate at each tenor; it is linear between them, and flat outside. All rates are in percent.
package curve

import (
	"fmt"
	"math"
	"slices"

	"github.com/montevar/montevar/internal/num/special"
)

// A zero rate that would lie beyond these counts as the nearer one.
const (
	LowestRate  = -50
	HighestRate = 200
)

// period is the years from one coupon to the next.
const period = 0.5

// A Curve is today's. It is not changed once it is built.
type Curve struct {
	Name   string
	Tenors []Tenor
	// Quotes, Zeros and Pars have an entry for each tenor.
	Quotes, Zeros []float64
	Pars          []Par
	// Jacobian[k][j] is the derivative of the k-th zero rate by the j-th quote, for j ≤ k. No rate depends on a later quote.
	Jacobian [][]float64
}

// A Par is the contract that a tenor's quote q prices at par:
//
//	q/100 · Σ Accrual·discount + the last payment's discount = 1.
type Par []Payment

// A Payment is a coupon for so many years.
type Payment struct {
	Point
	Accrual float64
}

// A Point is a time on a curve. Its log discount factor is a weighted sum of two zero rates.
type Point struct {
	Tenors  [2]int
	Weights [2]float64
}

// LogDiscount is that at some zero rates, or its change at their changes.
func (p Point) LogDiscount(zeros []float64) float64 {
	return p.Weights[0]*zeros[p.Tenors[0]] + p.Weights[1]*zeros[p.Tenors[1]]
}

// New bootstraps the curve from a quote for each of the tenors, which ascend.
func New(name string, tenors []Tenor, quotes []float64) (*Curve, error) {
	c := &Curve{Name: name, Tenors: tenors, Quotes: quotes, Zeros: make([]float64, len(tenors))}
	for k, tenor := range tenors {
		if q := quotes[k]; !(q > LowestRate && q < HighestRate) {
			return nil, fmt.Errorf("%s stands at %g, which is no yield in percent; a curve's quotes are yields, not prices, "+
				"and basis points must be divided by 100", tenor.Series, q)
		}
		c.Pars, c.Zeros[k] = append(c.Pars, c.par(k)), quotes[k]
		if c.solve(k, quotes[k], c.Zeros); bounded(c.Zeros[k]) {
			return nil, fmt.Errorf("no zero rate fits %s at %g, beside the shorter tenors of the curve %s; check that all are par yields in percent", tenor.Series, quotes[k], name)
		}
		c.Jacobian = append(c.Jacobian, c.slopes(k))
	}
	return c, nil
}

func bounded(zero float64) bool { return !(zero > LowestRate && zero < HighestRate) }

// OneYield tells whether the curve is a series that was named in place of one.
func (c *Curve) OneYield() bool { return len(c.Tenors) == 1 && c.Tenors[0].Series == c.Name }

// At gives the point so many years from now.
func (c *Curve) At(years float64) Point {
	upper := 0
	for upper < len(c.Tenors)-1 && c.Tenors[upper].Years < years {
		upper++
	}
	if upper == 0 || years >= c.Tenors[upper].Years {
		return Point{[2]int{upper, upper}, [2]float64{0, -years / 100}}
	}
	from, to := c.Tenors[upper-1].Years, c.Tenors[upper].Years
	share := (years - from) / (to - from)
	return Point{[2]int{upper - 1, upper}, [2]float64{-years / 100 * (1 - share), -years / 100 * share}}
}

// Discount is today's value of 1 that is paid so many years from now.
func (c *Curve) Discount(years float64) float64 { return special.Exp(c.At(years).LogDiscount(c.Zeros)) }

// par counts coupons back from the tenor, so the first period may be short. A zero yield is the coupon of one whole period at the tenor's own rate.
func (c *Curve) par(k int) (par Par) {
	years := c.Tenors[k].Years
	if years <= period {
		return Par{{Point{[2]int{k, k}, [2]float64{0, -period / 100}}, period}}
	}
	for ; years > 1e-9; years -= period {
		par = append(par, Payment{c.At(years), min(years, period)})
	}
	slices.Reverse(par)
	return par
}

// flow is what the i-th payment comes to at a quote, with the principal if it is the last.
func (par Par) flow(i int, quote float64) float64 {
	if i == len(par)-1 {
		return 1 + quote/100*par[i].Accrual
	}
	return quote / 100 * par[i].Accrual
}

// solve sets the k-th zero rate by Newton's method, which starts from the one that is there. The earlier ones must be right.
func (c *Curve) solve(k int, quote float64, zeros []float64) {
	const mostSteps, converged = 100, 1e-7 // The error after such a step is near its square.
	par, known, first := c.Pars[k], -1.0, 0
	for ; par[first].Tenors[1] < k; first++ {
		known += par.flow(first, quote) * special.Exp(par[first].LogDiscount(zeros))
	}
	zeros[k] = min(max(zeros[k], LowestRate), HighestRate)
	for range mostSteps {
		excess, slope, before := known, 0.0, zeros[k]
		for i := first; i < len(par); i++ {
			value := par.flow(i, quote) * special.Exp(par[i].LogDiscount(zeros))
			excess, slope = excess+value, slope+value*par[i].Weights[1]
		}
		// The price falls as the rate rises, but for negative coupons far from the root.
		step := math.Copysign(min(math.Abs(excess/slope), 10), excess)
		if zeros[k] = min(max(before+step, LowestRate), HighestRate); !(math.Abs(zeros[k]-before) > converged) {
			return
		}
	}
}

// slopes is the k-th row of the Jacobian, by which the par contract stays at par. It needs the earlier rows.
func (c *Curve) slopes(k int) []float64 {
	byZero, row := make([]float64, k+1), make([]float64, k+1)
	for i, pay := range c.Pars[k] {
		discount := special.Exp(pay.LogDiscount(c.Zeros))
		row[k] += pay.Accrual / 100 * discount
		for side, tenor := range pay.Tenors {
			byZero[tenor] += c.Pars[k].flow(i, c.Quotes[k]) * discount * pay.Weights[side]
		}
	}
	for j := range row {
		for i := j; i < k; i++ {
			row[j] += byZero[i] * c.Jacobian[i][j]
		}
		row[j] /= -byZero[k]
	}
	return row
}

// Move builds the curve again. It replaces the changes of the quotes by those of the zero rates, and tells whether all quotes could be met.
func (c *Curve) Move(changes []float64) (met bool) {
	var few [16]float64
	zeros, moved := few[:0], false
	met = true
	for k, zero := range c.Zeros {
		zeros = append(zeros, zero)
		if moved = moved || changes[k] != 0; !moved {
			continue
		}
		for j, slope := range c.Jacobian[k] {
			zeros[k] += slope * changes[j]
		}
		c.solve(k, c.Quotes[k]+changes[k], zeros)
		met = met && !bounded(zeros[k])
	}
	for k, zero := range zeros {
		changes[k] = zero - c.Zeros[k]
	}
	return met
}
