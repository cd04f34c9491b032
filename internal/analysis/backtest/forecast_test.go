package backtest

import (
	"fmt"
	"math"
	"reflect"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/montevar/montevar/internal/analysis/risk"
	"github.com/montevar/montevar/internal/data/civil"
	"github.com/montevar/montevar/internal/data/market"
	"github.com/montevar/montevar/internal/data/portfolio"
	"github.com/montevar/montevar/internal/model/fit"
	"github.com/montevar/montevar/sim"
)

func TestAForecastIsVarAsOfTheDayBefore(t *testing.T) {
	s := madeUp(1, 530)
	for i := 7; i < len(s)-1; i += 9 {
		s[i][0] = math.NaN()
	}
	prices := s.read(t, t.TempDir())
	for name, change := range map[string]func(*Options){
		"long":     func(*Options) {},
		"short":    func(o *Options) { o.Standalone.Value, o.Fit.Gaps = -7, market.Fill },
		"absolute": func(o *Options) { o.Fit.Absolute, o.Fit.Gaps, o.Standalone.Assets = names, market.Span, names[1:2] },
		"horizon":  func(o *Options) { o.Horizon, o.Standalone.Assets = 3, []string{"1/B"} },
		"series":   func(o *Options) { o.Positions = mixed },
		"by value": func(o *Options) { o.Positions = portfolio.EqualWeights(names, 1) },
		"delta-normal": func(o *Options) {
			o.Positions, o.Approach, o.Models = mixed, risk.DeltaNormalApproach, options(0, "gjr-normal", "riskmetrics").Models
		},
	} {
		t.Run(name, func(t *testing.T) {
			o := options(500, "garch-gpd", "garch-adaptive", "gjr-t", "historical", "poisson")
			o.Fit.Window, o.From = 400, row(500)
			change(&o)
			tracks := backtest(t, prices, o).Tracks
			for day := 0; day < len(tracks[0].Dates); day += 4 {
				for m, result := range varAsOf(t, prices, o, tracks[0].Dates[day]-1).Results {
					for l, want := range result.Risk {
						got := tracks[m*len(levels)+l]
						what := fmt.Sprint(got.Model, " at ", got.Level, " on ", got.Dates[day])
						// A warm start ends within 0.005 standard errors of the peak.
						near(t, what+": VaR", got.VaR[day], want.VaR, 2e-3)
						near(t, what+": ES", got.ES[day], want.ES, 2e-3)
					}
				}
			}
			for _, track := range tracks {
				for day, rank := range track.PIT {
					if hit := track.Loss[day] > track.VaR[day]; hit && rank < track.Level-1e-9 || !hit && rank > track.Level+1e-9 {
						t.Errorf("%s at %v: the loss %v against VaR %v has rank %v", track.Model, track.Level, track.Loss[day], track.VaR[day], rank)
					}
				}
			}
		})
	}
}

func varAsOf(t *testing.T, prices *market.Prices, o Options, asOf civil.Date) risk.Answer {
	q := risk.Request{Levels: o.Levels, Horizon: max(o.Horizon, 1)}
	o.Fit.AsOf = asOf
	series, err := portfolio.Factors(o.Positions, nil, prices)
	must(t, err)
	var a risk.Answer
	switch {
	case o.Positions == nil:
		a, err = q.Series(t.Context(), prices, o.Standalone, o.Models, o.Fit)
	case o.Approach == risk.DeltaNormalApproach:
		a, err = q.DeltaNormal(t.Context(), series, o.Positions, o.Models, o.Fit)
	default:
		a, err = q.Portfolio(t.Context(), series, o.Positions, o.Models, o.Fit)
	}
	must(t, err)
	return a
}

func TestASimulatedForecastIsSimulateAsOfTheDayBefore(t *testing.T) {
	prices, o := madeUp(2, 410).read(t, t.TempDir()), options(400, "gjr-gpd")
	o.Positions, o.Approach, o.Paths, o.Horizon = mixed, SimulationApproach, 100_000, 2
	tracks := backtest(t, prices, o).Tracks
	series, err := portfolio.Factors(mixed, nil, prices)
	must(t, err)
	const period = 3
	o.Fit.AsOf = tracks[0].Dates[period] - 1
	model, _, err := fit.Model(t.Context(), series, o.Fit)
	must(t, err)
	plan, err := sim.Compile(t.Context(), model, mixed, sim.Options{Paths: o.Paths, Horizon: 2, Seed: 99})
	must(t, err)
	tally, err := plan.Run(t.Context(), 0, o.Paths, sim.RunOptions{})
	must(t, err)
	result, err := plan.Result(tally, levels)
	must(t, err)
	for l, want := range result.Risk { // An interval is 3.9 standard errors wide, and a difference has 1.4.
		near(t, "VaR", tracks[l].VaR[period], want.VaR, 1.5*(want.VaRInterval[1]-want.VaRInterval[0])/want.VaR)
		near(t, "ES", tracks[l].ES[period], want.ES, 1.5*(want.ESInterval[1]-want.ESInterval[0])/want.ES)
	}
}

func TestLossesAreOfWholePeriodsThatDoNotOverlap(t *testing.T) {
	s, o := madeUp(3, 300), options(100, "normal")
	o.Positions, o.Horizon = mixed, 60
	track := backtest(t, s.read(t, t.TempDir()), o).Tracks[0]
	if want := []civil.Date{row(101), row(161), row(221)}; !slices.Equal(track.Dates, want) {
		t.Fatalf("the periods begin on %v, want %v", track.Dates, want)
	}
	for i, loss := range track.Loss {
		a, b := s[100+60*i], s[160+60*i]
		near(t, "the loss", loss, -1000*(b[0]/a[0]-1)+3*(b[1]-a[1])-500*(a[2]/b[2]-1), 1e-10)
	}
}

