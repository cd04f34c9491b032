package limits

import (
	"math"
	"os"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/montevar/montevar/internal/data/table"
	"github.com/montevar/montevar/internal/instrument"
)

func TestLimitsMeetTheirFigures(t *testing.T) {
	limits, err := Read("testdata/limits-v1.csv", []string{"equities"}, "", table.Options{})
	if err != nil {
		t.Fatal(err)
	}
	if got := limits.Levels([]float64{0.95}); !slices.Equal(got, []float64{0.95, 0.999}) {
		t.Errorf("the levels are %v", got)
	}
	got := limits.Check(slices.Concat(
		RiskFigures("", "a", 10, 0.999, 100, 300), RiskFigures("", "b", 10, 0.999, 90, 400), RiskFigures("", "a", 10, 0.9999, 500, 600),
		RiskFigures("equities", "a", 10, 0.999, 160, 175), RiskFigures("equities", "a", 10, 0.95, 60, 75)))
	want := Controls{
		Limits:    []Use{{Limit{"", VaR, 0.999, 10, 100, false}, 100, 1, false, "a"}, {Limit{"equities", ES, 0.95, 10, 50, false}, 75, 1.5, true, "a"}},
		Unchecked: []Unchecked{{limits[2], "run stress"}},
	}
	if !reflect.DeepEqual(got, want) {
		t.Errorf("got %+v, want %+v", got, want)
	}
	if got := limits.Check(RiskFigures("", "a", 1, 0.999, 900, 900)); len(got.Limits) > 0 || got.Unchecked[0].Reason != "run with --horizon 10" {
		t.Errorf("over one day: %+v", got)
	}
}

func limitsOf(data []byte) (List, error) {
	t, err := table.ParseRecords("l.csv", data, table.Options{}, schema)
	if err != nil {
		return nil, err
	}
	return parseLimits(t, []string{"equities"}, "")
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
	sample, err := os.ReadFile("testdata/limits-v1.csv")
	if err != nil {
		f.Fatal(err)
	}
	f.Add(sample)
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
	book := instrument.Book{
		{Value: 500, Position: instrument.Position{Book: "b"}},
		{Value: 1000, Position: instrument.Position{Book: "a", Spread: 0.02, SpreadSD: 0.01}},
		{Value: -2000, Position: instrument.Position{Book: "b", Spread: 0.01}},
	}
	got := Liquidity(book, 3)
	if !(math.Abs(got.Cost-(40+10)) <= 1e-12 && math.Abs(got.Books[1].Cost-10) <= 1e-12) {
		t.Errorf("got %+v, want a cost of 50, and 10 for book b", got)
	}
	if got.WithoutSpread != 1 || Liquidity(book[:1], 3) != nil {
		t.Errorf("a position without a spread is miscounted: %+v", got)
	}
}

func TestMistakesInALimitsFile(t *testing.T) {
	for text, want := range map[string]string{
		"book;measure;limit\n*;var;1,255\n":                            "give --decimal point for 1255",
		"book;measure;limit;level\n*;var;1.200.000;\n*;es;900;97.5%\n": `"97.5%" is not a number with a decimal comma, which "1.200.000" on line 2`,
		"book,measure,limit\n# 1,var,5\n*,var,5\n":                     `line 2: "# 1" names a book`,
		"book,measure,limit\nZu\u0308rich,var,5\nZ\u00fcrich,var,5\n":  "line 2 sets this limit already",
	} {
		records, err := table.ParseRecords("limits.csv", []byte(text), table.Options{}, schema)
		if err == nil {
			_, err = parseLimits(records, []string{"# 1", "Z\u00fcrich"}, "")
		}
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: got %v, want %q", text, err, want)
		}
	}
}
