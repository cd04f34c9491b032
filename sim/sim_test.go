package sim

import (
	"bytes"
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"math"
	"reflect"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/montevar/montevar/internal/engine"
	"github.com/montevar/montevar/internal/engine/kernel"
)

func TestOneDigest(t *testing.T) {
	const paths = 1003
	o := Options{Paths: paths, Horizon: 3, Seed: 5, Contributions: 0.9, Shock: params{"OIL": -5}}
	want := simulate(t, desk(), deskPositions, o, 0.99)
	var plan Plan // as a worker would have it
	if err := plan.UnmarshalBinary(must(must(Compile(t.Context(), desk(), deskPositions, o)).MarshalBinary())); err != nil {
		t.Fatal(err)
	}
	rapid.Check(t, func(t *rapid.T) {
		var whole Tally
		for first := int64(0); first < paths; {
			count := rapid.Int64Range(1, paths-first).Draw(t, "count")
			var sent Tally
			part := must(plan.Run(t.Context(), first, count, RunOptions{Kernel: rapid.SampledFrom(Kernels()).Draw(t, "kernel")}))
			if err := errors.Join(sent.UnmarshalBinary(must(part.MarshalBinary())), whole.Merge(&sent)); err != nil {
				t.Fatal(err)
			}
			first += count
		}
		if got := must(plan.Result(&whole, []float64{0.99})); !reflect.DeepEqual(got, want) {
			t.Fatalf("got %+v, want %+v", got, want)
		}
	})
	o.Seed++
	if simulate(t, desk(), deskPositions, o).Digest == want.Digest {
		t.Error("another seed gives the same digest")
	}
}

func TestOrderAndUnusedFactorsDoNotMatter(t *testing.T) {
	o, positions := Options{Paths: 1000, Horizon: 2, Seed: 1}, []Position{{Asset: "INDEX", Book: "a", Value: 4}, {Asset: "FX", Book: "b", Value: -2}}
	full := sample()
	want := simulate(t, full, positions, o)
	positions = []Position{positions[1], {Asset: "INDEX", Book: "a", Value: 1}, {Asset: "INDEX", Book: "a", Value: 3}}
	if got := simulate(t, pair(full.Factors[3], full.Factors[0], -0.1), positions, o); got.Digest != want.Digest || want.Factors != 2 {
		t.Errorf("got %+v, want %+v", got, want)
	}
}

func TestThePublishedLimitsAreTheEngines(t *testing.T) {
	published := []int64{MaxFactors, MaxBooks, MaxHorizon, MaxPaths}
	if own := []int64{engine.MaxFactors, engine.MaxBooks, engine.MaxHorizon, engine.MaxPaths}; !slices.Equal(published, own) {
		t.Errorf("sim has the limits %v, and the engine %v", published, own)
	}
}

func TestABlockAllocatesNothing(t *testing.T) {
	for _, o := range []Options{{}, {Importance: 0.999}} {
		o.Paths, o.Horizon = 1, 3
		b, _ := must(Compile(t.Context(), desk(), deskPositions, o)).stored.newBlock(must(kernel.Choose("")))
		if n := testing.AllocsPerRun(5, func() { _ = b.Simulate(t.Context(), 0) }); n > 0 {
			t.Errorf("%+v: a block allocates %g times", o, n)
		}
	}
}

func TestBooks(t *testing.T) {
	r := simulate(t, sample(), samplePositions, Options{Paths: 1e6, Horizon: 1, Seed: 1}, 0.99)
	if r.Value != 1.5e6 || r.GrossValue != 1.9e6 || len(r.Books) != 2 {
		t.Fatalf("%+v", r)
	}
	slices.Reverse(r.Books) // from the order of name to that of the positions
	for i, b := range r.Books {
		alone := simulate(t, sample(), samplePositions[2*i:][:2], Options{Paths: 2e7, Horizon: 1, Seed: 2}, 0.99)
		withinFourErrors(t, b.Name, b.Risk[0].VaR, b.Risk[0].VaRInterval, alone.Risk[0].VaR)
		if b.Name != samplePositions[2*i].Book || b.Value != alone.Value {
			t.Errorf("book %d is %+v", i, b)
		}
	}
}

