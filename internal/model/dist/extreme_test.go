package dist

import (
	"encoding/json"
	"math"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/montevar/montevar/internal/model/vol"
	"github.com/montevar/montevar/internal/num/optimize"
	"github.com/montevar/montevar/internal/testutil/realdata"
)

// logReturnsTo gives an asset's log returns up to a date.
func logReturnsTo(t testing.TB, rows [][]string, column int, asOf string) (returns []float64) {
	last := 0.0
	for _, row := range rows {
		if row[0] <= asOf && row[column] != "" {
			price := number(t, row[column])
			if last > 0 {
				returns = append(returns, math.Log(price/last))
			}
			last = price
		}
	}
	return returns
}

func realReturns(t testing.TB, file, asset, asOf string) []float64 {
	header, rows := readCSV(t, realdata.Path(t, "data/"+file))
	return logReturnsTo(t, rows, slices.Index(header, asset), asOf)
}

// By the closed forms: the GEV quantile is ((−ln p)^−ξ − 1)/ξ, and the GPD's is Scale·(p^−ξ − 1)/ξ.
func TestExtremeValueFormulas(t *testing.T) {
	near(t, GEV{0.25, 0, 1}.Quantile(0.99), 8.633243, 1e-6, "the GEV quantile")
	near(t, GEV{0.25, 0, 1}.CDF(8.633243), 0.99, 1e-8, "the GEV distribution function")
	near(t, GPD{0.5, 2}.Exceeded(0.01), 36, 1e-12, "the GPD quantile")
	near(t, GPD{-0.5, 1}.Survival(2.1), 0, 0, "the chance past the end")
	for _, xi := range []float64{0, 5e-324, -1e-13} {
		near(t, GPD{xi, 2}.Exceeded(0.01), 2*math.Log(100), 1e-11, "the GPD quantile at ξ = %v", xi)
		near(t, GEV{xi, 0, 1}.CDF(1), math.Exp(-1/math.E), 1e-12, "Gumbel's distribution at ξ = %v", xi)
	}
}

func TestExtremeLikelihoodDerivatives(t *testing.T) {
	const step = 1e-5
	for variables, maxima := range map[int]bool{2: false, 3: true} {
		e := extremeLikelihood{x: []float64{0.1, 0.5, 1.3, 4}, unit: 1.5, maxima: maxima}
		for _, xi := range []float64{-0.2, 0, 4e-4, 1.1} {
			at := optimize.Point{X: optimize.Vector{xi, 0.2, -0.1}}
			e.Evaluate(&at)
			for i := range variables {
				up, down := optimize.Point{X: at.X}, optimize.Point{X: at.X}
				up.X[i], down.X[i] = at.X[i]+step, at.X[i]-step
				e.Evaluate(&up)
				e.Evaluate(&down)
				near(t, at.Gradient[i], (up.Value-down.Value)/2/step, 1e-5, "gradient %d at ξ = %v", i, xi)
				for j := range i + 1 {
					near(t, at.Hessian[i][j], (up.Gradient[j]-down.Gradient[j])/2/step, 1e-4, "Hessian %d, %d at ξ = %v", i, j, xi)
				}
			}
		}
	}
}

// The expected values are from Nelder-Mead on SciPy's densities.
// testdata/README.md says how to remake the expected values.
func TestTailFitsOfRealSeries(t *testing.T) {
	var rows []struct {
		File, Asset, AsOf, Model string
		Lower                    map[string]float64
		VaR                      map[string]float64
	}
	data, err := os.ReadFile("testdata/tails.json")
	if err != nil || json.Unmarshal(data, &rows) != nil || len(rows) == 0 {
		t.Fatal("cannot read the expected fits", err)
	}
	for _, row := range rows {
		returns := realReturns(t, row.File, row.Asset, row.AsOf)
		volatilityKind, kind, _ := strings.Cut(row.Model, "-")
		volatility, err := vol.Fit(returns[len(returns)-1000:], vol.Options{Kind: volatilityKind})
		if err != nil {
			t.Fatal(err)
		}
		distribution := mustFit(t, kind, volatility.Z).Distribution
		for key, want := range row.Lower {
			near(t, distribution.Spec().Params["lower_"+key], want, 1e-4*max(1, want), "%s %s: %s", row.Asset, row.Model, key)
		}
		for level, want := range row.VaR {
			near(t, -math.Expm1(volatility.Mean+volatility.Model.Sigma*distribution.Quantile(1-number(t, level))), want, 1e-4*want, "%s %s: VaR", row.Asset, row.Model)
		}
	}
}

