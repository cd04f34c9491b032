package sim

import (
	"bytes"
	"encoding/json"
	"math"
	"os"
	"reflect"
	"strings"
	"testing"

	"github.com/montevar/montevar/internal/num/special"
)

// commonSample has a common factor, an autoregression, and a series that two others span.
func commonSample() *Model { return must(ParseModel(must(os.ReadFile("testdata/model-v2.json")))) }

var commonPositions = []Position{
	{Asset: "BANK", Book: "stocks", Value: 1e6},
	{Asset: "TECH", Book: "stocks", Value: 5e5},
	{Asset: "TECH", Book: "stocks", Type: "put", Quantity: 1000, Maturity: 0.5, Strike: 170, Vol: 30},
	{Asset: "FUND", Book: "other", Value: 1e6},
	{Asset: "RATIO", Book: "other", Value: -2e5},
}

// spread is an absolute factor, in which a position is linear.
func spread(name string, sigma float64) Factor {
	f := normalFactor(name, sigma)
	f.Absolute, f.MaxMove = true, 1000
	return f
}

// linear is A = 2F + a and B = −F + b, with the standard deviations 3, 1 and 2, and a correlation of 0.5 between F and a.
// So A has the variance 36 + 1 + 6, B has 9 + 4, and their covariance is −18 − 1.5. Their own entries say otherwise.
func linear() *Model {
	m := pair(spread("A", 10), spread("B", 20), 0)
	m.Common = &Common{
		Factors: []Factor{spread("F", 3)},
		Series:  []Member{{"A", params{"F": 2}, new(spread("", 1))}, {"B", params{"F": -1}, new(spread("", 2))}},
		Copula:  &Copula{Kind: "gaussian", Correlation: [][]float64{{1, 0.5, 0}, {0.5, 1, 0}, {0, 0, 1}}},
	}
	return m
}

func TestCommonFactorsGiveTheCovarianceOfTheirLoadings(t *testing.T) {
	if got, want := must(linear().Covariance()), [][]float64{{43, -19.5}, {-19.5, 13}}; !reflect.DeepEqual(got, want) {
		t.Errorf("the covariance is %v, want %v", got, want)
	}
	positions, sd := []Position{{Asset: "A", Quantity: 1}, {Asset: "B", Quantity: 3}}, math.Sqrt(5*(43+9*13-6*19.5))
	for level, o := range map[float64]Options{0.99: {Contributions: 0.99}, 0.9999: {Importance: 0.9999}} {
		o.Paths, o.Horizon, o.Seed = 200_000, 5, 1
		r := simulate(t, linear(), positions, o, level)
		z := special.NormalQuantile(level)
		withinFourErrors(t, "VaR", r.Risk[0].VaR, r.Risk[0].VaRInterval, z*sd)
		if (r.Importance != nil) != (o.Importance > 0) || !reflect.DeepEqual(r.CommonFactors, []Group{{"F", params{"A": 2, "B": -1}}}) {
			t.Errorf("got %v and %v", r.Importance, r.CommonFactors)
		}
		// A's share of ES is its share of the variance. Given the loss, A's has the standard deviation 14, over 2,000 paths.
		if share := (43 - 3*19.5) / 43; o.Contributions > 0 && math.Abs(r.Contributions[0].ES-share*r.Risk[0].ES) > 4*14/math.Sqrt(2000) {
			t.Errorf("A contributes %g of %g, want the share %g", r.Contributions[0].ES, r.Risk[0].ES, share)
		}
	}
}

func TestASeriesAloneKeepsItsOwnModel(t *testing.T) {
	o, held := Options{Paths: 1000, Horizon: 3, Seed: 1}, []Position{{Asset: "A", Quantity: 1}}
	if got, want := simulate(t, linear(), held, o), simulate(t, single(spread("A", 10)), held, o); got.Digest != want.Digest || got.CommonFactors != nil {
		t.Errorf("got %+v, want %+v", got, want)
	}
}

