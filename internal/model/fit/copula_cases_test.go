package fit

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/montevar/montevar/internal/data/civil"
	"github.com/montevar/montevar/internal/data/market"
	"github.com/montevar/montevar/internal/model/copula"
	"github.com/montevar/montevar/internal/model/correlation"
	"github.com/montevar/montevar/internal/testutil/realdata"
	"github.com/montevar/montevar/sim"
)

// underEveryCopula simulates the series under each copula, and hands over the model.
func underEveryCopula(t *testing.T, o Options, series []*market.Series, check func(t *testing.T, m *sim.Model)) {
	for _, kind := range copula.Kinds() {
		t.Run(kind, func(t *testing.T) {
			m := linked(t, o, kind, series...)
			risk := simulateBook(t, m).Risk[0].VaR
			if !(risk > 0 && risk < 0.02*float64(len(series))) { // Each series' own is 0.016.
				t.Errorf("the VaR is %v", risk)
			}
			if familyOf(m).Correlated {
				wantValid(t, m.Copula.Correlation)
			}
			check(t, m)
		})
	}
}

func TestTwins(t *testing.T) {
	a := noise("A", 300)
	series := []*market.Series{compound("A", 0, a), compound("B", 0, follow("B", a, 0.5)), compound("TWIN", 0, a)}
	underEveryCopula(t, Options{Model: "garch-normal", Window: 300}, series, func(t *testing.T, m *sim.Model) {
		wantWarnings(t, m)
		if rows := slices.Concat(m.Copula.Correlation, m.Copula.Ranks); !floats.EqualApprox(rows[0], rows[2], 1e-12) {
			t.Errorf("twins have the rows %v and %v", rows[0], rows[2])
		}
	})
}

func TestMoreAssetsThanDays(t *testing.T) {
	o := Options{Model: "normal", Window: 100, Dependence: Dependence{Shrink: new(0.0)}}
	underEveryCopula(t, o, following(130, 100), func(t *testing.T, m *sim.Model) { wantWarnings(t, m) })
}

// Each asset has 100 returns on days of its own, and then 20 that all share.
func TestThirtyAssetsOnTwentySharedDays(t *testing.T) {
	series := make([]*market.Series, 30)
	for i := range series {
		name := fmt.Sprint("S", i)
		series[i] = compound(name, 3000, noise(name, 120))
		for k := range 101 {
			series[i].Dates[k] = newYear + civil.Date(30*k+i)
		}
	}
	underEveryCopula(t, Options{Model: "normal", Window: 120}, series, func(t *testing.T, m *sim.Model) {
		if familyOf(m).Resampled {
			wantWarnings(t, m, "and 10 more: no return on over 10%")
			return
		}
		wantWarnings(t, m, "435 pairs, such as S0 and S1, share under 60 days, too few for a correlation; they are taken as uncorrelated")
	})
}

func TestWindowsThatMissEachOther(t *testing.T) {
	series := []*market.Series{compound("LIVE", 0, noise("LIVE", 500)), compound("OLD", 0, noise("OLD", 300))}
	m := fitted(t, Options{Model: "normal", Window: 200}, series...)
	wantWarnings(t, m, "OLD: its last price", "the windows of LIVE and OLD share under 60 days")
	wantWarnings(t, m, "OLD: ", "301 days of prices in common, but OLD's window ends on 2024-10-27 and LIVE's starts on 2024-10-28: "+
		"use --as-of 2024-10-27, or a longer --window")
	wantWarnings(t, fitted(t, Options{Model: "normal", Window: 200, AsOf: newYear + 300}, series...))
}

func TestAPairWithFewSharedDaysGetsTheMean(t *testing.T) {
	a := noise("A", 300)
	m := fitted(t, Options{Model: "normal", Window: 300},
		compound("A", 0, a), compound("OLD", 0, follow("OLD", a[:170], 0.3)), compound("NEW", 150, follow("NEW", a[150:], 0.7)))
	wantWarnings(t, m, "OLD: fitted", "NEW: fitted", "OLD: its last price", "NEW and OLD share under 60 days")
	if c := m.Copula.Correlation; c[1][2] != (c[0][1]+c[0][2])/2 {
		t.Errorf("got %v", c)
	}
}

