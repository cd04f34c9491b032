package dist

import (
	"math"
	"reflect"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/montevar/montevar/internal/num/special"
	"github.com/montevar/montevar/internal/num/stream"
)

var splicedKinds = []string{"gpd", "gev", "pareto"}

// drawn returns n seeded draws by a quantile function.
func drawn(seed uint64, n int, quantile func(p float64) float64) []float64 {
	random, z := stream.New(seed, "drawn"), make([]float64, n)
	for i := range z {
		z[i] = quantile(random.Float64())
	}
	return z
}

func logistic(p float64) float64 { return math.Log(p / (1 - p)) }

func warned(fit Fitted, text string) bool {
	return slices.ContainsFunc(fit.Warnings.Strings(), func(w string) bool { return strings.Contains(w, text) })
}

// checkSpliced tests that a distribution's quantile is finite, never decreases, inverts the CDF and
// survives its Spec.
func checkSpliced(t rapid.TB, distribution Distribution) {
	t.Helper()
	again, err := New(distribution.Spec())
	if err != nil || !reflect.DeepEqual(again.Spec(), distribution.Spec()) || again.Scale() != distribution.Scale() || !(distribution.Scale() > 0) {
		t.Fatalf("%v does not come back: %v", distribution.Spec().Params, err)
	}
	grid := []float64{1e-12, 1 - 1e-12}
	for i := 1.0; i < 200; i++ {
		grid = append(grid, i/200)
	}
	for _, p := range distribution.Breaks() {
		grid = append(grid, p-1e-9, p, p+1e-9)
	}
	slices.Sort(grid)
	last := math.Inf(-1)
	for _, p := range grid {
		q := distribution.Quantile(p)
		slack := 1e-9 * max(math.Abs(q), distribution.Scale())
		if !(q >= last-1e-3*slack) || q != again.Quantile(p) || !(distribution.CDF(q-slack) <= p+1e-12 && p-1e-12 <= distribution.CDF(q+slack)) {
			t.Fatalf("%v: Quantile(%v) = %v after %v, where the CDF is %v", distribution.Spec().Params, p, q, last, distribution.CDF(q))
		}
		last = q
	}
}

func TestAnySampleGivesASoundDistribution(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		zeros := rapid.SampledFrom([]float64{0, 0.3, 0.85, 0.98, 1}).Draw(t, "zeros")
		tick := rapid.SampledFrom([]float64{1e-9, 0.3, 2}).Draw(t, "tick")
		shift := rapid.SampledFrom([]float64{0, -0.01, 5}).Draw(t, "shift")
		z := drawn(rapid.Uint64().Draw(t, "seed"), rapid.SampledFrom([]int{1, 7, 100, 333, 1000}).Draw(t, "n"), func(p float64) float64 {
			if math.Abs(2*p-1) < zeros {
				return shift
			}
			return shift + tick*math.Round(logistic(p)/tick)
		})
		o := FitOptions{Tail: rapid.SampledFrom([]float64{0, 0.001, 0.02, 0.25, 0.499}).Draw(t, "tail"), Block: rapid.IntRange(0, 30).Draw(t, "block")}
		for _, kind := range append(splicedKinds, "empirical") {
			fit, err := families[kind].Fit(z, o)
			if err != nil || !fit.Converged && !warned(fit, "falls back to empirical") {
				t.Fatalf("%s: %v, %v", kind, err, fit.Warnings)
			}
			checkSpliced(t, fit.Distribution)
		}
	})
}

func TestEmpiricalQuantileIsAnObservation(t *testing.T) {
	z := make([]float64, 1000)
	for i := range z {
		z[i] = float64(1000 - i)
	}
	distribution := mustFit(t, "empirical", z).Distribution
	level := 0.95 // a variable, so that 1 − level is rounded
	for p, want := range map[float64]float64{1e-12: 1, 1 - level: 50, 0.0501: 51, 0.07: 70, 0.99: 990, 0.9995: 1000} {
		near(t, distribution.Quantile(p), want, 0, "Quantile(%v)", p)
	}
	if !slices.IsSorted(distribution.Spec().Sample) {
		t.Error("the sample is not stored sorted")
	}
}

func TestTheFormulaHoldsOnTheBoundary(t *testing.T) {
	distribution := parseDistribution(t, "pareto sample=1000 lower_tail=0.05 lower_alpha=2 lower_theta=1 upper_tail=0.05 upper_alpha=2 upper_theta=0.25")
	level := 0.95
	near(t, distribution.Quantile(1-level), -math.Sqrt(20), 1e-12, "the lower boundary")
	near(t, distribution.Quantile(level), math.Sqrt(20)/4, 1e-12, "the upper boundary")
	near(t, distribution.Quantile(0.0501), special.NormalQuantile(0.0505), 1e-12, "the body")
	near(t, distribution.Quantile(0.94), math.Sqrt(20)/4, 1e-12, "the body, clamped")
}

