package structured

import (
	"cmp"
	"context"
	"slices"
	"sync"

	"gonum.org/v1/gonum/blas/blas64"
	"gonum.org/v1/gonum/floats"

	"gonum.org/v1/gonum/blas"

	"github.com/montevar/montevar/internal/model/ragged"
	"github.com/montevar/montevar/internal/num/cores"
	"github.com/montevar/montevar/internal/num/indices"
	"github.com/montevar/montevar/internal/num/stream"
)

// Correlations that are each from their pair's own days do not fit together. So the gaps are filled instead, by stochastic regression
// (Little and Rubin 2002, Statistical Analysis with Missing Data): a row gets what the factors and the longer rows
// of its block predict, plus its residual of another day. That keeps its variance, and a late twin stays a twin.

// A filler regresses rows on the factors.
type filler struct {
	table   *ragged.Table
	factors [][]float64 // uncorrelated, each with a mean square of 1 or 0
	// priors are the mean squared loadings on each factor. They keep a short history from loading on noise.
	priors    []float64
	loadings  [][]float64
	broad     int // the factors that the residuals have lost
	residuals *ragged.Table
	squares   []float64 // the residuals' sums of squares
	ones      []float64
	next      []int32   // leads through all days in a random cycle
	spare     sync.Pool // of regressions
}

// fillFromFactors alternates between finding the factors, and filling the gaps with what they predict.
func (e *Estimate) fillFromFactors(ctx context.Context) (*filler, error) {
	const rounds, steps = 2, 2
	t, equal := e.table, Equal(e.table.Days)
	f := &filler{table: t, loadings: make([][]float64, t.Rows()), residuals: t.Select(indices.All(t.Rows())), squares: make([]float64, t.Rows()), next: make([]int32, t.Days)}
	f.ones = slices.Repeat([]float64{1}, t.Days)
	f.spare.New = func() any { return new(regression) }
	cycle := stream.New(0, "gaps").Perm(t.Days)
	for k, day := range cycle {
		f.next[day] = int32(cycle[(k+1)%t.Days])
	}
	for round := range rounds {
		e.iterate(equal, steps)
		factors, products := e.factors(), general(t.Rows(), e.basis.Rows)
		f.factors, f.priors = rowsOf(factors), make([]float64, factors.Rows)
		orthonormalise(f.factors, equal)
		blas64.Gemm(blas.NoTrans, blas.Trans, 1/float64(t.Days), e.values(), factors, 0, products)
		f.loadings = rowsOf(products)
		for _, row := range f.loadings {
			for k, loading := range row {
				f.priors[k] += loading * loading / float64(t.Rows())
			}
		}
		f.broad = standingOut(f.priors)
		err := cores.Each(ctx, t.Rows(), func(i int) error {
			if len(t.Gaps[i]) > 0 {
				f.loadings[i] = f.regress(i, nil)
				f.predict(i, f.loadings[i], f.factors)
			}
			if round == rounds-1 {
				f.findResiduals(i)
				f.residuals.ClearGaps(i)
			}
			return nil
		})
		if err != nil {
			return nil, err
		}
	}
	return f, nil
}

// standingOut counts the first factors whose variances are over twice the last one's. It is at least 1.
func standingOut(variances []float64) int {
	n := 1
	for n < len(variances) && variances[n] > 2*variances[len(variances)-1] {
		n++
	}
	return n
}

// predict fills a row's gaps from some regressors.
func (f *filler) predict(i int, slopes []float64, regressors [][]float64) {
	row := f.table.Row(i)
	f.table.ClearGaps(i)
	for k, x := range regressors {
		for _, day := range f.table.Gaps[i] {
			row[day] += slopes[k] * x[day]
		}
	}
}

// findResiduals takes only the factors that stand out from a row. The later ones would blur the clusters, as each has parts of many.
func (f *filler) findResiduals(i int) {
	own := f.residuals.Row(i)
	less(own, f.table.Row(i), f.loadings[i], f.factors[:f.broad])
	f.squares[i] = floats.Dot(own, own)
}

// less sets dst to what some regressors leave of y.
func less(dst, y, slopes []float64, regressors [][]float64) {
	copy(dst, y)
	for k, x := range regressors {
		floats.AddScaled(dst, -slopes[k], x)
	}
}