// Each pair meets on a third of the days, with correlations 0.9, 0.9 and −0.9.
// The nearest valid matrix has 0.5, 0.5 and −0.5.
func TestContradictoryCorrelationsAreRepaired(t *testing.T) {
	const n = 1000
	x, y, z := noise("x", n), noise("y", n), noise("z", n)
	a := compound("A", 0, slices.Concat(x, y))
	b := compound("B", 0, slices.Concat(follow("B", x, 0.9), z))
	c := compound("C", n, slices.Concat(follow("C", y, 0.9), follow("c", z, -0.9)))
	for k := n + 1; k <= 2*n; k++ {
		b.Dates[k] += n
	}
	underEveryCopula(t, Options{Model: "normal", Window: 2 * n}, []*market.Series{a, b, c}, func(t *testing.T, m *sim.Model) {
		if familyOf(m).Resampled {
			wantWarnings(t, m, "A: its last price", "A, B, C: no return on over 10%")
			return
		}
		wantWarnings(t, m, "A: its last price", "the largest change is 0.4")
		got := m.Copula.Correlation
		if se := (1 - 0.9*0.9) / math.Sqrt(n); !floats.EqualApprox([]float64{got[0][1], got[0][2], got[1][2]}, []float64{0.5, 0.5, -0.5}, 4*se) {
			t.Errorf("got %v", got)
		}
	})
}

// The expected correlations of the scores come from pandas.
// testdata/score_correlations.py prints the expected values.
func TestNewYorkLeadsTokyo(t *testing.T) {
	series := read(t, realdata.Path(t, "data/indices.csv"), "SPX", "NIKKEI")
	o := Options{Model: "normal"}
	o.AsOf, _ = civil.ParseDate("2018-12-31")
	for _, kind := range copula.Kinds() {
		wantWarnings(t, linked(t, o, kind, series...), "NIKKEI follows SPX a day later")
	}
	for days, want := range map[int]float64{1: 0.174379, 10: 0.563969} {
		o.Days = days
		m := fitted(t, o, series...)
		if got := m.Copula.Correlation[0][1]; math.Abs(got-want) > 1e-6 || days > 1 && len(m.Warnings) > 0 {
			t.Errorf("over %d days: got %v and %q, want %v", days, got, m.Warnings, want)
		}
	}
}

// From 2014 to 2018 the returns between shared closes have a correlation of 0.20, and 0.67 over ten days.
func TestSumsUncoverTheLinkOfNewYorkAndTokyo(t *testing.T) {
	series := read(t, realdata.Path(t, "data/indices.csv"), "SPX", "NIKKEI")
	returns := make([]correlation.Series[civil.Date], 2)
	var previous [2]float64
	for i, date := range series[0].Dates {
		j, both := slices.BinarySearch(series[1].Dates, date)
		if day := date.String(); !both || day < "2014" || day > "2019" {
			continue
		}
		for k, price := range []float64{series[0].Closes[i], series[1].Closes[j]} {
			if r := &returns[k]; previous[k] > 0 {
				r.Days, r.Values = append(r.Days, date), append(r.Values, math.Log(price/previous[k]))
			}
			previous[k] = price
		}
	}
	for days, want := range map[int]float64{1: 0.20, 10: 0.67} {
		if e, _ := correlation.Align(t.Context(), returns).Sums(days).Sample(t.Context()); math.Abs(e.Mean-want) > 0.005 {
			t.Errorf("over %d days: got %v, want %v", days, e.Mean, want)
		}
	}
}

func TestStocksOfOneMarketHaveNoLag(t *testing.T) {
	for file, dates := range map[string][]string{
		"stocks20.csv":    {"1994-12-30", "2002-12-31", "2008-12-31", "2020-06-30", "2022-12-28"},
		"panel_sp500.csv": {"2018-12-31"},
	} {
		series := read(t, realdata.Path(t, "data/"+file))
		for _, date := range dates {
			o := Options{Model: "normal"}
			o.AsOf, _ = civil.ParseDate(date)
			if warnings := strings.Join(fitted(t, o, series...).Warnings, "\n"); strings.Contains(warnings, "a day later") {
				t.Errorf("%s as of %s: %s", file, date, warnings)
			}
		}
	}
}

func BenchmarkDependence(b *testing.B) {
	for _, file := range []string{"stocks20.csv", "panel_sp500.csv"} {
		b.Run(file, func(b *testing.B) {
			var factors []copula.Series
			for _, s := range read(b, realdata.Path(b, "data/"+file)) {
				r, _ := s.Returns(market.Window{AsOf: s.Dates[len(s.Dates)-1], Size: DefaultWindow})
				factors = append(factors, copula.Series{Name: r.Name, Dates: r.Dates, Returns: r.Values, Z: r.Values})
			}
			for b.Loop() {
				if _, _, err := copula.Fit(b.Context(), factors, copula.FitOptions{Kind: DefaultCopula, Correlation: copula.DCC, Days: 1}); err != nil {
					b.Fatal(err)
				}
			}
		})
	}
}
