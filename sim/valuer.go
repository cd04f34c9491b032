package sim

import "github.com/montevar/montevar/internal/kernel"

// curvesAtOnce keeps the rows at work in the first-level cache.
const curvesAtOnce = 16

// A valuer carries out a plan's revaluation on kernel.Lanes paths.
type valuer struct {
	*Plan
	kernel *kernel.Kernel
	// gains begins with sums, which the caller fills.
	gains, sums []kernel.Row
	rates       []kernel.Row // e^fx of each currency
	work        []kernel.Row // curvesAtOnce rows, and their total
	clipped     kernel.Flags
}

// newValuer leaves room for that many rows after sums, which are free until revaluing begins.
func (p *Plan) newValuer(k *kernel.Kernel, room int) *valuer {
	g := p.program
	n := len(g.Filters)
	gains := kernel.NewRows(max(g.grownRows()+len(g.Baskets), n+room))
	return &valuer{
		Plan: p, kernel: k, gains: gains, sums: gains[:n],
		rates: kernel.NewRows(len(g.Currencies)), work: kernel.NewRows(curvesAtOnce + 1),
	}
}

// grow fills the exponents' rows of gains, and the rates.
func (v *valuer) grow() {
	g := v.program
	v.kernel.Grow(v.gains[len(v.sums):g.grownRows()], v.sums, g.Exponents, &v.clipped)
	for i, row := range g.Currencies {
		for lane, growth := range &v.gains[row] {
			v.rates[i][lane] = 1 + growth
		}
	}
}

// curves gives the curves from first on, as many as fit and short of end, without their weights.
func (v *valuer) curves(tables []kernel.Table, first, end int) []kernel.Row {
	curves := v.program.Curves[first:min(first+curvesAtOnce, end)]
	rows := v.work[:len(curves)]
	for i := range curves {
		rows[i] = v.gains[curves[i].Row]
	}
	v.kernel.Lookup(rows, tables[first:][:len(rows)])
	for i := range curves {
		if currency := curves[i].Currency; currency > 0 {
			v.kernel.Scale(rows[i:i+1], &v.rates[currency-1])
		}
	}
	return rows
}

// revalue fills all the rows of gains from sums, with the curves' tables of that day.
func (v *valuer) revalue(tables []kernel.Table) {
	v.grow()
	g, total := v.program, &v.work[curvesAtOnce]
	terms := [curvesAtOnce + 1]kernel.Term{{Row: curvesAtOnce, Weight: 1}}
	for i, basket := range g.Baskets {
		*total = kernel.Row{}
		for first := basket[0]; first < basket[1]; first += curvesAtOnce {
			n := len(v.curves(tables, first, basket[1]))
			for j := range n {
				terms[1+j] = kernel.Term{Row: int32(j), Weight: g.Curves[first+j].Weight}
			}
			v.kernel.Combine(total, v.work, terms[:1+n])
		}
		v.gains[g.grownRows()+i] = *total
	}
}

// loss is a book's loss on each path, in the plan's unit. The valuer's next work overwrites it.
func (v *valuer) loss(of book) *kernel.Row {
	v.kernel.Combine(&v.work[0], v.gains, of.Loss)
	return &v.work[0]
}