func TestBetweenFitsOnlyTheVolatilityAdvances(t *testing.T) {
	s := madeUp(4, 330)
	prices := s.read(t, t.TempDir())
	returns := make([]float64, len(s)-1)
	for i := range returns {
		returns[i] = math.Log(s[i+1][0] / s[i][0])
	}
	for _, refit := range []int{7, 80} {
		o := options(200, "garch-normal")
		o.Refit = refit
		single := backtest(t, prices, o).Tracks[2]
		o.Positions, o.Approach = []sim.Position{{Asset: "A", Value: 1}}, risk.DeltaNormalApproach
		linear := backtest(t, prices, o).Tracks[2]
		var m fit.Marginal
		var variance float64
		for day := range single.VaR {
			if day%refit == 0 {
				var err error
				m, err = o.Models[0].Fit(returns[day : day+200])
				must(t, err)
				variance = m.Volatility.Sigma * m.Volatility.Sigma
			}
			move := 2.3263478740408408 * math.Sqrt(variance) // Φ⁻¹(0.99)·σ
			near(t, fmt.Sprint("VaR on day ", day), single.VaR[day], -math.Expm1(m.Mean-move), 2e-3)
			near(t, fmt.Sprint("delta-normal VaR on day ", day), linear.VaR[day], move, 2e-3)
			shock := returns[day+200] - m.Mean
			variance = m.Volatility.Omega + m.Volatility.Alpha*shock*shock + m.Volatility.Beta*variance
		}
	}
}

func TestAModelIgnoresTheOthers(t *testing.T) {
	prices, models := madeUp(5, 260).read(t, t.TempDir()), []string{"gjr-normal", "gjr-gpd", "gjr-t", "normal", "historical"}
	together := backtest(t, prices, options(200, models...)).Tracks
	for m, model := range models {
		if alone := backtest(t, prices, options(200, model)).Tracks; !reflect.DeepEqual(alone, together[3*m:3*m+3]) {
			t.Errorf("%s differs beside other models", model)
		}
	}
}

// Prices from one day on are changed, lose their quotes or are cut off by To.
func TestNoForecastDependsOnItsOwnDayOrALaterOne(t *testing.T) {
	folder := t.TempDir()
	rapid.Check(t, func(t *rapid.T) {
		const from = 130
		cut := rapid.IntRange(from, from+12).Draw(t, "cut")
		s := madeUp(rapid.Uint64().Draw(t, "seed"), cut+5)
		for i := 3; i < cut-1; i += 11 {
			s[i][i%3] = math.NaN()
		}
		o := options(100, rapid.SampledFrom([]string{"gjr-gpd", "ewma-adaptive", "historical", "binomial"}).Draw(t, "model"))
		switch rapid.IntRange(0, 7).Draw(t, "approach") {
		case 0:
			o.Positions, o.Approach, o.Models, o.Fit.Copula = mixed, SimulationApproach, options(0, "ewma-normal").Models, "gaussian"
		case 1:
			o.Positions, o.Approach, o.Models = mixed, risk.DeltaNormalApproach, options(0, "riskmetrics").Models
		case 2, 3:
			o.Positions = mixed
		}
		o.From, o.Levels, o.Refit, o.Horizon = row(from), levels[:1], rapid.IntRange(1, 12).Draw(t, "refit"), rapid.IntRange(1, 2).Draw(t, "horizon")
		o.Fit.Gaps = rapid.SampledFrom([]market.Gaps{market.Span, market.Skip, market.Fill}).Draw(t, "gaps")
		if rapid.Bool().Draw(t, "absolute") {
			o.Fit.Absolute = names[:2]
		}
		before := backtest(t, s.read(t, folder), o).Tracks[0]

		later := madeUp(rapid.Uint64().Draw(t, "later"), 400)
		for i := 2; i < len(later); i++ {
			if (cut+i)%5 < 2 { // It stops trading on two weekdays.
				later[i][0] = math.NaN()
			}
		}
		o.To = row(cut + rapid.IntRange(4, 8).Draw(t, "to"))
		after := backtest(t, append(s[:cut:cut], later...).read(t, folder), o).Tracks[0]
		for i, day := range before.Dates {
			if day <= row(cut) && (after.Dates[i] != day || after.VaR[i] != before.VaR[i] || after.ES[i] != before.ES[i]) {
				t.Fatalf("on %s VaR went from %v to %v, and ES from %v to %v", day, before.VaR[i], after.VaR[i], before.ES[i], after.ES[i])
			}
		}
	})
}

func TestLaterWeekdaysDoNotDecideWhichDaysWereMissing(t *testing.T) {
	s, o := madeUp(11, 600), options(100, "normal")
	o.Fit.Gaps, o.To = market.Fill, row(130)
	s[100][0] = math.NaN() // a Monday
	before := backtest(t, s.read(t, t.TempDir()), o).Tracks
	for i := 135; i < len(s); i += 5 {
		s[i][0] = math.NaN()
	}
	if after := backtest(t, s.read(t, t.TempDir()), o).Tracks; !reflect.DeepEqual(before, after) {
		t.Error("forecasts changed when the series later stopped trading on Mondays")
	}
}