func TestHandEditsAreRefusedByName(t *testing.T) {
	const lower = " upper_tail=0 lower_tail=0.1 lower_scale=1 "
	for text, want := range map[string]string{
		"empirical": `the key "sample" is missing`,
		"gpd" + lower + "lower_xi=0 lower_threshold=1":                      `the key "sample" is missing`,
		"gpd sample=5" + lower + "lower_xi=0 lower_threshold=1":             `"lower_tail" is 0.1, which holds none of the 5 values`,
		"gpd sample=99" + lower + "lower_xi=0 lower_threshold=-1":           `the lower tail begins at z = 1.09`,
		"gpd sample=99" + lower + "lower_xi=-1 lower_threshold=1":           `"lower_xi" is -1, but must be above -1`,
		"gpd sample=99" + lower + "lower_xi=0":                              `the key "lower_threshold" is missing`,
		"gpd sample=99" + lower + "lower_xi=0 lower_threshold=1 upper_xi=0": `"upper_xi" has no effect while "upper_tail" is 0`,
		"pareto sample=99 lower_tail=0.6":                                   `"lower_tail" is 0.6, but must be at most`,
		"adaptive sample=99 lower_tail=0 upper_tail=0":                      "use gpd",
	} {
		if _, err := New(parseSpec(t, text)); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want %s", text, err, want)
		}
	}
	if _, err := New(Spec{Kind: "empirical", Sample: []float64{1, math.NaN()}}); err == nil || !strings.Contains(err.Error(), "value 2") {
		t.Errorf("a sample with NaN: got %v", err)
	}
	for want, o := range map[string]FitOptions{"--tail is 0.5": {Tail: 0.5}, "--tail is -1": {Tail: -1}, "--block is -1": {Block: -1}} {
		if _, err := families["gev"].Fit([]float64{1}, o); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %s", err, want)
		}
	}
}

func TestAwkwardTailsAreNamed(t *testing.T) {
	// The upper tail has these excesses over 3, and the lower is ordinary.
	withExcesses := func(k int, exceeded func(p float64) float64) []float64 {
		z := drawn(1, 10*k, func(p float64) float64 { return logistic(0.9 * p) })
		for i := range k {
			z[10*i] = 3 + exceeded((float64(i)+0.5)/float64(k))
		}
		z[1] = 3
		return z
	}
	equal := func(float64) float64 { return 1 }
	thin := make([]float64, 500)
	copy(thin, drawn(1, 10, logistic))
	for name, c := range map[string]struct {
		z         []float64
		kinds     []string
		warning   string
		converged bool
	}{
		"five equal excesses": {withExcesses(5, equal), splicedKinds, "a fit needs 10", false},
		"many equal excesses": {withExcesses(100, equal), splicedKinds, "the upper tail has no", false},
		"uniform excesses":    {withExcesses(100, func(p float64) float64 { return p }), []string{"gpd"}, "abruptly", false},
		"ξ = −0.7":            {withExcesses(100, GPD{-0.7, 1}.Exceeded), []string{"gpd"}, "upper tail ends abruptly", true},
		"ξ = 1.2":             {withExcesses(100, GPD{1.2, 3}.Exceeded), []string{"gpd", "pareto"}, "it has no mean", true},
		"ξ = 3":               {withExcesses(100, GPD{3, 1}.Exceeded), []string{"gpd", "pareto"}, "the upper tail has no", false},
		"490 zeros in 500":    {thin, splicedKinds, "falls back to empirical", false},
		"a constant":          {slices.Repeat([]float64{0.5}, 500), splicedKinds, "falls back to empirical", false},
		"five blocks":         {drawn(1, 100, logistic), []string{"gev"}, "a fit needs 10 blocks, and there are 5", false},
		"a short window":      {drawn(1, 300, logistic), []string{"pareto"}, "only 15 values", true},
	} {
		for _, kind := range c.kinds {
			fit := mustFit(t, kind, c.z)
			if fit.Converged != c.converged || !warned(fit, c.warning) {
				t.Errorf("%s, %s: converged is %v, with the warnings %q", name, kind, fit.Converged, fit.Warnings)
			}
			if !c.converged && !warned(fit, "the lower tail has no") && fit.Distribution.Spec().Params["lower_tail"] == 0 {
				t.Errorf("%s, %s: the lower tail fell with the upper", name, kind)
			}
			checkSpliced(t, fit.Distribution)
		}
	}
}

func TestAnAtomSurvives(t *testing.T) {
	z := drawn(1, 1000, func(p float64) float64 { return min(0, math.Log(p/0.07)) - min(0, math.Log((1-p)/0.07)) })
	for _, kind := range append(splicedKinds, "empirical") {
		distribution := mustFit(t, kind, z).Distribution
		for _, p := range []float64{0.101, 0.5, 0.899} {
			near(t, distribution.Quantile(p), 0, 0, "%s: Quantile(%v)", kind, p)
		}
	}
	fit := mustFit(t, "gpd", z)
	if falls := fit.Distribution.CDF(-1e-300); !fit.Converged || !warned(fit, "equal at its threshold") || fit.Distribution.Quantile(0.09) != 0 ||
		falls != mustFit(t, "empirical", z).Distribution.CDF(-1e-300) {
		t.Errorf("gpd gives falls the probability %v, with the warnings %q", falls, fit.Warnings)
	}
}

func BenchmarkTailFit(b *testing.B) {
	z := drawn(1, 5000, logistic)
	for _, kind := range splicedKinds {
		b.Run(kind, func(b *testing.B) {
			b.ReportAllocs()
			for day := 0; b.Loop(); day = (day + 1) % 4000 {
				fit, _ := families[kind].Fit(z[day:day+1000], FitOptions{})
				fit.Distribution.Quantile(0.01)
			}
		})
	}
}

func TestARollingFitAgreesWithOneFromScratch(t *testing.T) {
	random, z, rolling := stream.New(1, "rolling"), make([]float64, 1200), new(Rolling)
	for i := range z {
		z[i] = random.NormFloat64() * math.Exp(random.NormFloat64()/3)
	}
	z[1100] = -40 // which the last estimate does not expect
	for day := range 200 {
		warm, _ := gpdTails.fitBoth(z[day:][:1000], FitOptions{Rolling: rolling})
		cold, _ := gpdTails.fitBoth(z[day:][:1000], FitOptions{})
		for _, p := range []float64{0.01, 0.99} {
			near(t, warm.Distribution.Quantile(p)/cold.Distribution.Quantile(p), 1, 2e-4, "window %d at %g", day, p)
		}
	}
}
