package describe

import (
	"fmt"
	"math"
	"slices"
	"testing"

	"github.com/montevar/montevar/internal/data/civil"
	"github.com/montevar/montevar/internal/data/market"
	"github.com/montevar/montevar/internal/model/dist"
	"github.com/montevar/montevar/internal/model/fit"
	"github.com/montevar/montevar/internal/num/stream"
)

// normals have a standard deviation of 2%.
func normals(name string, n int) []float64 {
	random, x := stream.New(1, name), make([]float64, n)
	for i := range x {
		x[i] = 0.02 * random.NormFloat64()
	}
	return x
}

// Under its hypothesis each test rejects 5% of samples, within four standard errors.
// Those of joint normality are fitted to the sample, and so reject fewer.
func TestSizes(t *testing.T) {
	const samples, n = 1000, 1500
	rejected, nulls := map[string]float64{}, &paretoNulls{seed: 1}
	for i := range samples {
		x, y := normals(fmt.Sprint("x", i), n), normals(fmt.Sprint("y", i), n)
		z, _, _ := standardise(x)
		squares, powers := make([]float64, n), make([]float64, n)
		for t, v := range x {
			squares[t], powers[t], y[t] = v*v, 1/math.Cbrt(dist.Normal{}.CDF(v/0.02)), y[t]+v
		}
		tail, err := dist.FitPareto(powers, n/10)
		if err != nil {
			t.Fatal(err)
		}
		rho, _ := pearson(x[:200], y[:200])
		radius, angle := jointNormality(x[:200], y[:200], rho)
		for name, p := range map[string]float64{
			"jarque-bera": shapeOf(z, x).JarqueBera.P, "ljung-box": autocorrelationOf(x).LjungBox.P, "squares": autocorrelationOf(squares).LjungBox.P,
			"pareto, with a borrowed null": nulls.of(n, n/10).Test(tail).P, "radius": radius.P, "angle": angle.P,
		} {
			rejected[name] += 0
			if p < 0.05 {
				rejected[name] += 1.0 / samples
			}
		}
	}
	for name, share := range rejected {
		margin, cautious := 4*math.Sqrt(0.05*0.95/samples), name == "radius" || name == "angle"
		if share > 0.05+margin || share < 0.05-margin && !cautious {
			t.Errorf("%s rejects %.3f", name, share)
		}
	}
}

// The level of m days is exceeded on one day in m, though only half of the days are losses.
func TestReturnLevelsCountAllDays(t *testing.T) {
	const n = 20000
	var r market.Returns
	for i := range n / 2 { // the quantiles of P(|X| > x) = x⁻³
		x := 1 / math.Cbrt((float64(i)+0.5)/(n/2))
		r.Values, r.Absolute = append(r.Values, x, -x), true
	}
	losses, _ := paretoTails(r, civil.Calendar{}, &paretoNulls{})
	for _, level := range losses.ReturnLevels {
		if want := math.Cbrt(float64(level.Days) / 2); math.Abs(level.Move/want-1) > 0.005 {
			t.Errorf("the level of %d days is %v, want %v", level.Days, level.Move, want)
		}
	}
	if len(losses.ReturnLevels) != len(returnPeriods) {
		t.Errorf("got %v", losses.ReturnLevels)
	}
}

