package fit

import (
	"math"
	"testing"

	"github.com/montevar/montevar/internal/dist"
	"github.com/montevar/montevar/internal/market"
	"github.com/montevar/montevar/internal/portfolio"
	"github.com/montevar/montevar/internal/realdata"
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
	series, err := portfolio.Factors(portfolio.EqualWeights(names, 1), prices)
	if err != nil {
		t.Fatal(err)
	}
	return series
}

func sample(t testing.TB) []*market.Series { return read(t, "../../examples/prices.csv") }

func TestSampleFitsWithoutWarnings(t *testing.T) {
	for _, model := range []string{DefaultModel, "normal", "poisson"} {
		wantWarnings(t, fitted(t, Options{Model: model}, sample(t)...))
	}
}

// The expected values come from a plain SciPy fit of the same windows.
func TestStableVaRMatchesReference(t *testing.T) {
	for _, c := range []struct {
		file, asset, asOf    string
		logLik, var95, var99 float64
	}{
		{"indices.csv", "SPX", "2008-09-12", 3410.048, 0.02457954, 0.03948145},
		{"indices.csv", "IPC", "2008-09-12", 3007.373, 0.01740371, 0.02908835},
		{"stocks_mexico.csv", "CEMEXCPO", "2015-12-31", 2600.200, 0.03988648, 0.06969438},
	} {
		asOf, _ := market.ParseDate(c.asOf)
		m := fitted(t, Options{Model: "tsgarch-stable", AsOf: asOf}, read(t, realdata.Path(t, "data/"+c.file), c.asset)...)
		wantWarnings(t, m)
		f := m.Factors[0]
		if !f.Fit.Converged || f.Fit.LogLik < c.logLik-0.01 {
			t.Errorf("%s: got %+v, want a log-likelihood of %v", c.asset, f.Fit, c.logLik)
		}
		law, _ := dist.New(dist.Spec(f.Law))
		for level, want := range map[float64]float64{0.95: c.var95, 0.99: c.var99} {
			got := -math.Expm1(f.Mean + f.Filter.Params["sigma"]*law.Quantile(1-level))
			if !(math.Abs(got/want-1) <= 0.005) {
				t.Errorf("%s: VaR at %v is %v, want %v", c.asset, level, got, want)
			}
		}
	}
}

func BenchmarkPanel(b *testing.B) {
	series := read(b, realdata.Path(b, "data/panel_sp500.csv"))
	for b.Loop() {
		if _, err := Model(b.Context(), series, Options{}); err != nil {
			b.Fatal(err)
		}
	}
}
