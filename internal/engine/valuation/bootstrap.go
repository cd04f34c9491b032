package valuation

// A yield curve is built again on every path. The zero rates z start from the Jacobian J times the quotes'
// changes, and each correction adds J·(the quotes − the par yields that z implies). Par yields are nearly
// linear in z, so each correction shrinks the error by about the curve's duration times the move.

import (
	"errors"
	"math"
	"slices"

	"github.com/montevar/montevar/internal/engine/kernel"
	"github.com/montevar/montevar/internal/instrument/curve"
	"github.com/montevar/montevar/internal/num/special"
)

const corrections = 2

// A Bootstrap turns the changes of a curve's quotes into those of its zero rates. All but Discounts have an entry for each tenor.
// Its terms name rows of its own: see [bootstrapRows].
type Bootstrap struct {
	Quotes []int32 `json:"Quotes"` // rows of factors
	// Discounts are the changes of the log discount factors of the par contracts' payments.
	Discounts []kernel.Exponent `json:"Discounts"`
	// A par yield is Repaid over Annuities: 100·(1 − the last discount factor) / Σ accrual·discount.
	Repaid    [][]kernel.Term `json:"Repaid"`
	Annuities [][]kernel.Term `json:"Annuities"`
	// Residuals are the quotes less those par yields, and Zeros the zero rates' changes once they are corrected for them.
	Residuals [][]kernel.Term `json:"Residuals"`
	Zeros     [][]kernel.Term `json:"Zeros"`
	// Bounds are the least and the greatest change of each zero rate.
	Bounds [][2]float32 `json:"Bounds"`

	clips []kernel.Table // laid out by prepare
}

// bootstrapRows are the first of each kind of row that a bootstrap works in. Row 0 holds ones.
type bootstrapRows struct{ zeros, quotes, residuals, annuities, growths int32 }

func rowsFor(tenors int) bootstrapRows {
	n := int32(tenors)
	return bootstrapRows{1, 1 + n, 1 + 2*n, 1 + 3*n, 1 + 4*n}
}

func (b *Bootstrap) rows() int { return int(rowsFor(len(b.Quotes)).growths) + len(b.Discounts) }

func term(row int32, weight float64) kernel.Term {
	return kernel.Term{Row: row, Weight: float32(weight)}
}

// exponentAt is the change of a point's log discount factor, given the first row of the rates' changes.
func exponentAt(p curve.Point, rates int32) kernel.Exponent {
	return kernel.Exponent{term(rates+int32(p.Tenors[0]), p.Weights[0]), term(rates+int32(p.Tenors[1]), p.Weights[1])}
}

func newBootstrap(c *curve.Curve, quotes []int32) Bootstrap {
	b, at, growths := Bootstrap{Quotes: quotes}, rowsFor(len(quotes)), map[curve.Point]int32{}
	for k, par := range c.Pars {
		var annuity, repaid []kernel.Term
		today := 0.0
		for _, pay := range par {
			if growths[pay.Point] == 0 {
				growths[pay.Point] = at.growths + int32(len(b.Discounts))
				b.Discounts = append(b.Discounts, exponentAt(pay.Point, at.zeros))
			}
			row, discount := growths[pay.Point], special.Exp(pay.LogDiscount(c.Zeros))
			annuity, today = append(annuity, term(row, pay.Accrual*discount)), today+pay.Accrual*discount
			repaid = []kernel.Term{term(row, -100*discount), term(0, 100*(1-discount))}
		}
		own := int32(k)
		zero := []kernel.Term{term(at.zeros+own, 1)}
		for j, slope := range c.Jacobian[k] {
			zero = append(zero, term(at.residuals+int32(j), slope))
		}
		b.Repaid, b.Annuities, b.Zeros = append(b.Repaid, repaid), append(b.Annuities, append(annuity, term(0, today))), append(b.Zeros, zero)
		// Today's quote is rounded as the kernel's par yield is, so that no move leaves no residual.
		quote := repaid[1].Weight / float32(today)
		b.Residuals = append(b.Residuals, []kernel.Term{{Row: 0, Weight: quote}, term(at.residuals+own, -1), term(at.quotes+own, 1)})
		b.Bounds = append(b.Bounds, [2]float32{float32(curve.LowestRate - c.Zeros[k]), float32(curve.HighestRate - c.Zeros[k])})
	}
	return b
}

// prepare checks the bootstrap, which is of so many factors.
func (b *Bootstrap) prepare(factors int) error {
	n, sums := len(b.Quotes), [][][]kernel.Term{b.Repaid, b.Annuities, b.Residuals, b.Zeros}
	if n == 0 || n > curve.MaxTenors || len(b.Bounds) != n || slices.ContainsFunc(sums, func(s [][]kernel.Term) bool { return len(s) != n }) ||
		slices.ContainsFunc(b.Quotes, func(row int32) bool { return !kernel.HasRow(row, factors) }) {
		return errors.New("a curve's tenors do not match, or name a missing factor")
	}
	b.clips = nil
	for _, bounds := range b.Bounds {
		low, high := bounds[0], bounds[1]
		b.clips = append(b.clips, kernel.NewTable([]kernel.Piece{
			{From: -math.MaxFloat32, Coefficients: [kernel.Degree + 1]float32{low}},
			{From: low, Coefficients: [kernel.Degree + 1]float32{0, 1}},
			{From: high, Coefficients: [kernel.Degree + 1]float32{high}},
		}))
	}
	return errors.Join(checkSums(slices.Concat(sums...), b.rows()), checkExponents(b.Discounts, b.rows()))
}

// run gives the changes of the zero rates, which are among the rows of work. Its first row must hold ones.
func (b *Bootstrap) run(k *kernel.Kernel, factors, work []kernel.Row, unused *kernel.Flags) []kernel.Row {
	n, at := len(b.Quotes), rowsFor(len(b.Quotes))
	zeros, residuals, annuities := work[at.zeros:][:n], work[at.residuals:][:n], work[at.annuities:][:n]
	for i, row := range b.Quotes {
		zeros[i], residuals[i], work[int(at.quotes)+i] = kernel.Row{}, factors[row], factors[row]
	}
	for correction := 0; ; correction++ {
		combineEach(k, zeros, work, b.Zeros)
		if k.Lookup(zeros, b.clips); correction == corrections {
			return zeros
		}
		k.Grow(work[at.growths:][:len(b.Discounts)], work, b.Discounts, unused)
		combineEach(k, residuals, work, b.Repaid)
		combineEach(k, annuities, work, b.Annuities)
		k.Divide(residuals, annuities)
		combineEach(k, residuals, work, b.Residuals)
	}
}

func combineEach(k *kernel.Kernel, dst, rows []kernel.Row, sums [][]kernel.Term) {
	for i, terms := range sums {
		k.Combine(&dst[i], rows, terms)
	}
}

// time is roughly the nanoseconds that it takes on one path.
func (b *Bootstrap) time() float64 {
	terms := 0
	for _, sum := range slices.Concat(b.Repaid, b.Annuities, b.Residuals, b.Zeros) {
		terms += len(sum)
	}
	return corrections * (perGrowth*float64(len(b.Discounts)) + perSummand*float64(terms) + perProfile*float64(len(b.Quotes)))
}
