package structured

import (
	"context"
	"math"
	"reflect"
	"runtime"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"
	"pgregory.net/rapid"

	"github.com/montevar/montevar/internal/model/correlation"
	"github.com/montevar/montevar/internal/model/ragged"
	"github.com/montevar/montevar/internal/num/indices"
	"github.com/montevar/montevar/internal/num/stream"
	"github.com/montevar/montevar/internal/testutil/stocks"
)

type fataler interface {
	Helper()
	Fatalf(string, ...any)
}

func estimate(t fataler, series []correlation.Series[int32], weights func(int) []float64) *Estimate {
	ctx := context.Background()
	e, err := NewEstimate(ctx, ragged.NewTable(ctx, series, true), Options{Weights: weights, Importance: slices.Repeat([]float64{1}, len(series))})
	if err != nil {
		t.Fatalf("%v", err)
	}
	return e
}

// checkValid demands a matrix that needs no repair, and whose Cholesky factors and variances agree with its entries.
func checkValid(t fataler, m Matrix) [][]float64 {
	t.Helper()
	if err := m.Check(); err != nil {
		t.Fatalf("%v", err)
	}
	x, all := m.Index(), indices.All(len(m.Loadings))
	c := x.Submatrix(all)
	blocks, order, change := x.Cholesky()
	if change > 0 {
		t.Fatalf("it was repaired by %g", change)
	}
	var rows [][]float64 // over all draws
	for _, lower := range blocks {
		before := len(rows)
		for _, row := range lower {
			rows = append(rows, slices.Concat(row[:m.Factors()], make([]float64, before), row[m.Factors():], make([]float64, len(all)-len(rows)-1)))
		}
	}
	quadratic, weights := 0.0, make([]float64, len(all))
	for i := range weights {
		weights[i] = math.Sin(float64(1 + i))
	}
	for a, i := range order {
		for b, j := range order {
			if quadratic += weights[i] * c[i][j] * weights[j]; math.Abs(floats.Dot(rows[a], rows[b])-c[i][j]) > 3e-4 {
				t.Fatalf("rows %d and %d are drawn with the correlation %g, not %g", i, j, floats.Dot(rows[a], rows[b]), c[i][j])
			}
		}
	}
	if got := x.Variance(all, weights); math.Abs(got-quadratic) > 1e-9*float64(len(all)) {
		t.Fatalf("a variance of %g, want %g", got, quadratic)
	}
	return c
}

// oddSeries are short, stale, constant, sparse, or copies of others.
func oddSeries(t *rapid.T) []correlation.Series[int32] {
	n, random := rapid.IntRange(2, 130).Draw(t, "series"), stream.New(rapid.Uint64().Draw(t, "seed"), "odd")
	series, market := make([]correlation.Series[int32], n), make([]float64, 260)
	for day := range market {
		market[day] = random.NormFloat64()
	}
	copies := rapid.SampledFrom([]float64{0.1, 1}).Draw(t, "copies")
	for i := range series {
		if i > 0 && random.Float64() < copies {
			series[i] = series[random.Intn(i)]
			continue
		}
		from, holidays, noise := random.Intn(3)*80, []float64{0, 0.02, 0.5}[random.Intn(3)], []float64{1, 1, 1, 1e-3, 0}[random.Intn(5)]
		beta := float64(random.Intn(3) - 1)
		for day := from; day < min(from+100+random.Intn(2)*160, len(market)); day++ {
			if day == from || random.Float64() >= holidays {
				series[i].Days, series[i].Values = append(series[i].Days, int32(day)), append(series[i].Values, beta*market[day]+noise*random.NormFloat64())
			}
		}
	}
	return series
}

