package sim

import (
	"bytes"
	"fmt"
	"math"
	"reflect"
	"slices"
	"testing"

	"gonum.org/v1/gonum/stat/distuv"

	"github.com/montevar/montevar/internal/data/civil"
	"github.com/montevar/montevar/internal/num/stream"
)

// expiring has contracts for desk that end on days 1 to 5, by rounding up and down, beside some that go on.
var expiring = []Position{
	{Asset: "INDEX", Book: "a", Value: 2e5},
	{Asset: "INDEX", Book: "a", Type: "put", Quantity: -500, Strike: 1250, Maturity: 0.2 / 252, Vol: 25},
	{Asset: "INDEX", Book: "a", Type: "put", Quantity: -300, Strike: 1270, Maturity: 2.4 / 252, Vol: 25, Rate: 4},
	{Asset: "INDEX", Book: "a", Type: "call", Quantity: 200, Strike: 1240, Maturity: 1.6 / 252, Vol: 25},
	{Asset: "INDEX", Book: "a", Type: "call", Quantity: -100, Strike: 1300, Maturity: 0.5, Vol: 20},
	{Asset: "INDEX", Book: "b", Type: "call", Quantity: 900, Strike: 1000, Maturity: 2.0 / 252, Vol: 25, FX: "FX"},
	{Asset: "1/FX", Book: "b", Type: "put", Quantity: -1e6, Strike: 0.8, Maturity: 5.4 / 252, Vol: 10},
	{Asset: "10Y", Book: "b", Type: "bond", Quantity: 1e6, Coupon: 5, Maturity: 3.3 / 252, FX: "1/FX"},
	{Asset: "10Y", Book: "b", Type: "bond", Quantity: -1e6, Coupon: 5, Maturity: 2 + 2.0/252, FX: "1/FX"},
}

// manyStrikes is a put at each of n strikes around a price, all of which end on one day.
func manyStrikes(asset string, price float64, n, day int) (puts []Position) {
	for i := range n {
		puts = append(puts, Position{
			Asset: asset, Type: "put", Quantity: float64(i%7 - 4), Strike: price * (0.95 + 0.1*float64(i)/float64(n)), Maturity: float64(day) / 252, Vol: 20,
		})
	}
	return puts
}

func TestSettlementAgainstFloat64(t *testing.T) {
	monthly := desk()
	monthly.Calendar.Step = civil.Month
	inMonths := slices.Clone(expiring)
	for i := range inMonths {
		inMonths[i].Maturity *= 21
	}
	for name, c := range map[string]struct {
		model     *Model
		positions []Position
		shock     params
	}{
		"days":           {desk(), expiring, nil},
		"months":         {monthly, inMonths, nil},
		"a shock":        {desk(), expiring, params{"INDEX": -0.1}},
		"common factors": {commonSample(), slices.Concat(commonPositions, manyStrikes("TECH", 180, 3, 1), manyStrikes("TECH", 180, 5, 3)), nil},
		"many strikes":   {desk(), slices.Concat(manyStrikes("INDEX", 1250, 50, 2), manyStrikes("INDEX", 1250, 100, 3), manyStrikes("INDEX", 1250, 200, 4)), nil},
	} {
		t.Run(name, func(t *testing.T) {
			const paths, level = 1000, 0.95
			o := Options{Paths: paths, Horizon: 5, Seed: 1, Shock: c.shock, Contributions: level}
			plan := sent(must(Compile(t.Context(), c.model, c.positions, o)))
			plain, _ := plainPaths(t, c.model, c.positions, plan)
			for path, err := range plan.Replay(t.Context(), 0, paths, ReplayOptions{}) {
				if err != nil {
					t.Fatal(err)
				}
				if want := total(plain[path.Number]); !(math.Abs(path.Loss-want) <= 1e-5*(1e5+math.Abs(want))) {
					t.Fatalf("path %d loses %g, but %g in float64", path.Number, path.Loss, want)
				}
			}
			counts := must(plan.Run(t.Context(), 0, paths, RunOptions{}))
			for _, kernel := range Kernels() {
				if !bytes.Equal(must(must(plan.Run(t.Context(), 0, paths, RunOptions{kernel})).MarshalBinary()), must(counts.MarshalBinary())) {
					t.Errorf("%s gives other bits", kernel)
				}
			}

			r := must(plan.Result(counts, []float64{level}))
			wantSum(t, r)
			slices.SortFunc(plain, func(a, b []float64) int { return int(math.Copysign(1, total(b)-total(a))) })
			for i, got := range r.Contributions {
				want := 0.0
				for _, losses := range plain[:paths*(1-level)] {
					want += losses[i] / (paths * (1 - level))
				}
				if math.Abs(got.ES-want) > 0.01*r.Tail.ES { // The VaR's band counts by its fraction.
					t.Errorf("%+v, want %g", got, want)
				}
			}
		})
	}
}