// fillBlock takes the rows from the longest history down, so that each is predicted by rows that have no gaps left. But a
// longer row's gap may be a day that its twin has, so the rows that are close to another are then filled again from each other.
func (f *filler) fillBlock(rows []int) {
	const sweeps = 2
	t, rows := f.table, slices.Clone(rows)
	slices.SortStableFunc(rows, func(a, b int) int { return t.Count(b) - t.Count(a) })
	twins := map[int]bool{}
	for k, i := range rows {
		if twin := f.fillRow(i, rows[:k]); twin >= 0 {
			twins[i], twins[twin] = true, true
		}
	}
	for range sweeps {
		for k, i := range rows {
			if twins[i] {
				f.fillRow(i, slices.Concat(rows[:k], rows[k+1:]))
			}
		}
	}
	for _, i := range rows {
		t.Complete(i)
	}
}

// fillRow gives the other row that accounts for over half of this one's residual, or −1.
func (f *filler) fillRow(i int, others []int) (twin int) {
	t := f.table
	if len(t.Gaps[i]) == 0 || t.Count(i) == 0 {
		return -1
	}
	alike, twin := f.alike(i, others)
	alike = append(alike, f.ones) // A short history has a mean of its own.
	slopes, regressors := f.regress(i, alike), slices.Concat(f.factors, alike)
	f.predict(i, slopes, regressors)
	unexplained, lacks := make([]float64, t.Days), make([]bool, t.Days)
	less(unexplained, t.Row(i), slopes, regressors)
	for _, day := range t.Gaps[i] {
		lacks[day] = true
	}
	for _, day := range t.Gaps[i] {
		other := f.next[day] // Rows with the same gaps take the same days, and keep what they share.
		for lacks[other] {
			other = f.next[other]
		}
		t.Row(i)[day] += unexplained[other]
	}
	f.findResiduals(i)
	return twin
}

// alike gives the residuals of the rows that are closest to row i, and the sum of all, weighted by their slopes. Those are a few, or
// more if each accounts for a twentieth of it, as exchange rates do. After a twin come the few that are closest to what that leaves.
func (f *filler) alike(i int, rows []int) (regressors [][]float64, twin int) {
	const few, most = 3, 12
	if len(rows) == 0 {
		return nil, -1
	}
	f.residuals.ClearGaps(i)
	own, sum := f.residuals.Row(i), make([]float64, f.table.Days)
	total := floats.Dot(own, own) * float64(f.table.Count(i)) / float64(f.table.Days) // as the slopes are over all days
	slopes, order := f.slopes(own, rows)
	for k, j := range rows {
		floats.AddScaled(sum, slopes[k], f.residuals.Row(j))
	}
	explained := func(k int) float64 { return slopes[k] * slopes[k] * f.squares[rows[k]] / total }
	count := min(few, len(order))
	for count < min(most, len(order)) && explained(order[count]) > 0.05 {
		count++
	}
	chosen, twin := order[:count], -1
	if explained(order[0]) > 0.5 {
		twin = rows[order[0]]
		_, next := f.slopes(ragged.Remainder(own, f.residuals.Row(twin)), rows)
		chosen = append(chosen, next[:min(few, len(next))]...)
	}
	slices.Sort(chosen)
	for _, k := range slices.Compact(chosen) {
		regressors = append(regressors, f.residuals.Row(rows[k]))
	}
	return append(regressors, sum), twin
}

// slopes are those of y on each of some rows' residuals alone. order lists their places, from the one that accounts for most.
func (f *filler) slopes(y []float64, rows []int) (slopes []float64, order []int) {
	slopes, order = make([]float64, len(rows)), indices.All(len(rows))
	for k, j := range rows {
		if f.squares[j] > 0 {
			slopes[k] = floats.Dot(y, f.residuals.Row(j)) / f.squares[j]
		}
	}
	explained := func(k int) float64 { return slopes[k] * slopes[k] * f.squares[rows[k]] }
	slices.SortStableFunc(order, func(a, b int) int { return cmp.Compare(explained(b), explained(a)) })
	return slopes, order
}
