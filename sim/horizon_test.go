package sim

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"math"
	"reflect"
	"slices"
	"testing"

	"github.com/montevar/montevar/internal/engine/tally"
)

func sent(p *Plan) *Plan {
	var copied Plan
	return must(&copied, copied.UnmarshalBinary(must(p.MarshalBinary())))
}

func TestAHorizonIsAsIfAlone(t *testing.T) {
	o := Options{Paths: 3000, Horizon: 6, Seed: 3, Shock: params{"OIL": -5}, Contributions: 0.9}
	alone := func(days int) *Result {
		o := o
		o.Horizon = days
		return simulate(t, desk(), deskPositions, o, 0.9, 0.99)
	}
	for _, drawdown := range []bool{false, true} {
		o := o
		o.Horizons, o.Drawdown, o.Paired = []int{4, 2, 3, 4}, drawdown, drawdown // An option expires on day 3.
		plan := sent(must(Compile(t.Context(), desk(), deskPositions, o)))
		tally := must(plan.Run(t.Context(), 0, o.Paths, RunOptions{}))
		r, daily := must(plan.Result(tally, []float64{0.9, 0.99})), alone(1).Risk[1]
		for i, days := range []int{2, 3, 4, 6} {
			h := r.Horizons[i]
			if want := alone(days); h.Horizon != days || !slices.Equal(h.Risk, want.Risk) || !reflect.DeepEqual(h.Books, want.Books) {
				t.Errorf("day %d has %+v, and alone %+v", days, h, want)
			}
			if root := math.Sqrt(float64(days)); h.RootRule[1].VaR != root*daily.VaR || h.RootRule[1].ESInterval[1] != root*daily.ESInterval[1] {
				t.Errorf("the root rule takes %+v to %+v in %d days", daily, h.RootRule[1], days)
			}
		}
		d := must(plan.Distribution(tally))
		if d.At(6) != d || d.At(5) != nil || d.At(1).VaR(0.99) != daily.VaR || (d.Drawdown() != nil) != drawdown {
			t.Error("the distribution has the wrong days")
		}
		if d.At(1).Book("rates") != nil || d.At(2).Book("rates").VaR(0.9) != r.Horizons[0].Books[2].Risk[0].VaR {
			t.Error("the distribution has the wrong books")
		}
		r.Horizons, r.Drawdown = nil, nil
		if !reflect.DeepEqual(r, alone(6)) {
			t.Errorf("the other figures changed to %+v", r)
		}
	}
}

func TestAnEarlierValuationClipsNothing(t *testing.T) {
	wild := normalFactor("A", 30)
	wild.MaxMove = 1000
	positions, o := []Position{{Asset: "A", Value: 1}}, Options{Paths: 1000, Horizon: 4, Seed: 1}
	plain := simulate(t, single(wild), positions, o)
	o.Drawdown = true
	if r := simulate(t, single(wild), positions, o); r.Digest != plain.Digest || r.ClippedShare == 0 {
		t.Errorf("%g of the paths are clipped, and %g without the drawdown", r.ClippedShare, plain.ClippedShare)
	}
}

func TestAStudysTallyIgnoresSplitOrderAndKernel(t *testing.T) {
	o := studied
	o.Paths = 2500
	plan := must(Compile(t.Context(), desk(), deskPositions, o))
	var sum, part Tally
	for i, r := range [][2]int64{{2300, 200}, {1, 99}, {100, 2200}, {0, 1}} {
		data := must(must(plan.Run(t.Context(), r[0], r[1], RunOptions{Kernel: Kernels()[i%len(Kernels())]})).MarshalBinary())
		if err := errors.Join(part.UnmarshalBinary(data), sum.Merge(&part)); err != nil {
			t.Fatal(err)
		}
	}
	if !bytes.Equal(must(sum.MarshalBinary()), must(must(plan.Run(t.Context(), 0, o.Paths, RunOptions{})).MarshalBinary())) {
		t.Error("the parts do not add up to the whole")
	}
	o.Drawdown = false
	other := must(must(Compile(t.Context(), desk(), deskPositions, o)).Run(t.Context(), 0, 1, RunOptions{}))
	wantError(t, sum.Merge(other), "not of one plan")
	_, err := plan.Result(other, nil)
	wantError(t, err, "not of this plan")
}

