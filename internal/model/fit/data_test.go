package fit

import (
	"math"
	"os"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/montevar/montevar/internal/data/civil"
	"github.com/montevar/montevar/internal/data/market"
	"github.com/montevar/montevar/internal/data/portfolio"
	"github.com/montevar/montevar/internal/model/dist"
	"github.com/montevar/montevar/internal/model/vol"
	"github.com/montevar/montevar/internal/testutil/realdata"
)

// read returns the named series of a file, or all of them.
func read(t testing.TB, path string, names ...string) []*market.Series {
	t.Helper()
	prices, err := market.Read(path)
	if err != nil {
		t.Fatal(err)
	}
	if names == nil {
		names = prices.Names()
	}
	series, err := portfolio.Factors(portfolio.EqualWeights(names, 1), nil, prices)
	if err != nil {
		t.Fatal(err)
	}
	return series
}

// sample returns the series that the sample's portfolio holds.
func sample(t testing.TB) []*market.Series {
	return read(t, "../../../examples/prices.csv", "TOY_INDEX", "TOY_BANK", "TOY_TECH", "TOY_POWER", "TOY_CROWN", "TOY_OIL")
}

func TestSamplePortfolioFitsWithoutWarnings(t *testing.T) {
	for _, model := range []string{DefaultModel, "tsgarch-stable", "normal", "poisson"} {
		wantWarnings(t, fitted(t, Options{Model: model}, sample(t)...))
	}
}

func TestThinTradingIsPointedToAVolatilityModel(t *testing.T) {
	thin := read(t, "../../../examples/prices.csv", "TOY_THIN")
	for _, model := range []string{DefaultModel, "tsgarch-stable", "normal"} {
		m := fitted(t, Options{Model: model}, thin...)
		if len(m.Warnings) == 0 || !regexp.MustCompile(`^TOY_THIN: 2\d\d of its 1000 returns are zero.* --model tsgarch-gpd`).MatchString(m.Warnings[0]) {
			t.Errorf("%s has the warnings %q", model, m.Warnings)
		}
	}
	for _, model := range []string{"poisson", "binomial", "historical"} {
		wantWarnings(t, fitted(t, Options{Model: model}, thin...))
	}
}

// The expected values come from a plain SciPy fit of the same windows.
// The expected values are the tsgarch-stable rows of package risk's testdata/fits.json.
func TestStableVaRMatchesReference(t *testing.T) {
	for _, c := range []struct {
		file, asset, asOf    string
		logLik, var95, var99 float64
	}{
		{"indices.csv", "SPX", "2008-09-12", 3410.048, 0.02457954, 0.03948145},
		{"indices.csv", "IPC", "2008-09-12", 3007.373, 0.01740371, 0.02908835},
		{"stocks_mexico.csv", "CEMEXCPO", "2015-12-31", 2600.200, 0.03988648, 0.06969438},
	} {
		asOf, _ := civil.ParseDate(c.asOf)
		m := fitted(t, Options{Model: "tsgarch-stable", AsOf: asOf}, read(t, realdata.Path(t, "data/"+c.file), c.asset)...)
		wantWarnings(t, m)
		f := m.Factors[0]
		if !f.Fit.Converged || f.Fit.LogLik < c.logLik-0.01 {
			t.Errorf("%s: got %+v, want a log-likelihood of %v", c.asset, f.Fit, c.logLik)
		}
		distribution, _ := dist.New(dist.Spec(f.Law))
		for level, want := range map[float64]float64{0.95: c.var95, 0.99: c.var99} {
			got := -math.Expm1(f.Mean + f.Filter.Params["sigma"]*distribution.Quantile(1-level))
			if !(math.Abs(got/want-1) <= 0.005) {
				t.Errorf("%s: VaR at %v is %v, want %v", c.asset, level, got, want)
			}
		}
	}
}

func TestEveryRealSeriesFitsUnderEveryVolatilityModel(t *testing.T) {
	panel, thin := read(t, realdata.Path(t, "data/panel_sp500.csv")), read(t, realdata.Path(t, "data/thin_nepal.csv"))
	if len(panel) != 500 {
		t.Fatalf("the panel has %d series", len(panel))
	}
	distributions, rules := []string{"gpd"}, []market.Gaps{market.Span, market.Fill}
	if os.Getenv("MONTEVAR_LONG") != "" {
		distributions, rules = []string{"gpd", "gev", "pareto", "t", "skewt", "stable"}, append(rules, market.Skip)
	} else {
		panel = panel[:50]
	}
	for _, volatility := range vol.Kinds() {
		for _, distribution := range distributions {
			t.Run(volatility+"-"+distribution, func(t *testing.T) {
				t.Parallel()
				o := Options{Model: volatility + "-" + distribution}
				n := fallbacks(t, o, panel)
				t.Logf("%d of the panel's %d fits fell back", n, len(panel))
				if 100*n >= len(panel) {
					t.Error("that is 1% or more")
				}
				for _, o.Gaps = range rules {
					fallbacks(t, o, thin)
				}
			})
		}
	}
}

// fallbacks fits each series alone, and counts those whose volatility model or distribution fell back. A
// warning must name them.
func fallbacks(t *testing.T, o Options, series []*market.Series) (n int) {
	for _, s := range series {
		m := fitted(t, o, s)
		if m.Factors[0].Fit.Converged {
			continue
		}
		says := regexp.MustCompile(`fit failed|falls back`)
		if m.Factors[0].Fit.FellBack {
			says = regexp.MustCompile(m.Factors[0].Filter.Kind + " volatility model is used instead")
		}
		n++
		if !slices.ContainsFunc(m.Warnings, func(w string) bool {
			return strings.HasPrefix(w, s.Name+": ") && says.MatchString(w)
		}) {
			t.Errorf("%s fell back, with the warnings %q", s.Name, m.Warnings)
		}
	}
	return n
}

func BenchmarkPanel(b *testing.B) {
	series := read(b, realdata.Path(b, "data/panel_sp500.csv"))
	for b.Loop() {
		if _, _, err := Model(b.Context(), series, Options{}); err != nil {
			b.Fatal(err)
		}
	}
}