func TestASpannedSeriesHasNoRiskOfItsOwn(t *testing.T) {
	// RATIO, converted by BANK, is TECH.
	hedge := []Position{{Asset: "TECH", Value: 1e6}, {Asset: "RATIO", FX: "BANK", Value: -1e6}}
	if r := simulate(t, commonSample(), hedge, Options{Paths: 10_000, Horizon: 20, Seed: 1}, 0.99); r.MaxLoss > 1 {
		t.Errorf("the worst loss is %g", r.MaxLoss)
	}
}

func TestCommonFactorsGiveOneAnswer(t *testing.T) {
	o := Options{Paths: 3000, Horizon: 6, Seed: 1, Horizons: []int{1, 4}, Drawdown: true}
	plan, sent := must(Compile(t.Context(), commonSample(), commonPositions, o)), new(Plan)
	if err := sent.UnmarshalBinary(must(plan.MarshalBinary())); err != nil {
		t.Fatal(err)
	}
	want := simulate(t, commonSample(), commonPositions, o, 0.99)
	for _, kernel := range Kernels() {
		tally := must(sent.Run(t.Context(), 1001, 1999, RunOptions{kernel}))
		if err := tally.Merge(must(plan.Run(t.Context(), 0, 1001, RunOptions{}))); err != nil {
			t.Fatal(err)
		}
		if got := must(plan.Result(tally, []float64{0.99})); !reflect.DeepEqual(got, want) {
			t.Errorf("%s gives %+v, want %+v", kernel, got, want)
		}
	}
	for _, h := range want.Horizons {
		if alone := simulate(t, commonSample(), commonPositions, Options{Paths: 3000, Horizon: h.Horizon, Seed: 1}, 0.99); alone.Risk[0] != h.Risk[0] {
			t.Errorf("day %d has %v, and on its own %v", h.Horizon, h.Risk, alone.Risk)
		}
	}
}

func TestReplayedReturnsAreTheSeriesOwn(t *testing.T) {
	held := []Position{{Asset: "BANK", Value: 1}, {Asset: "FUND", Value: 2}, {Asset: "RATIO", Value: 3}, {Asset: "TECH", Value: 4}}
	// RATIO is moved apart from its legs.
	shock := params{"BANK": -0.2, "FUND": 0.01, "RATIO": 0, "TECH": -0.1}
	plan := must(Compile(t.Context(), commonSample(), held, Options{Paths: 100, Horizon: 4, Seed: 1, Shock: shock}))
	for path, err := range plan.Replay(t.Context(), 0, 100, ReplayOptions{Returns: true}) {
		loss := 0.0
		for i, p := range held {
			sum := 0.0
			for day := range 4 {
				sum += float64(path.Returns[4*day+i])
			}
			loss -= p.Value * math.Expm1(sum)
			if first := float64(path.Returns[i]); math.Abs(first-shock[p.Asset]) > 1e-7 {
				t.Fatalf("%s begins with %g", p.Asset, first)
			}
		}
		if second := path.Returns[4:]; err != nil || math.Abs(path.Loss-loss) > 1e-5 || math.Abs(float64(second[2]-second[3]+second[0])) > 1e-7 {
			t.Fatalf("%v: the loss is %g, and %v give %g", err, path.Loss, path.Returns, loss)
		}
	}
}

// With σ' = |ε|, a shock in proportion to the loadings is all the common factor's, and leaves the residuals no volatility.
func TestAShockReachesTheCommonFactorsVolatility(t *testing.T) {
	m := linear()
	for _, f := range []*Factor{&m.Common.Factors[0], m.Common.Series[0].Residual, m.Common.Series[1].Residual} {
		f.Filter = &Filter{"tsgarch", params{"omega": 0, "alpha": 1, "beta": 0, "sigma": 1}}
	}
	held := []Position{{Asset: "A", Quantity: 1}, {Asset: "B", Quantity: 1}}
	r := simulate(t, m, held, Options{Paths: 100_000, Horizon: 2, Seed: 1, Shock: params{"A": -14, "B": 7}}, 0.99).Risk[0]
	withinFourErrors(t, "VaR", r.VaR, r.VaRInterval, 7+7*special.NormalQuantile(0.99))
}