// Over many samples, (estimate − truth)/(standard error) has mean 0 and standard deviation 1.
func TestTailFitsRecoverParametersAndTheirErrors(t *testing.T) {
	const seeds, n = 100, 4000
	for _, c := range []struct {
		kind     *tailKind
		o        FitOptions
		exceeded func(p float64) float64
		want     []float64 // NaN where the truth depends on the sample
	}{
		{gpdTails, FitOptions{Tail: 0.25}, GPD{0, 2}.Exceeded, []float64{math.NaN(), 0, 2}},
		{gpdTails, FitOptions{Tail: 0.25}, GPD{1.2, 1e-6}.Exceeded, []float64{math.NaN(), 1.2, math.NaN()}},
		{gpdTails, FitOptions{Tail: 0.25}, GPD{-0.2, 1e6}.Exceeded, []float64{math.NaN(), -0.2, math.NaN()}},
		// The maximum of 4 GEV values is GEV, with the scale 4^ξ and the location (4^ξ − 1)/ξ.
		{gevTails, FitOptions{Block: 4}, GEV{0.25, 0, 1}.Quantile, []float64{math.NaN(), 0.25, 4 * (math.Sqrt2 - 1), math.Sqrt2}},
		{paretoTails, FitOptions{Tail: 0.25}, Pareto{3, 0.7}.Exceeded, []float64{3, 0.7}},
	} {
		scores := map[string][]float64{}
		for seed := range uint64(seeds) {
			c.o.Rolling = new(Rolling)
			fit, err := c.kind.fit(drawn(seed, n, c.exceeded), c.o)
			if err != nil {
				t.Fatal(c.kind.name, c.want, err)
			}
			for i, p := range c.kind.params {
				if !math.IsNaN(c.want[i]) {
					scores[p.Name] = append(scores[p.Name], (fit.values[i]-c.want[i])/fit.stdErr[i])
				}
			}
		}
		for name, s := range scores {
			mean, sd := moments(s)
			near(t, mean, 0, 4/math.Sqrt(seeds), "%s %v: the mean score of %s", c.kind.name, c.want, name)
			near(t, sd, 1, 4/math.Sqrt(2*seeds), "%s %v: the scores' deviation of %s", c.kind.name, c.want, name)
		}
	}
}

func TestEachTailIsFittedOnItsOwn(t *testing.T) {
	z := drawn(1, 1010, logistic)
	mirrored := make([]float64, len(z))
	for i, v := range z {
		mirrored[i] = -v
	}
	for _, kind := range splicedKinds {
		fit, mirror := mustFit(t, kind, z), mustFit(t, kind, mirrored)
		near(t, fit.Distribution.Quantile(0x1p-10), -mirror.Distribution.Quantile(1-0x1p-10), 0, "%s: the mirrored quantile", kind)
		if _, tested := fit.Tests["upper_tail"]; len(fit.StdErr) < 4 || tested != (kind == "pareto") {
			t.Errorf("%s has the standard errors %v and the tests %v", kind, fit.StdErr, fit.Tests)
		}
	}
	near(t, mustFit(t, "gev", z).Distribution.Quantile(0.01), mustFit(t, "gev", z[10:]).Distribution.Quantile(0.01), 0, "gev without the days before its first block")
}

func TestAdaptiveNarrowsAndExtrapolates(t *testing.T) {
	z, adaptive := drawn(1, 1000, logistic), families["adaptive"]
	copy(z[994:], []float64{-9, 0, 0, 0, 0, 0})
	if _, applies := adaptive.Rule(z, 0.95, FitOptions{}); applies {
		t.Error("the rule applies six days after a large move")
	}
	z[994], z[995] = 0, -9
	if _, applies := adaptive.Rule(z, 0.99, FitOptions{}); applies {
		t.Error("the rule applies at 99%")
	}
	o, applies := adaptive.Rule(z, 0.95, FitOptions{})
	if !applies {
		t.Fatal("the rule does not apply five days after a large move")
	}
	distribution, narrow := fitDistribution(t, "adaptive", z, o), fitDistribution(t, "gpd", z, FitOptions{Tail: 0.02}).Spec().Params
	u, xi, b := narrow["lower_threshold"], narrow["lower_xi"], narrow["lower_scale"]
	for _, p := range []float64{0.05, 0.03, 0.001} {
		near(t, -distribution.Quantile(p), u+b/xi*(math.Pow(p/0.02, -xi)-1), 1e-10, "the quantile at %v", p)
	}
	checkSpliced(t, distribution)
}

