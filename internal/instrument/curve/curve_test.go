package curve

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"
)

// someQuotes draws tenors and quotes that walk from a level between −1% and 15%.
func someQuotes(t *rapid.T) (tenors []Tenor, quotes []float64) {
	quote := rapid.Float64Range(-1, 15).Draw(t, "level")
	for _, years := range []float64{1. / 52, 0.25, 0.5, 0.75, 1, 1.5, 2, 5, 7.3, 10, 30} {
		if rapid.Bool().Draw(t, "quoted") || years == 2 {
			quote += rapid.Float64Range(-0.5, 0.1).Draw(t, "step")
			tenors, quotes = append(tenors, Tenor{fmt.Sprint(years), years}), append(quotes, quote)
		}
	}
	return tenors, quotes
}

// parYield is what the curve's discount factors imply for a tenor.
func parYield(c *Curve, years float64) float64 {
	if years <= 0.5 {
		return 200 * (math.Pow(c.Discount(years), -1/(2*years)) - 1)
	}
	annuity := 0.0
	for t := years; t > 1e-9; t -= 0.5 {
		annuity += min(t, 0.5) * c.Discount(t)
	}
	return 100 * (1 - c.Discount(years)) / annuity
}

func TestACurveGivesBackItsQuotesAndMovesAsANewOne(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		tenors, quotes := someQuotes(t)
		c, err := New("C", tenors, quotes)
		if err != nil {
			t.Skip("the long end is too steep")
		}
		changes, moved := make([]float64, len(quotes)), slices.Clone(quotes)
		shift, k := rapid.Float64Range(-3, 3).Draw(t, "shift"), rapid.IntRange(0, len(quotes)-1).Draw(t, "first")
		for i, tenor := range tenors {
			if got := parYield(c, tenor.Years); math.Abs(got-quotes[i]) > 1e-9 {
				t.Fatalf("%s gives back %g for %g", tenor, got, quotes[i])
			}
			if i >= k {
				changes[i], moved[i] = shift, quotes[i]+shift
			}
		}
		want, err := New("C", tenors, moved)
		if met := c.Move(changes); met != (err == nil) {
			t.Fatalf("the quotes are met: %v; a new curve says %v", met, err)
		}
		for i := 0; err == nil && i < len(tenors); i++ {
			if got := c.Zeros[i] + changes[i]; math.Abs(got-want.Zeros[i]) > 1e-8 {
				t.Fatalf("the zero rate at %s moves to %g, want %g", tenors[i], got, want.Zeros[i])
			}
		}
	})
}

func TestFlatParYieldsMakeAFlatCurve(t *testing.T) {
	for _, yield := range []float64{-0.75, 0, 6} {
		c, err := New("C", []Tenor{{"A", 0.25}, {"B", 2}, {"C", 10}}, []float64{yield, yield, yield})
		if err != nil {
			t.Fatal(err)
		}
		for _, years := range []float64{0.01, 1.3, 10, 60} {
			if got, want := c.Discount(years), math.Pow(1+yield/200, -2*years); math.Abs(got/want-1) > 1e-12 {
				t.Errorf("at %g%% the discount factor of %g years is %g, want %g", yield, years, got, want)
			}
		}
	}
}

func TestQuotesThatNoCurveFits(t *testing.T) {
	tenors := []Tenor{{"20Y", 20}, {"30Y", 30}}
	for want, quotes := range map[string][]float64{"30Y stands at 350": {3, 350}, "no zero rate fits 30Y at 40": {1, 40}} {
		if _, err := New("C", tenors, quotes); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %s", err, want)
		}
	}
}

func TestTenorsAreReadFromNames(t *testing.T) {
	for name, want := range map[string]string{
		"3M": "3M", "10 Yr": "10Y", "1 Mo": "1M", "1.5 Month": "0.125Y", "DGS10": "10Y", "DGS3MO": "3M", "USGG10YR Index": "10Y", "eur_18m": "18M",
		"RIFLGFCM03_N.B": "3M", "RIFLGFCY30_N.B": "30Y", "52 WEEKS": "1Y", "13W": "3M", "ON": "1D", "GILT@ 7y": "7Y", "A@B@6m": "6M", "2Y@5Y": "5Y",
	} {
		specs, err := Parse([]string{"C=" + name})
		if err != nil || specs.Tenors("C")[0].String() != want {
			t.Errorf("%s is read as %v, %v; want %s", name, specs, err, want)
		}
	}
}

var refusals = map[string]string{
	"USD":               "is not a curve",
	"=3M":               "is not a curve",
	"USD=3M,,6M":        "a name is empty",
	"USD=DTB3":          `"DTB3" does not tell its tenor`,
	"USD=EUR6M_10Y":     "does not tell its tenor",
	"USD=GILT@10":       `"10" is no tenor`,
	"USD=3M,3M":         `names "3M" twice`,
	"USD=12M,1Y":        "are both at 1Y",
	"USD=0Y":            "must be from a day to 100 years",
	"USD=1Y;USD=2Y":     "named twice",
	"USD=FAR@1000Y,10Y": "must be from a day to 100 years",
}

func TestRefusals(t *testing.T) {
	for text, want := range refusals {
		if _, err := Parse(strings.Split(text, ";")); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want %s", text, err, want)
		}
	}
}

func FuzzParse(f *testing.F) {
	f.Add("USD=3M,DGS10,X@1.5y")
	for text := range refusals {
		f.Add(text)
	}
	f.Fuzz(func(t *testing.T, text string) {
		specs, err := Parse([]string{text})
		if err != nil {
			return
		}
		tenors := specs.Tenors(specs.Names()[0])
		if _, err := New("C", tenors, slices.Repeat([]float64{3}, len(tenors))); err != nil {
			t.Errorf("a flat curve at 3%% is refused: %v", err)
		}
	})
}
