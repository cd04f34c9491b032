package fit

import (
	"fmt"
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/montevar/montevar/internal/correlation"
	"github.com/montevar/montevar/internal/market"
)

func wantValid(t testing.TB, c [][]float64) {
	t.Helper()
	if err := correlation.Check(c); err != nil {
		t.Fatal(err)
	}
	if _, change := correlation.Cholesky(c); change != 0 {
		t.Errorf("the model's matrix needs a repair of %v", change)
	}
}

// follow returns noise that has the correlation rho with the leader's.
func follow(name string, leader []float64, rho float64) []float64 {
	returns := noise(name, len(leader))
	floats.Scale(math.Sqrt(1-rho*rho), returns)
	floats.AddScaled(returns, rho, leader)
	return returns
}

// Cubing one series lowers Pearson's correlation to 0.46, but leaves the copula.
func TestCopulaIsRecoveredThroughAHeavyTail(t *testing.T) {
	const rho, n = 0.6, 4000
	a := noise("A", n)
	b := follow("B", a, rho)
	for i, r := range b {
		b[i] = 1e4 * r * r * r
	}
	for _, model := range []string{"normal", "poisson"} {
		m := fitted(t, Options{Model: model, Window: n}, compound("A", 0, a), compound("B", 0, b))
		if got, se := m.Copula.Correlation[0][1], (1-rho*rho)/math.Sqrt(n); math.Abs(got-rho) > 4*se {
			t.Errorf("%s: the correlation is %v, want %v ± %v", model, got, rho, 4*se)
		}
	}
}

func TestTwins(t *testing.T) {
	a := noise("A", 300)
	m := fitted(t, Options{Model: "garch-normal", Window: 300}, compound("A", 0, a), compound("B", 0, follow("B", a, 0.5)), compound("TWIN", 0, a))
	wantWarnings(t, m)
	if c := m.Copula.Correlation; !slices.Equal(c[0], c[2]) {
		t.Errorf("twins have the rows %v and %v", c[0], c[2])
	}
}

func TestMoreAssetsThanDays(t *testing.T) {
	common := noise("market", 100)
	series := make([]*market.Series, 130)
	for i := range series {
		name := fmt.Sprint("S", i)
		series[i] = compound(name, 0, follow(name, common, 0.6))
	}
	wantWarnings(t, fitted(t, Options{Model: "normal", Window: 100}, series...))
}

// Each asset has 100 returns on days of its own, and then 20 that all share.
func TestThirtyAssetsOnTwentySharedDays(t *testing.T) {
	series := make([]*market.Series, 30)
	for i := range series {
		name := fmt.Sprint("S", i)
		series[i] = compound(name, 3000, noise(name, 120))
		for k := range 101 {
			series[i].Dates[k] = newYear + market.Date(30*k+i)
		}
	}
	wantWarnings(t, fitted(t, Options{Model: "normal", Window: 120}, series...),
		"435 pairs, such as S0 and S1, share under 60 days, too few for a correlation; they are taken as uncorrelated")
}

func TestAPairWithFewSharedDaysGetsTheMean(t *testing.T) {
	a := noise("A", 300)
	m := fitted(t, Options{Model: "normal", Window: 300},
		compound("A", 0, a), compound("OLD", 0, follow("OLD", a[:170], 0.3)), compound("NEW", 150, follow("NEW", a[150:], 0.7)))
	wantWarnings(t, m, "OLD: fitted", "NEW: fitted", "OLD: its last price", "OLD and NEW share under 60 days")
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
	m := fitted(t, Options{Model: "normal", Window: 2 * n}, a, b, c)
	wantWarnings(t, m, "A: its last price", "the largest change is 0.4")
	got := m.Copula.Correlation
	if se := (1 - 0.9*0.9) / math.Sqrt(n); !floats.EqualApprox([]float64{got[0][1], got[0][2], got[1][2]}, []float64{0.5, 0.5, -0.5}, 4*se) {
		t.Errorf("got %v", got)
	}
}
