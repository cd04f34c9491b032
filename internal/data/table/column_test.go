package table

import (
	"fmt"
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"
)

func readUnder(heading, cell string, q Quantity) (float64, error) {
	r, err := ParseRecords("f", fmt.Appendf(nil, "asset,%q\nA,%q\n", heading, cell), Options{}, Schema{Names: Names{"asset": nil, "x": nil}, Limits: LargeFile})
	if err != nil {
		return 0, err
	}
	if r.Index("x") < 0 {
		return 0, fmt.Errorf("the column %s is unknown", heading)
	}
	columns, err := r.Columns(Notation{decimal: '.'}, map[string]Quantity{"x": q})
	if err != nil {
		return 0, err
	}
	return columns["x"].Read(r.Body[0].Cells[1])
}

func TestAStatedUnitIsConverted(t *testing.T) {
	for _, c := range []struct {
		heading, cell string
		quantity      Quantity
		want          float64
	}{
		{"x (days)", "30", Years, 30.0 / 365}, {"X [Weeks]", "2", Years, 14.0 / 365}, {"x (in months)", "3", Years, 0.25},
		{"x (M)", "6", Years, 0.5}, {"x (trading days)", "63", Years, 0.25}, {"x (years)", "2y", Years, 2},
		{"x", "18M", Years, 1.5}, {"x", "73 days", Years, 0.2}, {"x (days)", "10 d", TradingDays, 10},
		{"x (%)", "60", Fraction, 0.6}, {"x %", "60%", Fraction, 0.6}, {"x (bp)", "25", Fraction, 0.0025}, {"x ‰", "5", Fraction, 0.005},
		{"x (bps)", "450", Percent, 4.5}, {"x", "25bp", Percent, 0.25}, {"x (% p.a.)", "4", Percent, 4},
		{"x (%)", "97.5", Level, 0.975}, {"x", "99", Level, 0.99}, {"x", "99%", Level, 0.99},
		{"x (000)", "5", Amount, 5e3}, {"x (£'000)", "5", Amount, 5e3}, {"x (TEUR)", "5", Amount, 5e3}, {"x ($MM)", "$1.5", Amount, 1.5e6},
		{"x (€M)", "(2)", Amount, -2e6}, {"x (millions of USD)", "2", Amount, 2e6}, {"x (USD bn)", "2", Loss, 2e9}, {"x (MXN)", "2", Amount, 2},
	} {
		if got, err := readUnder(c.heading, c.cell, c.quantity); err != nil || math.Abs(got/c.want-1) > 1e-15 {
			t.Errorf("%s under %s is %v, %v; want %v", c.cell, c.heading, got, err, c.want)
		}
	}
}

func TestAUnitThatDoesNotFitIsRefused(t *testing.T) {
	for _, c := range []struct {
		heading, cell string
		quantity      Quantity
		want          string
	}{
		{"x (years)", "1", TradingDays, "give it as trading days"}, {"x (days)", "20", Percent, "cannot have"}, {"x (USD)", "1", Fraction, "cannot have"},
		{"x $", "1", Years, "cannot have"}, {"x (%)", "95", Amount, "cannot have"}, {"x (bp)", "1", Level, "cannot have"}, {"x (t)", "5", Amount, "unknown"},
		{"x (days)", "2y", Years, "not in days"}, {"x (bp)", "1%", Fraction, "not in bp"}, {"x", "5%", Amount, "percentage"},
		{"x", "5 M€", Amount, "not a number"}, {"x", "5K$", Amount, "not a number"}, {"x", "1.5M", Amount, "not a number"}, {"x", "2w", TradingDays, "not a number"},
	} {
		if got, err := readUnder(c.heading, c.cell, c.quantity); err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("%s under %s is %v, %v; want %q", c.cell, c.heading, got, err, c.want)
		}
	}
}

func TestASignMayStandForACode(t *testing.T) {
	for pair, want := range map[[2]string]bool{{"USD", "$"}: true, {"€", "EUR"}: true, {"US$", "USD"}: true, {"", "£"}: true, {"USD", "CAD"}: false, {"€", "USD"}: false} {
		if SameCurrency(pair[0], pair[1]) != want {
			t.Errorf("%v: want %v", pair, want)
		}
	}
}

func TestEachKindOfFileHasItsLimits(t *testing.T) {
	schema := Schema{Names: positionNames.Names, Limits: Limits{Bytes: 1 << 20, Lines: 100, Cells: 2000, Records: 3, Noun: "things"}}
	for text, want := range map[string]string{
		strings.Repeat("\nA,1", 3):           "<nil>",
		strings.Repeat("\nA,1", 4):           "limit of 3 things",
		strings.Repeat("\n", 101):            "cannot read",
		"\nA,1" + strings.Repeat(",", 2000):  "cannot read", // so before it is split
		strings.Repeat(" ", 1<<20):           "limit of 1 MB",
		strings.Repeat(",x", MaxColumns):     "limit of 1,000 columns",
		"," + strings.Repeat("é", MaxName):   "<nil>",
		"," + strings.Repeat("x", MaxName+1): "limit of 1,000 characters",
	} {
		path := filepath.Join(t.TempDir(), "f")
		if err := os.WriteFile(path, []byte("asset,value"+text), 0o600); err != nil {
			t.Fatal(err)
		}
		if _, err := ReadRecords(path, Options{}, schema); !strings.Contains(fmt.Sprint(err), want) {
			t.Errorf("%.20q: got %.200v, want %q", text, err, want)
		}
	}
}