func TestASettlementIsTheSameAtEveryHorizon(t *testing.T) {
	o := Options{Paths: 500, Horizon: 6, Seed: 2, Horizons: []int{1, 2, 3, 4, 5}}
	for _, h := range simulate(t, desk(), expiring, o, 0.9).Horizons {
		alone := simulate(t, desk(), expiring, Options{Paths: o.Paths, Horizon: h.Horizon, Seed: o.Seed}, 0.9)
		if !slices.Equal(h.Risk, alone.Risk) || !reflect.DeepEqual(h.Books, alone.Books) {
			t.Errorf("got %+v, and alone %+v and %+v", h, alone.Risk, alone.Books)
		}
	}
}

func TestImportanceSamplingFindsAnEarlyExpiry(t *testing.T) {
	const sigma, level, day = 0.02, 0.9999, 3
	f := normalFactor("A", sigma)
	f.Price = 100
	put := Position{Asset: "A", Type: "put", Quantity: -1, Strike: 95, Maturity: day / 252.0, Vol: 30}
	r := simulate(t, single(f), []Position{put}, Options{Paths: 1e5, Horizon: 10, Seed: 1, Importance: level}, level)
	if r.Importance == nil || r.Importance.Gain < 20 {
		t.Fatalf("importance sampling gave %+v; %q", r.Importance, r.Warnings)
	}
	price := 100 * math.Exp(-sigma*math.Sqrt(day)*distuv.UnitNormal.Quantile(level))
	withinFourErrors(t, "VaR", r.Risk[0].VaR, r.Risk[0].VaRInterval, 95-price-blackScholesPut(100, 95, put.Maturity, 0.3, 0))
}

// So many contracts over so many days have tables on some days only.
func TestAnInterpolatedDrawdownAgainstFloat64(t *testing.T) {
	const paths, days = 64, 130
	random := stream.New(1, "contracts")
	var positions []Position
	for i := range 100 {
		book := fmt.Sprint(i % 40)
		positions = append(positions,
			Position{Asset: "INDEX", Book: book, Type: "put", Quantity: -10, Strike: 1100 + 300*random.Float64(), Maturity: 1.5 * random.Float64(), Vol: 20},
			Position{Asset: "10Y", Book: book, Type: "bond", Quantity: 1e4, Coupon: 8, Maturity: 0.1 + 5*random.Float64(), FX: []string{"", "FX"}[i%2]})
	}
	plan := sent(must(Compile(t.Context(), desk(), positions, Options{Paths: paths, Horizon: days, Seed: 1, Horizons: []int{50}, Drawdown: true})))
	r := must(plan.Result(must(plan.Run(t.Context(), 0, paths, RunOptions{})), []float64{0.9}))
	if alone := simulate(t, desk(), positions, Options{Paths: paths, Horizon: 50, Seed: 1}, 0.9); !reflect.DeepEqual(r.Horizons[0].Books, alone.Books) {
		t.Error("day 50 is not as if alone")
	}

	book := must(must(new(Compiler).resolve(desk())).price(positions))
	for path, err := range plan.Replay(t.Context(), 0, 5, ReplayOptions{Returns: true}) {
		if err != nil {
			t.Fatal(err)
		}
		daily, want := dailyMoves(plan, path), 0.0
		for day := 1; day <= days; day++ {
			want = max(want, -book.PathPnL(civil.Calendar{}, day, daily))
		}
		got := must(plan.Result(must(plan.Run(t.Context(), path.Number, 1, RunOptions{})), nil)).Drawdown.MaxLoss
		if want == 0 || math.Abs(got-want) > 1e-4*r.Drawdown.Risk[0].ES {
			t.Errorf("path %d has a drawdown of %g, but %g in float64", path.Number, got, want)
		}
	}
}
