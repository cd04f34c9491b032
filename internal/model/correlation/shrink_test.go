package correlation

import (
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/stat"

	"github.com/montevar/montevar/internal/num/stream"
)

// sectors returns series with a correlation of ⅔ within each of three sectors, and ⅓ between them.
func sectors(n, days int, quoted func(i, day int) bool) (series []Series[int32], truth [][]float64) {
	series, truth = market(1, n, days, quoted), identity(n)
	for i, s := range series {
		random, moves := stream.New(uint64(i%3), "sector"), make([]float64, days)
		for day := range moves {
			moves[day] = random.NormFloat64()
		}
		for k, day := range s.Days {
			s.Values[k] += moves[day] - 1
		}
		for j := range i {
			truth[i][j] = 1.0 / 3
			if i%3 == j%3 {
				truth[i][j] = 2.0 / 3
			}
		}
	}
	return series, truth
}

// ledoitWolf is (π − ρ)/γ/T for the constant-correlation target, term by term, on standardised series.
func ledoitWolf(series []Series[int32]) float64 {
	n, days := len(series), float64(len(series[0].Values))
	y := make([][]float64, n)
	for i, s := range series {
		mean, sd := stat.PopMeanStdDev(s.Values, nil)
		for _, v := range s.Values {
			y[i] = append(y[i], (v-mean)/sd)
		}
	}
	var mean, pi, rho, gamma float64
	for i := range n {
		for j := range i {
			mean += stat.Correlation(y[i], y[j], nil) / float64(n*(n-1)/2)
		}
	}
	for i := range n {
		for j := range n {
			s := stat.Correlation(y[i], y[j], nil)
			for t, a := range y[i] {
				b := y[j][t]
				deviation := a*b - s
				pi += deviation * deviation / days
				if i == j {
					rho += deviation * deviation / days
				} else {
					rho += mean / 2 * (a*a - 1 + b*b - 1) * deviation / days
				}
			}
			if i != j {
				gamma += (mean - s) * (mean - s)
			}
		}
	}
	return max(0, min((pi-rho)/gamma/days, 1))
}

func TestIntensityIsLedoitAndWolfs(t *testing.T) {
	few, _ := sectors(30, 80, always)
	many, _ := sectors(12, 900, always)
	for _, series := range [][]Series[int32]{few, many, market(1, 20, 100, always)} {
		e := pairwise(t, series)
		if got, want := Align(t.Context(), series).Intensity(e, e), ledoitWolf(series); !(math.Abs(got-want) <= 1e-10) {
			t.Errorf("%d series: got %v, want %v", len(series), got, want)
		}
	}
}

// Independent series have no spread but noise, however their days are weighed.
// Over 4950 pairs its standard error is 2%.
func TestNoiseAccountsForIndependentSeries(t *testing.T) {
	series := market(1, 100, 1000, func(i, day int) bool { return day >= 700*(i%2) })
	random := stream.New(1, "independent")
	for _, s := range series {
		for k := range s.Values {
			s.Values[k] = random.NormFloat64()
		}
	}
	p := Align(t.Context(), series)
	sample := pairwise(t, series)
	ewma, _ := p.EWMA(t.Context(), 0.98)
	sums, _ := p.Sums(5).Sample(t.Context())
	for name, e := range map[string]Estimate{"sample": sample, "ewma": ewma, "sums": sums} {
		if ratio := p.noise(sample) * e.sums.inverseEffective / e.dispersion(); !(math.Abs(ratio-1) <= 0.08) {
			t.Errorf("%s: the noise is %v of the spread", name, ratio)
		}
	}
}

func TestShrinkingAnEstimateOfFewDaysNearsTheTruth(t *testing.T) {
	series, truth := sectors(60, 500, func(i, day int) bool { return day >= 400*(i%2) })
	p := Align(t.Context(), series)
	sample := pairwise(t, series)
	ewma, _ := p.EWMA(t.Context(), 0.94)
	sums, _ := p.Sums(10).Sample(t.Context())
	for name, e := range map[string]Estimate{"ewma": ewma, "sums": sums} {
		loss := func(share float64) (sum float64) {
			for i, row := range p.Shrunk(e, share) {
				for j, r := range row[:i] {
					sum += (r - truth[i][j]) * (r - truth[i][j])
				}
			}
			return sum
		}
		if share := p.Intensity(sample, e); !(loss(share) < min(loss(0), loss(1))) {
			t.Errorf("%s: the squared error is %v at %v, against %v at 0 and %v at 1", name, loss(share), share, loss(0), loss(1))
		}
	}
}

func TestAConstantSeriesIsNotShrunk(t *testing.T) {
	series := market(1, 4, 200, always)
	clear(series[0].Values)
	e := pairwise(t, series)
	if c := Align(t.Context(), series).Shrunk(e, 1); !slices.Equal(c[1], []float64{0, 1, e.Mean, e.Mean}) {
		t.Errorf("got %v", c)
	}
}