func TestShortStablePositionStaysFinite(t *testing.T) {
	m := single(sample().Factors[0])
	m.Factors[0].Law.Params["alpha"] = 1.3
	for _, days := range []int{250, MaxHorizon} {
		r := simulate(t, m, []Position{{Asset: "INDEX", Value: -1e9}}, Options{Paths: 10_000, Horizon: days, Seed: 1}, 0.99)
		if _, err := json.Marshal(r); err != nil || r.ClippedShare <= 0 || !warns(r, "clipped") {
			t.Errorf("%d days: %v, %+v", days, err, r)
		}
	}
}

// 0.9544997361 is 2Φ(2) − 1.
func TestClippedShare(t *testing.T) {
	const paths, share = 1e6, 1 - 0.9544997361*0.9544997361 // beyond two sigmas on either of two days
	f := normalFactor("A", 0.01)
	f.MaxMove = 0.02
	r := simulate(t, single(f), []Position{{Asset: "A", Value: 1}}, Options{Paths: paths, Horizon: 2, Seed: 1})
	if math.Abs(r.ClippedShare-share) > 4*math.Sqrt(share*(1-share)/paths) || math.Abs(r.MaxLoss+math.Expm1(-0.04)) > 1e-8 {
		t.Errorf("a share of %g, and a largest loss of %g", r.ClippedShare, r.MaxLoss)
	}
}

func TestAnAssetThatOnlyRises(t *testing.T) {
	f := normalFactor("A", 0)
	f.Mean = 0.01
	risk := simulate(t, single(f), []Position{{Asset: "A", Value: 100}}, Options{Paths: 1000, Horizon: 1, Seed: 1}, 0.99).Risk[0]
	if want := -100 * math.Expm1(0.01); math.Abs(risk.VaR-want) > 1e-6 || risk.ES != risk.VaR {
		t.Errorf("%+v, want %g", risk, want)
	}
}

func TestTwinsLongAndShort(t *testing.T) {
	m := pair(normalFactor("A", 0.02), normalFactor("B", 0.02), 1)
	r := simulate(t, m, []Position{{Asset: "A", Value: 1e6}, {Asset: "B", Value: -1e6}}, Options{Paths: 10_000, Horizon: 5, Seed: 1}, 0.99)
	if r.Value != 0 || math.Abs(r.Risk[0].ES) > 0.01 || len(r.Warnings) > 0 {
		t.Errorf("%+v", r)
	}
}

func TestWarnings(t *testing.T) {
	m := &Model{
		Factors: []Factor{normalFactor("A", 0.01), normalFactor("B", 0.01), normalFactor("C", 0.01)},
		Copula:  &Copula{Kind: "gaussian", Correlation: [][]float64{{1, 0.9, 0.9}, {0.9, 1, -0.9}, {0.9, -0.9, 1}}},
	}
	m.Warnings = []string{"from the fit"}
	r := simulate(t, m, []Position{{Asset: "A", Value: 1}, {Asset: "B", Value: 1}, {Asset: "C", Value: 1}}, Options{Paths: 1000, Horizon: 1, Seed: 1}, 0.05, 0.999)
	// The nearest valid matrix has entries of ±0.5.
	for _, text := range []string{"from the fit", "by up to 0.4", "at least 20000 paths", "for the worst 5% use the level 95%"} {
		if !warns(r, text) {
			t.Errorf("%q is not among %q", text, r.Warnings)
		}
	}
}

