package tabulate

import (
	"math"
	"testing"

	"github.com/montevar/montevar/internal/kernel"
)

func relative(_, y float64) float64 { return 5e-5 * max(math.Abs(y), 1) }

func TestTablesKeepTheirTolerance(t *testing.T) {
	var stairs []float64
	for x := -5.0; x <= 5; x += 0.125 {
		stairs = append(stairs, x)
	}
	for name, c := range map[string]struct {
		at    func(float64) float64
		knots []float64
		small bool
	}{
		"fast growth": {func(x float64) float64 { return x * math.Exp(x*x/4) }, []float64{-5, 5}, true},
		"power tails": {func(x float64) float64 { return x / math.Pow(1+x*x, 0.3) }, []float64{-2000, 2000}, true},
		"flat middle": {func(x float64) float64 { return min(x+0.3, 0) + math.Expm1(max(x-0.7, 0)) }, []float64{-5, -0.3, 0.7, 5}, true},
		"stairs":      {func(x float64) float64 { return math.Floor(8 * x) }, stairs, false},
		"waves":       {func(x float64) float64 { return math.Sin(20 * x) }, []float64{-5, 5}, false},
	} {
		pieces, worst := Pieces(Function{c.at, c.knots, relative})
		if worst > 1 || (len(pieces) <= kernel.SmallTable) != c.small {
			t.Errorf("%s: %d pieces, %g times the tolerance", name, len(pieces), worst)
		}
		table, end := kernel.NewTable(pieces), c.knots[len(c.knots)-1]
		for u := -1.1; u < 1.1; u += 1e-4 {
			x := float32(u * u * u * end)
			got, want := float64(table.At(x)), c.at(max(-end, min(float64(x), end)))
			if math.Abs(got-want) > 2*relative(0, want) || want == 0 && got != 0 {
				t.Fatalf("%s at %g: got %g, want %g", name, x, got, want)
			}
		}
	}
}

func TestFailureIsReported(t *testing.T) {
	for name, at := range map[string]func(float64) float64{
		"a jump with no knot": func(x float64) float64 { return math.Floor(x * 1000) },
		"NaN":                 math.Log,
	} {
		if _, worst := Pieces(Function{at, []float64{-5, 5}, relative}); worst <= 1 {
			t.Errorf("%s passes, with an error of %g", name, worst)
		}
	}
}