// The reference figures are for the IPC's standardised simple returns, gains and losses apart.
func TestCensoredParetoOfTheIPC(t *testing.T) {
	returns := realReturns(t, "indices.csv", "IPC", "2011-11-29")
	for i, r := range returns {
		returns[i] = math.Expm1(r)
	}
	mean, sd := moments(returns)
	for sign, want := range map[float64]struct {
		n                int
		alpha, theta, a2 float64
	}{1: {2513, 2.577, 0.621, 0.125}, -1: {2504, 2.877, 0.689, 0.094}} {
		var x []float64
		for _, r := range returns {
			if v := sign * (r - mean) / sd; v > 0 {
				x = append(x, v)
			}
		}
		fit, err := FitPareto(x, len(x)/10)
		if err != nil || len(x) != want.n {
			t.Fatalf("%d values: %v", len(x), err)
		}
		near(t, fit.Alpha, want.alpha, 5e-4, "α")
		near(t, fit.Theta, want.theta, 5e-4, "θ")
		near(t, fit.Test(1).Statistic, want.a2, 5e-4, "A²")
	}
}

func TestParetoTestHasItsSizeAndPower(t *testing.T) {
	const seeds = 100
	var p []float64
	for seed := range uint64(seeds) {
		fit, _ := FitPareto(drawn(seed, 100, Pareto{3, 2}.Exceeded), 20)
		p = append(p, fit.Test(seed).P)
	}
	mean, sd := moments(p) // uniform, if the distribution is right
	near(t, mean, 0.5, 4/math.Sqrt(12*seeds), "the mean p-value")
	near(t, sd, 1/math.Sqrt(12), 4/math.Sqrt(60*seeds), "the p-values' deviation")
	if fit, _ := FitPareto(drawn(1, 1000, func(p float64) float64 { return p }), 200); fit.Test(1).P > 0.01 {
		t.Errorf("a uniform tail passes: %v", fit.Test(1))
	}
}

func TestFitGPDMatchesTheTail(t *testing.T) {
	z := drawn(1, 1000, logistic)
	want := mustFit(t, "gpd", z)
	excesses, params := slices.Sorted(slices.Values(z))[900:], want.Distribution.Spec().Params
	for i := range excesses {
		excesses[i] -= params["upper_threshold"]
	}
	got, stdErr, err := FitGPD(excesses)
	if err != nil {
		t.Fatal(err)
	}
	near(t, got.Xi, params["upper_xi"], 1e-6, "ξ")
	near(t, stdErr.Scale, want.StdErr["upper_scale"], 1e-6, "the scale's standard error")
}

func TestTailsFitEveryRealSeries(t *testing.T) {
	stride := 50
	if os.Getenv("MONTEVAR_LONG") != "" {
		stride = 1
	}
	for file, stride := range map[string]int{"panel_sp500.csv": stride, "thin_nepal.csv": 1} {
		header, rows := readCSV(t, realdata.Path(t, "data/"+file))
		fits, fallbacks := 0, map[string]int{}
		for column := 1; column < len(header); column += stride {
			returns := logReturnsTo(t, rows, column, "9999")
			for _, volatilityKind := range []string{"constant", "ewma", "gjr"} {
				volatility, err := vol.Fit(returns[max(0, len(returns)-1000):], vol.Options{Kind: volatilityKind})
				if err != nil {
					t.Fatal(err)
				}
				fits++
				for _, kind := range splicedKinds {
					fit, err := families[kind].Fit(volatility.Z, FitOptions{})
					if err != nil {
						t.Fatal(err)
					}
					checkSpliced(t, fit.Distribution)
					if !fit.Converged {
						fallbacks[kind]++
						t.Log(header[column], volatilityKind, fit.Warnings)
					}
				}
			}
		}
		for kind, count := range fallbacks {
			if file == "panel_sp500.csv" && 100*count >= fits {
				t.Errorf("%s falls back in %d of %d fits", kind, count, fits)
			}
		}
	}
}