func TestCompileRefuses(t *testing.T) {
	fine := Options{Paths: 1, Horizon: 1, Seed: 1}
	for want, c := range map[string]struct {
		Position
		Options
	}{
		`book.csv line 2: the model has no factor "INDX"; did you mean "INDEX"?`: {Position{Asset: "INDX", Source: "book.csv line 2"}, fine},

		"both a value and a quantity": {Position{Asset: "FX", Value: 1, Quantity: 1}, fine},
		`no "price" for "THIN"`:       {Position{Asset: "THIN", Quantity: 1}, fine},
		"has no inverse":              {Position{Asset: "1/OIL", Value: 1}, fine},
		"not a number":                {Position{Asset: "FX", Value: math.NaN()}, fine},
		"use 1 to 1e+13":              {Position{Asset: "FX"}, Options{Paths: MaxPaths + 1, Horizon: 1, Seed: 1}},
		"use 1 to 2520":               {Position{Asset: "FX"}, Options{Paths: 1, Horizon: MaxHorizon + 1, Seed: 1}},
	} {
		_, err := Compile(t.Context(), sample(), []Position{c.Position}, c.Options)
		wantError(t, err, want)
	}
	_, err := Compile(t.Context(), &Model{Factors: make([]Factor, MaxFactors+1)}, samplePositions, fine)
	wantError(t, err, "the limit is 10000")
}

func TestRunRefuses(t *testing.T) {
	plan := must(Compile(t.Context(), sample(), samplePositions, Options{Paths: MaxPaths, Horizon: 1, Seed: 1}))
	_, err := plan.Run(t.Context(), MaxPaths-1, 2, RunOptions{})
	wantError(t, err, "not among the plan's")
	_, err = plan.Run(t.Context(), 0, 1, RunOptions{Kernel: "neon"})
	wantError(t, err, `no kernel "neon"`)
	_, err = plan.Result(new(Tally), nil)
	wantError(t, err, "is empty")
	_, err = plan.Result(must(plan.Run(t.Context(), MaxPaths-1, 1, RunOptions{})), []float64{1})
	wantError(t, err, "not between 0 and 1")

	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := plan.Run(ctx, 0, MaxPaths, RunOptions{}); !errors.Is(err, context.Canceled) {
		t.Errorf("a cancelled run gives %v", err)
	}
}

func TestDamagedPlansAreRefused(t *testing.T) {
	data := must(must(Compile(t.Context(), sample(), samplePositions, Options{Paths: 1, Horizon: 1, Seed: 1})).MarshalBinary())
	for want, damaged := range map[string][]byte{
		"this is engine":   bytes.Replace(data, []byte("plan "+Engine), []byte("plan 0"), 1),
		"names row 9":      bytes.Replace(data, []byte(`"Row":3`), []byte(`"Row":9`), 1),
		"cut short":        data[:len(data)-1],
		"bytes follow its": append(slices.Clone(data), 0),
	} {
		wantError(t, new(Plan).UnmarshalBinary(damaged), want)
	}
}

// everything and studied use each part of a plan.
var (
	everything = Options{Paths: 64, Horizon: 3, Seed: 1, Contributions: 0.5, Shock: params{"OIL": -5}}
	studied    = Options{Paths: 200, Horizon: 3, Seed: 1, Contributions: 0.5, Horizons: []int{2}, Drawdown: true, Paired: true}
)

