package correlation

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/montevar/montevar/internal/num/optimize"
	"github.com/montevar/montevar/internal/num/stream"
)

// dynamic draws n series from Engle's recursion about a correlation of 0.4, and gives the next day's matrix too.
func dynamic(seed uint64, n, days int, a, b float64) (series []Series[int32], next [][]float64) {
	random, series := stream.New(seed, "dcc"), make([]Series[int32], n)
	target, q, next := identity(n), identity(n), identity(n)
	for i := range n {
		for j := range i {
			target[i][j], target[j][i], q[i][j], q[j][i], next[i][j], next[j][i] = 0.4, 0.4, 0.4, 0.4, 0.4, 0.4
		}
	}
	for day := range days {
		lower, _ := Cholesky(next)
		draws, x := make([]float64, n), make([]float64, n)
		for i := range x {
			draws[i] = random.NormFloat64()
			x[i] = floats.Dot(lower[i], draws[:i+1])
			series[i].Days, series[i].Values = append(series[i].Days, int32(day)), append(series[i].Values, x[i])
		}
		for i := range n * n {
			q[i/n][i%n] = (1-a-b)*target[i/n][i%n] + a*x[i/n]*x[i%n] + b*q[i/n][i%n]
		}
		for i := range n * n {
			next[i/n][i%n] = q[i/n][i%n] / math.Sqrt(q[i/n][i/n]*q[i%n][i%n])
		}
	}
	return series, next
}

func sampleOf(t *testing.T, p *Panel) Estimate {
	e, err := p.Sample(t.Context())
	if err != nil {
		t.Fatal(err)
	}
	return e
}

// The mean of several fits lies within four of its standard errors of the truth, with 3% more for the bias of a finite window.
func TestDCCParametersAreRecovered(t *testing.T) {
	const runs = 8
	for _, want := range [][2]float64{{0.02, 0.96}, {0.06, 0.9}} {
		var sums, squares [2]float64
		for seed := range uint64(runs) {
			series, _ := dynamic(seed, 6, 3000, want[0], want[1])
			p := Align(t.Context(), series)
			a, b := p.FitDCC(sampleOf(t, p), nil)
			for k, miss := range []float64{a - want[0], b - want[1]} {
				sums[k], squares[k] = sums[k]+miss/runs, squares[k]+miss*miss/runs
			}
		}
		for k, size := range []float64{want[0], 1 - want[1]} {
			if standardError := math.Sqrt((squares[k] - sums[k]*sums[k]) / (runs - 1)); math.Abs(sums[k]) > 4*standardError+0.03*size || standardError > size/10 {
				t.Errorf("%g is missed by %g ± %g", want[k], sums[k], standardError)
			}
		}
	}
}

func TestFixedCorrelationsBarelyMove(t *testing.T) {
	series, _ := dynamic(1, 12, 2000, 0, 0)
	p := Align(t.Context(), series)
	if a, _ := p.FitDCC(sampleOf(t, p), nil); a > 0.01 { // One pair's standard error is at most 0.016, and there are 66.
		t.Errorf("a is %g", a)
	}
}

// The matrices differ only as the sample's moments differ from the true ones, by some 1/√days.
func TestDCCFollowsTheRecursion(t *testing.T) {
	const days, later = 20_000, 30
	series, want := dynamic(1, 4, days+later, 0.05, 0.93)
	window := make([]Series[int32], len(series))
	for i, s := range series {
		window[i] = Series[int32]{s.Days[:days], s.Values[:days]}
	}
	target := [][]float64{{1, 0.4, 0.4, 0.4}, {0.4, 1, 0.4, 0.4}, {0.4, 0.4, 1, 0.4}, {0.4, 0.4, 0.4, 1}}
	d, err := Align(t.Context(), window).DCC(t.Context(), 0.05, 0.93, target)
	if err != nil {
		t.Fatal(err)
	}
	for day := days; day < days+later; day++ {
		d.Advance([]float64{series[0].Values[day], series[1].Values[day], series[2].Values[day], series[3].Values[day]})
		d.Advance([]float64{math.NaN(), math.NaN(), math.NaN(), math.NaN()}) // a day on which nothing trades
	}
	for i, row := range d.Matrix() {
		if !floats.EqualApprox(row, want[i], 1/math.Sqrt(days)) {
			t.Errorf("row %d is %v, want %v", i, row, want[i])
		}
	}
}

func TestDCCGradientMatchesDifferences(t *testing.T) {
	series, _ := dynamic(1, 3, 500, 0.03, 0.9)
	series[1] = Series[int32]{series[1].Days[100:], series[1].Values[100:]}
	p := Align(t.Context(), series)
	l := p.pairLikelihood(sampleOf(t, p), []int{0, 1, 2})
	at := func(a, b float64) (p optimize.Point) {
		p.X = optimize.Vector{a, b}
		l.Evaluate(&p)
		return p
	}
	const a, b, h = 0.05, 0.85, 1e-6
	got, want := at(a, b).Gradient, []float64{(at(a+h, b).Value - at(a-h, b).Value) / (2 * h), (at(a, b+h).Value - at(a, b-h).Value) / (2 * h)}
	if !floats.EqualApprox(got[:2], want, 1e-5) {
		t.Errorf("the gradient is %v, want %v", got[:2], want)
	}
}
