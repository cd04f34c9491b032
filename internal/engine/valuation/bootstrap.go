package valuation

// A yield curve is built again on every path, as package curve builds it: tenor by tenor, by Newton's
// method. Each zero rate starts from the Jacobian times the quotes' changes, so one or two steps are the rule.

import (
	"cmp"
	"errors"
	"math"
	"slices"

	"github.com/montevar/montevar/internal/engine/kernel"
	"github.com/montevar/montevar/internal/instrument/curve"
	"github.com/montevar/montevar/internal/num/special"
)

// mostSteps ends the search where no zero rate meets a quote.
const mostSteps = 24

// A Bootstrap turns the changes of a curve's quotes into those of its zero rates.
type Bootstrap []Tenor

// The rows that a bootstrap works in. The growths of its discount factors follow, tenor by tenor.
const (
	workOnesRow = iota
	knownRow
	annuityRow
	slopeRow
	firstGrowthRow
)

// A Tenor finds one zero rate.
type Tenor struct {
	Par   kernel.Par    `json:"Par"`
	Quote int32         `json:"Quote"` // a row of factors
	Start []kernel.Term `json:"Start"` // of such rows
	// Discounts are the payments of all par bonds since the tenor before, in the zero rates. Maturity is the row of its own last.
	Discounts []kernel.Exponent `json:"Discounts"`
	Maturity  int32             `json:"Maturity"`
	// Known is the part of the annuity that earlier tenors settle, and Annuity the whole.
	Known        []kernel.Term `json:"Known"`
	Annuity      []kernel.Term `json:"Annuity"`
	AnnuitySlope []kernel.Term `json:"AnnuitySlope"`
}

func term(row int32, weight float64) kernel.Term {
	return kernel.Term{Row: row, Weight: float32(weight)}
}

// exponentAt is the change of a point's log discount factor, given the first row of the rates' changes.
func exponentAt(p curve.Point, rates int32) kernel.Exponent {
	return kernel.Exponent{term(rates+int32(p.Tenors[0]), p.Weights[0]), term(rates+int32(p.Tenors[1]), p.Weights[1])}
}

func newBootstrap(c *curve.Curve, rows factorRows) Bootstrap {
	b, growths, payments := make(Bootstrap, len(c.Tenors)), map[curve.Point]int32{}, slices.Concat(c.Pars...)
	slices.SortStableFunc(payments, func(a, b curve.Payment) int { return a.Tenors[1] - b.Tenors[1] })
	for _, pay := range payments {
		if t := &b[pay.Tenors[1]]; growths[pay.Point] == 0 {
			growths[pay.Point], t.Discounts = int32(firstGrowthRow+len(growths)), append(t.Discounts, exponentAt(pay.Point, 0))
		}
	}
	for k := range b {
		t := &b[k]
		for j, slope := range c.Jacobian[k] {
			t.Start = append(t.Start, term(rows[c.Tenors[j].Series], slope))
		}
		t.Quote = t.Start[k].Row
		t.setPar(c, k, growths)
	}
	return b
}

// setPar describes the k-th tenor's par bond. Its annuity is for a quote in percent.
func (t *Tenor) setPar(c *curve.Curve, k int, growths map[curve.Point]int32) {
	var annuity, annuitySlope, discount, duration float64
	for _, pay := range c.Pars[k] {
		t.Maturity, discount, duration = growths[pay.Point], special.Exp(pay.LogDiscount(c.Zeros)), -pay.Weights[1]
		coupon := pay.Accrual / 100 * discount
		if annuity += coupon; pay.Tenors[1] < k {
			t.Known = append(t.Known, term(t.Maturity, coupon))
			continue
		}
		t.Annuity, t.AnnuitySlope = append(t.Annuity, term(t.Maturity, coupon)), append(t.AnnuitySlope, term(t.Maturity, duration*coupon))
		annuitySlope += duration * coupon
	}
	t.Annuity, t.AnnuitySlope = append(t.Annuity, term(knownRow, 1), term(workOnesRow, annuity)), append(t.AnnuitySlope, term(workOnesRow, annuitySlope))
	t.Par = kernel.Par{
		Quote: float32(c.Quotes[k]), Discount: float32(discount), Less: float32(discount - 1), Slope: float32(duration * discount),
		Tolerance: float32(1e-9 + 3e-7*math.Abs(discount-1)), // what rounding leaves of today's
		MaxStep:   float32(1 / duration),                     // a factor of e in the discount
		Low:       float32(curve.LowestRate - c.Zeros[k]), High: float32(curve.HighestRate - c.Zeros[k]),
	}
}

// rows counts those that it works in.
func (b Bootstrap) rows() int {
	rows := firstGrowthRow
	for i := range b {
		rows += len(b[i].Discounts)
	}
	return rows
}

// check refuses a row that is none of its own, nor of so many factors.
func (b Bootstrap) check(factors int) (err error) {
	if len(b) > curve.MaxTenors {
		return errors.New("a curve has too many tenors")
	}
	for _, t := range b {
		err = cmp.Or(err, checkSums([][]kernel.Term{t.Start, {{Row: t.Quote}}}, factors), checkExponents(t.Discounts, len(b)),
			checkSums([][]kernel.Term{t.Known, t.Annuity, t.AnnuitySlope, {{Row: t.Maturity}}}, b.rows()))
	}
	return err
}

// run fills a row of zeros for each tenor. The first row of work must hold ones.
func (b Bootstrap) run(k *kernel.Kernel, zeros, factors, work []kernel.Row, unused *kernel.Flags) {
	growths := work[firstGrowthRow:]
	for i := range b {
		t := &b[i]
		k.Combine(&zeros[i], factors, t.Start)
		k.Combine(&work[knownRow], work, t.Known)
		rows := kernel.ParRows{Quote: &factors[t.Quote], Growth: &work[t.Maturity], Annuity: &work[annuityRow], AnnuitySlope: &work[slopeRow]}
		for steps := 0; ; steps++ {
			k.Grow(growths[:len(t.Discounts)], zeros, t.Discounts, unused)
			k.Combine(rows.Annuity, work, t.Annuity)
			k.Combine(rows.AnnuitySlope, work, t.AnnuitySlope)
			if steps == mostSteps || !k.StepToPar(&zeros[i], rows, &t.Par) {
				break
			}
		}
		growths = growths[len(t.Discounts):]
	}
}

// time is roughly the nanoseconds that it takes on one path.
func (b Bootstrap) time() (total float64) {
	const steps = 2.5
	for _, t := range b {
		total += perSummand*float64(len(t.Start)+len(t.Known)) + steps*(perStep+(perGrowth+2*perSummand)*float64(len(t.Discounts)))
	}
	return total
}