func TestACompilerForgetsWhatHasChanged(t *testing.T) {
	m, o := commonSample(), Options{Paths: 100, Horizon: 2, Seed: 1}
	var c Compiler
	for name, change := range map[string]func(){
		"nothing":        func() {},
		"a volatility":   func() { m.Common.Factors[0].Filter.Params["sigma"] *= 2 },
		"a distribution": func() { m.Common.Series[0].Residual.Law.Params["nu"]++ },
		"a sample":       func() { m.Factors[2].Law.Sample[0]-- },
		"the copula":     func() { m.Common.Copula.Nu++ },
	} {
		must(c.Compile(t.Context(), m, commonPositions, o))
		change()
		got, want := must(c.Compile(t.Context(), m, commonPositions, o)), must(Compile(t.Context(), m, commonPositions, o))
		if !bytes.Equal(must(got.MarshalBinary()), must(want.MarshalBinary())) {
			t.Errorf("after a change of %s the plans differ", name)
		}
	}
}

func TestMalformedCommonFactors(t *testing.T) {
	good := string(must(os.ReadFile("testdata/model-v2.json")))
	if m := commonSample(); !reflect.DeepEqual(must(ParseModel(must(json.Marshal(m)))), m) {
		t.Error("the sample does not survive writing")
	}
	for _, c := range []struct{ old, new, want string }{
		{`"first-day"`, `"first"`, `"drift" is "first"; write first-day`},
		{`"first-day"`, `"0.07"`, `percent sign`},
		{`"phi": 0.4`, `"phi": 1`, `"phi" is 1`},
		{`"name": "market"`, `"name": "BANK"`, `no other factor or series has`},
		{`{"market": 0.9}`, `{"markte": 0.9}`, `did you mean "market"?`},
		{`{"market": 0.9}`, `{}`, `needs "loadings"`},
		{`{"market": 0.9}`, `{"market": 1e300}`, `the limit is`},
		{`{"market": 0.9}`, `{"RATIO": 0.9}`, `leads back to it`},
		{`"TECH": 1, "BANK": -1`, `"RATIO": 1`, `leads back to it`},
		{`"name": "RATIO", "loadings"`, `"name": "RATE", "loadings"`, `none of the model's factors`},
		{`"name": "RATIO", "loadings"`, `"name": "TECH", "loadings"`, `listed twice`},
		{`"nu": 4`, `"nu": 1`, `under "common": the residual of "TECH"`},
		{`, [0.1, 0, 0, 1]]`, `]`, `under "common": the copula's "correlation" has 3 rows`},
	} {
		_, err := ParseModel([]byte(strings.Replace(good, c.old, c.new, 1)))
		wantError(t, err, c.want)
	}
}

func TestAnEditOfTheSeriesOwnEntriesCounts(t *testing.T) {
	o := Options{Paths: 1000, Horizon: 2, Seed: 1}
	for name, c := range map[string]struct {
		edit    func(m *Model)
		dropped bool
	}{
		"a member's volatility": {func(m *Model) { m.Factors[0].Filter.Params["sigma"] *= 2 }, true},
		"a correlation":         {func(m *Model) { m.Copula.Correlation[0][1], m.Copula.Correlation[1][0] = 0.5, 0.5 }, true},
		"a price":               {func(m *Model) { m.Factors[1].Price++ }, false},
		"another's volatility":  {func(m *Model) { m.Factors[2].Filter.Params["sigma"] *= 2 }, false},
		"a loading":             {func(m *Model) { m.Common.Series[0].Loadings["market"]++ }, false},
	} {
		m, plain := commonSample(), commonSample()
		m.Common.Checksum = m.Checksum()
		c.edit(m)
		c.edit(plain)
		if c.dropped {
			plain.Common = nil
		}
		want := simulate(t, plain, commonPositions, o).Digest
		for _, m := range []*Model{m, must(ParseModel(must(json.Marshal(m))))} {
			if r := simulate(t, m, commonPositions, o); r.Digest != want || warns(r, "were edited") != c.dropped {
				t.Errorf("after an edit of %s the digest is %s, want %s; the warnings are %q", name, r.Digest, want, r.Warnings)
			}
		}
	}
}