func TestSuggestions(t *testing.T) {
	changed := func(change func(x []float64, t int) float64) *market.Series {
		x := normals("suggest", 900)
		for t := 1; t < len(x); t++ {
			x[t] = change(x, t)
		}
		return compounded("A", x)
	}
	plain := changed(func(x []float64, t int) float64 { return x[t] })
	outlier := normals("wild", 900)
	outlier[400] = -0.5
	holed := compounded("A", normals("holed", 600))
	for i := range 300 {
		holed.Missing = append(holed.Missing, holed.Dates[301+i])
		holed.Dates[301+i] += 300
	}
	for _, c := range []struct {
		want   string
		series *market.Series
		o      Options
	}{
		{"", plain, Options{To: 100}},
		{"", compounded("A", make([]float64, 900)), Options{}},
		{"ewma-t", plain, Options{To: 101}},
		{"gjr-gpd", plain, Options{}},
		{"gjr-gpd", holed, Options{}},
		{"garch-t", plain, Options{Absolute: []string{"A"}}},
		{"garch-t", changed(func(x []float64, t int) float64 { return x[t] / 4 }), Options{}},
		{"gjr-gpd", changed(func(x []float64, t int) float64 { return x[t] * (0.15 - 40*min(x[t-1], 0)) }), Options{}},
		{"tsgarch-gpd", changed(func(x []float64, t int) float64 { return x[t] * float64(t%2) }), Options{}},
		{"tsgarch-gpd", changed(func(x []float64, t int) float64 { return x[t] * float64(t%2) }), Options{Absolute: []string{"A"}}},
		{"historical", changed(func(x []float64, t int) float64 { return x[t] * float64(t%4/3) }), Options{}},
		{"tsgarch-stable", compounded("A", outlier), Options{}},
	} {
		if got := described(t, c.o, c.series).Series[0].Suggestion; got.Model != c.want || got.Reason == "" {
			t.Errorf("got %+v, want %q", got, c.want)
		}
	}
}

func TestPicturesOfTheNormalDistribution(t *testing.T) {
	distribution, x := Candidate{dist.Normal{}, 3, 2}, make([]float64, 10000)
	for i := range x {
		x[i] = distribution.Quantile((float64(i) + 0.5) / float64(len(x)))
	}
	if expected, observed := distribution.QQ(x); !slices.Equal(expected, observed) || observed[0] != x[0] || len(observed) > 400 {
		t.Errorf("the QQ plot has %d points, or is not straight", len(observed))
	}
	edges, bars := Histogram(x)
	middles, curve := distribution.Density(edges)
	for i := 1; i < len(bars)-1; i++ { // the end bins are cut
		want := math.Exp(-(middles[i]-3)*(middles[i]-3)/8) / math.Sqrt(8*math.Pi)
		if math.Abs(bars[i]-want) > 1e-3 || math.Abs(curve[i]-want) > 1e-3 {
			t.Errorf("at %v the bar is %v and the curve %v, want %v", middles[i], bars[i], curve[i], want)
		}
	}
}

func TestNeighboursKeepGroupsTogether(t *testing.T) {
	matrix := make([][]float64, 30)
	for i := range matrix {
		for j := range matrix {
			matrix[i] = append(matrix[i], map[bool]float64{true: 0.8, false: 0.2}[i%3 == j%3])
		}
	}
	order := Neighbours(matrix)
	if groups := slices.CompactFunc(slices.Clone(order), func(a, b int) bool { return a%3 == b%3 }); len(groups) != 3 || len(order) != 30 {
		t.Errorf("got %v", order)
	}
}

// 2.326… is Φ⁻¹(0.99).
func TestFittedSigmasAreTheVolatilityModels(t *testing.T) {
	x := normals("fitted", 400)
	x[250] = 0
	f, err := OfFit(compounded("A", x), fit.Options{Model: "riskmetrics", Window: 300, AsOf: 401})
	if err != nil {
		t.Fatal(err)
	}
	bounds, variance := f.Bounds(0.01), dot(x[100:], x[100:])/300
	for day, r := range append(x[100:], 0) {
		if want := -2.3263478740408408 * math.Sqrt(variance); math.Abs(bounds[day]/want-1) > 1e-9 {
			t.Fatalf("day %d has the bound %v, want %v", day, bounds[day], want)
		}
		variance = 0.94*variance + 0.06*r*r
	}
	if f.Window.Quotes != 301 {
		t.Errorf("the window has %d quotes", f.Window.Quotes)
	}
}