func TestPlansWithWrongIndexesAreRefused(t *testing.T) {
	data := must(must(Compile(t.Context(), desk(), deskPositions, everything)).MarshalBinary())
	for want, damage := range map[string]func(*storedPlan){
		"a shock names":       func(p *storedPlan) { p.Shocks[0].Row = 5 },
		"a currency names":    func(p *storedPlan) { p.Currencies[0] = -1 },
		"a P&L profile names": func(p *storedPlan) { p.Profiles[0].Row = int32(p.Parts() - len(p.Profiles)) },
		"row or currency":     func(p *storedPlan) { p.Profiles[0].Currency = len(p.Currencies) + 1 },
		"a group holds":       func(p *storedPlan) { p.Groups[0][1] = len(p.Profiles) + 1 },
		"after the horizon":   func(p *storedPlan) { p.Settlements[0].Day = 4 },
		"a missing factor":    func(p *storedPlan) { p.Settlements[0].Exponents[0][0].Row = 5 },
		"a missing account":   func(p *storedPlan) { p.Settlements[0].Payments[0].Account = 1 },
		"account or P&L":      func(p *storedPlan) { p.Settlements[0].Payments[0].Profiles[1] = len(p.Profiles) + 1 },
		"999 accounts":        func(p *storedPlan) { p.Accounts = 999 },
		"a band is out":       func(p *storedPlan) { slices.Reverse(p.Bands) },
		"lack their level":    func(p *storedPlan) { p.Moves = p.Moves[1:] },
		"a position names":    func(p *storedPlan) { p.Items[0].Profile = len(p.Profiles) + 1 },
	} {
		var plan Plan
		if err := plan.UnmarshalBinary(data); err != nil {
			t.Fatal(err)
		}
		damage(&plan.stored)
		wantError(t, new(Plan).UnmarshalBinary(must(plan.MarshalBinary())), want)
	}
}

func FuzzPlan(f *testing.F) {
	f.Add(must(must(Compile(f.Context(), desk(), deskPositions[5:8], studied)).MarshalBinary()))
	f.Add(must(must(Compile(f.Context(), desk(), deskPositions, everything)).MarshalBinary()))
	f.Add(must(must(Compile(f.Context(), commonSample(), commonPositions, Options{Paths: 1, Horizon: 2, Seed: 1})).MarshalBinary()))
	f.Add(must(must(Compile(f.Context(), desk(), expiring, Options{Paths: 1, Horizon: 5, Horizons: []int{2}, Drawdown: true})).MarshalBinary()))
	f.Add(must(must(Compile(f.Context(), curveModel(), curvePositions[1:6], studied)).MarshalBinary()))
	structured, books := structuredModel("t", 5), map[string][]float64{}
	for i := range 12 {
		books[fmt.Sprint(i)] = slices.Repeat([]float64{1}, 1+5*i*(i/11))
	}
	f.Add(must(must(Compile(f.Context(), structured, booksOf(structured, books), Options{Paths: 1, Horizon: 2})).MarshalBinary()))
	historical := sample()
	historical.Copula = &Copula{Kind: "historical"}
	for range historical.Factors {
		historical.Copula.Ranks = append(historical.Copula.Ranks, []float64{0.25, 0, 0.75, 0.5})
	}
	f.Add(must(must(Compile(f.Context(), historical, samplePositions, Options{Paths: 1, Horizon: 2, Seed: 1})).MarshalBinary()))
	f.Add(must(must(Compile(f.Context(), sample(), samplePositions, Options{Paths: 1, Horizon: 2, Seed: 1})).MarshalBinary()))
	f.Fuzz(func(t *testing.T, data []byte) {
		var plan Plan
		if plan.UnmarshalBinary(data) != nil {
			return
		}
		for _, kernel := range Kernels() {
			tally, err := plan.Run(t.Context(), 0, 1, RunOptions{Kernel: kernel})
			if err != nil {
				continue
			}
			if r, err := plan.Result(tally, []float64{0.5}); err != nil || r.Paths != 1 {
				t.Errorf("one path on %s gives %+v, %v", kernel, r, err)
			}
		}
	})
}

// BenchmarkMerge is a coordinator's work on one result.
func BenchmarkMerge(b *testing.B) {
	plan := must(Compile(b.Context(), sample(), samplePositions[:1], Options{Paths: 4e6, Horizon: 1, Seed: 1}))
	data := must(must(plan.Run(b.Context(), 0, 4e6, RunOptions{})).MarshalBinary())
	b.SetBytes(int64(len(data)))
	var sum, part Tally
	for b.Loop() {
		if err := cmp.Or(part.UnmarshalBinary(data), sum.Merge(&part)); err != nil {
			b.Fatal(err)
		}
	}
}
