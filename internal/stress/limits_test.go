package stress

import (
	"os"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/montevar/montevar/internal/instrument"
	"github.com/montevar/montevar/internal/table"
)

func TestLimitsMeetTheirFigures(t *testing.T) {
	limits := succeeds(ReadLimits("testdata/limits-v1.csv", []string{"equities"}, table.Options{}))
	if got := limits.Levels([]float64{0.95}); !slices.Equal(got, []float64{0.95, 0.999}) {
		t.Errorf("the levels are %v", got)
	}
	got := limits.Check(slices.Concat(
		RiskFigures("", "a", 10, 0.999, 100, 300), RiskFigures("", "b", 10, 0.999, 90, 400), RiskFigures("", "a", 10, 0.9999, 500, 600),
		RiskFigures("equities", "a", 10, 0.999, 160, 175), RiskFigures("equities", "a", 10, 0.95, 60, 75)))
	want := Controls{
		Limits:    []Use{{Limit{"", VaR, 0.999, 10, 100}, 100, 1, false, "a"}, {Limit{"equities", ES, 0.95, 10, 50}, 75, 1.5, true, "a"}},
		Unchecked: []Unchecked{{limits[2], "run stress"}},
	}
	if !reflect.DeepEqual(got, want) {
		t.Errorf("got %+v, want %+v", got, want)
	}
	if got := limits.Check(RiskFigures("", "a", 1, 0.999, 900, 900)); len(got.Limits) > 0 || got.Unchecked[0].Reason != "run with --horizon 10" {
		t.Errorf("over one day: %+v", got)
	}
}

func limitsOf(data []byte) (Limits, error) {
	t, err := table.ParseRecords("l.csv", data, table.Options{}, limitSpellings)
	if err != nil {
		return nil, err
	}
	return parseLimits(t, []string{"equities"})
}

func TestBadLimits(t *testing.T) {
	for rows, want := range map[string]string{
		"equites,var,1,": `did you mean "equities"`, "*,cvar,1,": "unknown measure", "*,var,-5,": "above zero", "*,var,,": "not a number",
		"*,var,1,5": "level", "*,stress,1,99": "no level", "*,var,1,99\n,VaR,2,0.99": "line 3: line 2", "": "expected the columns",
	} {
		if _, err := limitsOf([]byte("book,measure,limit,level\n" + rows)); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: got %v, want %s", rows, err, want)
		}
	}
}

func FuzzLimits(f *testing.F) {
	f.Add(succeeds(os.ReadFile("testdata/limits-v1.csv")))
	f.Fuzz(func(t *testing.T, data []byte) {
		limits, _ := limitsOf(data)
		for _, l := range limits {
			if !(l.Amount > 0 && l.Level >= 0 && l.Level < 1 && l.Horizon >= 0 && slices.Contains(measures, l.Measure)) {
				t.Errorf("accepted %+v", l)
			}
		}
	})
}

func TestLiquidityCost(t *testing.T) {
	holdings := []instrument.Holding{
		{Value: 500, Position: instrument.Position{Book: "b"}},
		{Value: 1000, Position: instrument.Position{Book: "a", Spread: 0.02, SpreadSD: 0.01}},
		{Value: -2000, Position: instrument.Position{Book: "b", Spread: 0.01}},
	}
	got := Liquidity(holdings, 3)
	wantClose(t, "the cost", got.Cost, 40+10, 1e-12)
	wantClose(t, "book b's", got.Books[1].Cost, 10, 1e-12)
	if got.WithoutSpread != 1 || Liquidity(holdings[:1], 3) != nil {
		t.Errorf("a position without a spread is miscounted: %+v", got)
	}
}