func TestAnyEstimateIsValidAndStaysSo(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		series := oddSeries(t)
		e, n := estimate(t, series, Equal), len(series)
		m := e.Matrix()
		before := checkValid(t, m)

		x := make([]float64, n)
		for i := range x {
			x[i] = []float64{math.NaN(), -3, 0.5}[i%3]
		}
		e.Advance(x, 0.05, 0.9)
		later := checkValid(t, e.Matrix())

		if pushed := checkValid(t, m.Toward(0.3, slices.Repeat([]float64{1}, n))); math.Abs(pushed[0][n-1]-0.7*before[0][n-1]-0.3) > 1e-9 {
			t.Fatalf("%g was pushed to %g", before[0][n-1], pushed[0][n-1])
		}
		if i := rapid.IntRange(1, n-1).Draw(t, "other"); math.Abs(before[0][i]) < 0.99 && n < 60 {
			set, err := m.Set(context.Background(), []correlation.Entry{{I: 0, J: i, Value: -0.5}})
			if err != nil || math.Abs(checkValid(t, set)[0][i]+0.5) > 1e-6 {
				t.Fatalf("a correlation was set to %g; %v", set.Index().At(0, i), err)
			}
		}
		if half := indices.All(n)[:n/2]; n < 60 {
			embedded, err := m.Embed(context.Background(), half, e.Matrix().Index().Select(half))
			if err != nil {
				t.Fatal(err)
			}
			for _, b := range m.Blocks {
				i, j, want := b.Rows[0], b.Rows[1], before
				if j < n/2 {
					want = later
				}
				if got := embedded.Index().At(i, j); (i < n/2) == (j < n/2) && math.Abs(got-want[i][j]) > 1e-6 {
					t.Fatalf("rows %d and %d of %d have the correlation %g, want %g", i, j, n, got, want[i][j])
				}
			}
			checkValid(t, embedded)
		}
	})
}

func returnsOf(m stocks.Market) []correlation.Series[int32] {
	series := make([]correlation.Series[int32], m.Stocks)
	for i, closes := range m.Closes() {
		last := math.NaN()
		for day, price := range closes {
			if r := math.Log(price / last); !math.IsNaN(r) {
				series[i].Days, series[i].Values = append(series[i].Days, int32(day)), append(series[i].Values, r)
			}
			if !math.IsNaN(price) {
				last = price
			}
		}
	}
	return series
}

func TestBlocksHaveTheWeightedSampleCorrelation(t *testing.T) {
	const n, days = 150, 300
	series, columns := returnsOf(stocks.Market{Stocks: n, Days: days + 1}), mat.NewDense(days, n, nil)
	for i, s := range series {
		columns.SetCol(i, s.Values)
	}
	var want mat.SymDense
	stat.CorrelationMatrix(&want, columns, nil)
	e := estimate(t, series, Equal)
	compare := func(when string) {
		blocks := e.Matrix().Blocks
		if len(blocks) == 0 {
			t.Fatal("there is no block to compare")
		}
		for _, b := range blocks {
			for k, i := range b.Rows {
				if got := b.Matrix[0][k]; math.Abs(got-want.At(b.Rows[0], i)) > 1e-9 {
					t.Fatalf("%s: %g, want %g", when, got, want.At(b.Rows[0], i))
				}
			}
		}
	}
	compare("at first")

	// One step of DCC from Q = C is (1 − a)·C + a·xxᵀ.
	const a = 0.1
	x := slices.Clone(series[0].Values[:n])
	floats.Scale(100, x)
	e.Advance(x, a, 0.8)
	for i := range n {
		for j := range i {
			want.SetSym(i, j, ((1-a)*want.At(i, j)+a*x[i]*x[j])/math.Sqrt((1-a+a*x[i]*x[i])*(1-a+a*x[j]*x[j])))
		}
	}
	compare("a day later")
}