func TestReplayGivesTheTalliedLosses(t *testing.T) {
	plan := sent(must(Compile(t.Context(), desk(), deskPositions, Options{Paths: 500, Horizon: 4, Seed: 2, Shock: params{"OIL": -5}})))
	want := must(plan.Run(t.Context(), 70, 300, RunOptions{})).counts.Whole()
	for _, kernel := range Kernels() {
		for _, returns := range []bool{false, true} {
			var losses []float32
			for path, err := range plan.Replay(t.Context(), 70, 300, ReplayOptions{kernel, returns}) {
				if err != nil || path.Number != int64(70+len(losses)) || path.Weight != 1 || (path.Returns != nil) != returns {
					t.Fatalf("%+v, %v", path, err)
				}
				if returns && path.Returns[slices.Index(plan.Factors(), "OIL")] != -5 {
					t.Fatalf("the returns %v of %v lack the shock", path.Returns, plan.Factors())
				}
				losses = append(losses, float32(path.Loss/plan.stored.Unit))
			}
			recorder := tally.NewRecorder(tally.Shape{Books: 1}, 0, nil)
			recorder.AddLosses(0, 0, losses, nil)
			if !reflect.DeepEqual(must(recorder.Tally(nil)).Whole(), want) {
				t.Errorf("%s replays other losses", kernel)
			}
		}
	}
}

func TestReplayEndsWithItsError(t *testing.T) {
	plan := must(Compile(t.Context(), sample(), samplePositions, Options{Paths: 500, Horizon: 1}))
	last := func(ctx context.Context, count int64) (err error) {
		for _, err = range plan.Replay(ctx, 0, count, ReplayOptions{}) {
			continue
		}
		return err
	}
	wantError(t, last(t.Context(), 501), "not among")
	ended, cancel := context.WithCancel(t.Context())
	cancel()
	wantError(t, last(ended, 500), "canceled")
}

func TestTheDrawdownFollowsFromTheReturns(t *testing.T) {
	positions := []Position{{Asset: "INDEX", Value: 1e6}, {Asset: "THIN", Value: -2e5}}
	plan := must(Compile(t.Context(), sample(), positions, Options{Paths: 20_000, Horizon: 7, Seed: 5, Drawdown: true}))
	var worst []float64
	var mean float64
	for path, err := range plan.Replay(t.Context(), 0, plan.Paths(), ReplayOptions{Returns: true}) {
		if err != nil {
			t.Fatal(err)
		}
		var index, thin, loss, deepest float64
		for day := range slices.Chunk(path.Returns, 2) {
			index, thin = index+float64(day[0]), thin+float64(day[1])
			loss = 2e5*math.Expm1(thin) - 1e6*math.Expm1(index)
			deepest = max(deepest, loss)
		}
		if math.Abs(loss-path.Loss) > 1 { // a millionth of the value
			t.Fatalf("the returns lose %g, and the path %g", loss, path.Loss)
		}
		worst, mean = append(worst, deepest), mean+deepest/float64(plan.Paths())
	}
	slices.Sort(worst)
	valueAtRisk, shortfall := exactRisk(worst, 0.99)
	d := must(plan.Result(must(plan.Run(t.Context(), 0, plan.Paths(), RunOptions{})), []float64{0.99, 0.01})).Drawdown
	for _, c := range [][2]float64{{d.Risk[0].VaR, valueAtRisk}, {d.Risk[0].ES, shortfall}, {d.MeanLoss, mean}, {d.MaxLoss, slices.Max(worst)}, {d.Risk[1].VaR, 0}} {
		if !(math.Abs(c[0]-c[1]) <= 1e-3*c[1]) { // a bucket's width
			t.Errorf("got %g in %+v, want %g", c[0], d, c[1])
		}
	}
}

func TestHorizonsAreBounded(t *testing.T) {
	var bonds []Position
	for i := range MaxBooks {
		bonds = append(bonds, Position{Asset: "10Y", Book: fmt.Sprint(i), Type: "bond", Quantity: 1, Maturity: 30})
	}
	for text, o := range map[string]Options{
		"a horizon of 0 days":  {Horizon: 5, Horizons: []int{0}},
		"the longest, 5":       {Horizon: 5, Horizons: []int{6}},
		"use at most 256":      {Horizon: 5, Horizons: slices.Repeat([]int{1}, 257)},
		"2,500,000 valuations": {Horizon: MaxHorizon, Drawdown: true},
	} {
		o.Paths = 1
		_, err := Compile(t.Context(), desk(), bonds, o)
		wantError(t, err, text)
	}
}

func TestTablesOfEarlierDaysAreBounded(t *testing.T) {
	o := Options{Paths: 1, Horizon: 252}
	for day := range 251 {
		o.Horizons = append(o.Horizons, 1+day)
	}
	for text, c := range map[string]struct{ books, strikes int }{"250,000 tables": {MaxBooks, 1}, "5,000,000 pieces": {900, 40}} {
		var calls []Position
		for i := range c.books * c.strikes {
			calls = append(calls, Position{Asset: "A", Book: fmt.Sprint(i / c.strikes), Type: "call", Quantity: 1, Maturity: 1.1, Vol: 3, Strike: float64(20 + 7*(i%c.strikes))})
		}
		_, err := Compile(t.Context(), &Model{Factors: []Factor{{Name: "A", Price: 100, Law: Law{Kind: "normal"}}}}, calls, o)
		wantError(t, err, text)
	}
}