// The industries are each too small to be a factor. A standard deviation from 1,000 days has an error of 2.2%.
func TestBetsKeepTheirRiskInARaggedMarket(t *testing.T) {
	market := stocks.Market{Stocks: 2000, Days: 1001, Late: 0.3, Holidays: 0.02, Calm: true}
	series := returnsOf(market)
	x := estimate(t, series, Equal).Matrix().Index()
	check := func(name string, tolerance float64, weight func(i int) float64) {
		var rows []int
		var weights []float64
		for i := range series {
			if w := weight(i); w != 0 {
				rows, weights = append(rows, i), append(weights, w*math.Sqrt(market.Covariance(i, i)))
			}
		}
		want := 0.0
		for _, i := range rows {
			for _, j := range rows {
				want += weight(i) * market.Covariance(i, j) * weight(j)
			}
		}
		if ratio := math.Sqrt(x.Variance(rows, weights) / want); math.Abs(ratio-1) > tolerance {
			t.Errorf("%s has %.3f times its standard deviation", name, ratio)
		}
	}
	bet := func(of func(int) int, long, short int) func(int) float64 {
		return func(i int) float64 { return map[int]float64{long: 1, short: -1}[of(i)] }
	}
	check("the market", 0.09, func(int) float64 { return 1 })
	check("the late listings", 0.09, func(i int) float64 { return float64(1 - min(len(series[i].Days)/600, 1)) })
	for k := range 5 {
		check("a bet on sectors", 0.09, bet(stocks.Sector, k, 9-k))
		check("a bet on industries", 0.09, bet(stocks.Industry, k, 10+k))
	}
	for i := 99; i < market.Stocks; i += 100 {
		check("a pair of share classes", 0.35, bet(func(i int) int { return i }, i, i-1)) // The shortest share 150 days.
	}
}

func TestTheEstimateIsTheSameOnAnyNumberOfCores(t *testing.T) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(1))
	series := returnsOf(stocks.Market{Stocks: 400, Days: 300, Late: 0.3, Holidays: 0.02})
	series[0], series[399] = series[399], series[0]
	alone := estimate(t, series, Equal)
	if i := slices.IndexFunc(alone.table.Gaps, func(gaps []int32) bool { return gaps != nil }); i >= 0 {
		t.Errorf("row %d still has gaps", i)
	}
	runtime.GOMAXPROCS(8)
	if !reflect.DeepEqual(estimate(t, series, Equal).Matrix(), alone.Matrix()) {
		t.Error("eight cores give another matrix than one")
	}
}

// Loadings of 0.9 leave two series a correlation of at least 0.81 − 0.19.
func TestRepairGivesWhatIsDrawn(t *testing.T) {
	m, change := Matrix{[][]float64{{0.9}, {0.9}}, []Block{{[]int{0, 1}, [][]float64{{1, -0.95}, {-0.95, 1}}}}}.Index().Repair()
	if c := checkValid(t, m); math.Abs(c[0][1]-0.62) > 1e-6 || math.Abs(change-1.57) > 1e-6 {
		t.Errorf("a change of %g, to %g", change, c[0][1])
	}
}

func TestACurrencyTriangleWithHolidaysIsRiskless(t *testing.T) {
	series, random := returnsOf(stocks.Market{Stocks: 200, Days: 500}), stream.New(1, "rates")
	rates := make([]correlation.Series[int32], 7) // Six against the dollar, and the cross rate of the last two.
	for day := range int32(500) {
		dollar, moves := random.NormFloat64(), make([]float64, len(rates))
		for i := range moves {
			moves[i] = dollar + random.NormFloat64()
		}
		moves[6] = moves[4] - moves[5]
		for i := 0; i < len(rates) && day%25 != 22; i++ {
			rates[i].Days, rates[i].Values = append(rates[i].Days, day), append(rates[i].Values, moves[i])
		}
	}
	x := estimate(t, append(rates, series...), Equal).Matrix().Index()
	sd := func(i int) float64 { return stat.StdDev(rates[i].Values, nil) }
	// The days that are filled move each rate's standard deviation by about 1%.
	if left := math.Sqrt(x.Variance([]int{4, 5, 6}, []float64{sd(4), -sd(5), -sd(6)})); left > 0.04*sd(4) {
		t.Errorf("the triangle has %.3f of a leg's risk", left/sd(4))
	}
}
