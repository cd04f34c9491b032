package sim

import (
	"encoding/json"
	"fmt"
	"math"
	"os"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/montevar/montevar/internal/engine/kernel"
	"github.com/montevar/montevar/internal/model/copula"
	"github.com/montevar/montevar/internal/num/stream"
)

// linearModel has n factors that are standard normal differences, in order of name.
func linearModel(n int, c *Copula) *Model {
	m := &Model{Version: ModelVersion, Copula: c}
	for i := range n {
		f := normalFactor(fmt.Sprintf("F%04d", i), 1)
		f.Absolute, f.MaxMove = true, 100
		m.Factors = append(m.Factors, f)
	}
	return m
}

// booksOf holds every factor, and each list of weights as a book of that name.
func booksOf(m *Model, books map[string][]float64) (positions []Position) {
	for name, weights := range books {
		for i, w := range weights {
			positions = append(positions, Position{Asset: m.Factors[i].Name, Book: name, Quantity: w})
		}
	}
	return positions
}

// marketRows weigh independent draws: a market, ten sectors, and one for each of n factors.
func marketRows(n int) (rows [][]float64) {
	random := stream.New(1, "market")
	for i := range n {
		row := make([]float64, 11+n)
		row[0], row[1+i%10], row[11+i] = 0.4+0.2*random.Float64(), 0.3, 0.7
		rows = append(rows, row)
	}
	return rows
}

// The product in 16-bit integers against float64 on the same draws. The tight hedges are those that rounding harms most.
func TestQuantisedProductAgainstFloat64(t *testing.T) {
	const n, blocks = 120, 1600
	long, alternating, single, twins, basket := slices.Repeat([]float64{1}, n), make([]float64, n), make([]float64, n), make([]float64, n), make([]float64, n)
	for i := range n {
		alternating[i], basket[i] = float64(1-i/10%2*2), 1.0/(n-1)
	}
	single[n-1], twins[n-1], twins[n-2], basket[n-1] = 1, 1, -1, -1
	for name, c := range map[string]struct {
		edit      func(rows [][]float64)
		quantised bool
	}{
		"a market": {func([][]float64) {}, true},
		"twins":    {func(rows [][]float64) { copy(rows[n-1], rows[n-2]); rows[n-1][10+n] = 0.012 }, true}, // a correlation of 0.9999
		"an index": {func(rows [][]float64) {
			clear(rows[n-1])
			for _, row := range rows[:n-1] {
				floats.AddScaled(rows[n-1], 1.0/(n-1), row)
			}
			rows[n-1][10+n] = 0.002
		}, false},
	} {
		rows := marketRows(n)
		c.edit(rows)
		matrix, full, sds := mat.NewSymDense(n, nil), make([][]float64, n), make([]float64, n)
		for i := range n {
			sds[i] = floats.Norm(rows[i], 2)
			for j := range i + 1 {
				matrix.SetSym(i, j, min(floats.Dot(rows[i], rows[j])/sds[i]/sds[j], 1))
			}
		}
		for i := range full {
			full[i] = mat.Row(nil, i, matrix)
		}
		books := map[string][]float64{"alternating": alternating, "basket": floats.MulTo(make([]float64, n), basket, sds), "long": long, "single": single, "twins": twins}
		m := linearModel(n, &Copula{Kind: "gaussian", Correlation: full})
		plan := must(Compile(t.Context(), m, booksOf(m, books), Options{Paths: blocks * kernel.Lanes, Horizon: 1, Seed: 1}))
		if inFloats := 0.4*n + 0.009*n*(n+1)/2; (plan.stored.DayTime() < inFloats) != c.quantised {
			t.Errorf("%s: a day takes %.0f ns, where in float32 it takes over %.0f", name, plan.stored.DayTime(), inFloats)
		}

		var cholesky mat.Cholesky
		var lower mat.TriDense
		cholesky.Factorize(matrix)
		cholesky.LTo(&lower)
		k, draws := must(kernel.Choose("")), kernel.NewRows(n)
		b, _ := plan.stored.newBlock(k)
		onDraws := make([]mat.VecDense, len(books))
		for i, book := range plan.stored.Books[1:] {
			onDraws[i].MulVec(lower.T(), mat.NewVecDense(n, books[book.Name]))
		}
		got, want := make([][]float64, len(books)), make([][]float64, len(books))
		for number := range uint64(blocks) {
			if err := b.Simulate(t.Context(), number); err != nil {
				t.Fatal(err)
			}
			k.Normals(draws, kernel.Address{Key: plan.stored.Key, Block: number})
			for i := range onDraws {
				for lane, loss := range b.Valuer.Loss(1 + i) {
					exact := 0.0
					for row, weight := range onDraws[i].RawVector().Data {
						exact -= weight * float64(draws[row][lane])
					}
					got[i], want[i] = append(got[i], float64(loss)*plan.stored.Unit), append(want[i], exact)
				}
			}
		}
		for i, book := range plan.stored.Books[1:] {
			slices.Sort(got[i])
			slices.Sort(want[i])
			for _, level := range []float64{0.95, 0.975, 0.99} {
				gotVaR, gotES := exactRisk(got[i], level)
				wantVaR, wantES := exactRisk(want[i], level)
				if math.Abs(gotVaR/wantVaR-1) > 1e-4 || math.Abs(gotES/wantES-1) > 1e-4 {
					t.Errorf("%s, %s at %g: VaR %g and ES %g, but %g and %g in float64", name, book.Name, level, gotVaR, gotES, wantVaR, wantES)
				}
			}
		}
	}
}

// structuredModel has five factors that all share. Its blocks are scattered over the rows: one large enough
// for integers, one of exact twins, and one of near twins. The other rows are in none.
func structuredModel(kind string, nu float64) *Model {
	const n, factors = 90, 5
	random, c := stream.New(1, "structured"), &Copula{Kind: kind, Nu: nu}
	for range n {
		row := make([]float64, factors)
		for k := range row {
			row[k] = 0.15 * random.NormFloat64()
		}
		row[0] = 0.5
		c.Loadings = append(c.Loadings, row)
	}
	c.Loadings[7], c.Loadings[85] = c.Loadings[1], c.Loadings[3]
	var even Block
	for i := 0; i < n; i += 2 {
		even.Rows, even.Matrix = append(even.Rows, i), append(even.Matrix, make([]float64, n/2))
		for j := 0; j < n; j += 2 {
			even.Matrix[i/2][j/2] = floats.Dot(c.Loadings[i], c.Loadings[j]) + 0.1
		}
		even.Matrix[i/2][i/2] = 1
	}
	c.Blocks = []Block{even, {Rows: []int{7, 1}, Matrix: [][]float64{{1, 1}, {1, 1}}}, {Rows: []int{3, 85}, Matrix: [][]float64{{1, 0.9999}, {0.9999, 1}}}}
	return linearModel(n, c)
}

func structuredBooks(n int) map[string][]float64 {
	books := map[string][]float64{"long": slices.Repeat([]float64{1}, n), "tilt": make([]float64, n), "near twins": make([]float64, n), "twins": make([]float64, n)}
	for i := range n {
		books["tilt"][i] = float64(1 - i%2*2)
	}
	books["near twins"][3], books["near twins"][85], books["twins"][1], books["twins"][7] = 1, -1, 1, -1
	return books
}

// variance is wᵀCw, with C as the model file defines it.
func variance(c *Copula, w []float64) (sum float64) {
	for i := range w {
		for j := range w {
			r := floats.Dot(c.Loadings[i], c.Loadings[j])
			for _, b := range c.Blocks {
				if a, e := slices.Index(b.Rows, i), slices.Index(b.Rows, j); a >= 0 && e >= 0 {
					r = b.Matrix[a][e]
				}
			}
			if i == j {
				r = 1
			}
			sum += w[i] * r * w[j]
		}
	}
	return sum
}

func TestStructuredCorrelationsGiveNormalBooksTheirVaR(t *testing.T) {
	m := structuredModel("gaussian", 0)
	books := structuredBooks(len(m.Factors))
	for _, horizon := range []int{1, 4} {
		for _, b := range simulate(t, m, booksOf(m, books), Options{Paths: 2e5, Horizon: horizon, Seed: 1}, 0.99).Books {
			want := distuv.UnitNormal.Quantile(0.99) * math.Sqrt(float64(horizon)*max(variance(m.Copula, books[b.Name]), 0))
			if b.Name != "twins" {
				withinFourErrors(t, b.Name, b.Risk[0].VaR, b.Risk[0].VaRInterval, want)
			} else if b.Risk[0].ES != 0 {
				t.Errorf("twins have an ES of %g", b.Risk[0].ES)
			}
		}
	}
	tilt := booksOf(m, map[string][]float64{"": books["tilt"]})
	far := simulate(t, m, tilt, Options{Paths: 1e5, Horizon: 2, Seed: 1, Importance: 0.99999}, 0.99999)
	if far.Importance == nil || far.Importance.Gain < 100 {
		t.Fatalf("importance sampling gave %+v", far.Importance)
	}
	withinFourErrors(t, "the far tail", far.Risk[0].VaR, far.Risk[0].VaRInterval, distuv.UnitNormal.Quantile(0.99999)*math.Sqrt(2*variance(m.Copula, books["tilt"])))

	covariances, all := must(m.Covariances()), make([]int, len(m.Factors))
	for i := range all {
		all[i] = i
	}
	if got, want := covariances.Variance(all, books["tilt"]), variance(m.Copula, books["tilt"]); math.Abs(got/want-1) > 1e-12 || covariances.At(85, 3) != 0.9999 {
		t.Errorf("a variance of %g, want %g; a covariance of %g", got, want, covariances.At(85, 3))
	}
}

func TestAStructuredModelHasOneDigest(t *testing.T) {
	m := structuredModel("t", 5)
	m.Factors[2].Phi = 0.3
	positions := booksOf(m, structuredBooks(len(m.Factors)))
	for _, o := range []Options{{Shock: map[string]float64{"F0005": -3}}, {Importance: 0.999}} {
		o.Paths, o.Horizon = 200, 3
		want := simulate(t, m, positions, o, 0.9).Digest

		reversed, backward := *m, make([]int, len(m.Factors))
		reversed.Factors = slices.Clone(m.Factors)
		slices.Reverse(reversed.Factors)
		for i := range backward {
			backward[i] = len(backward) - 1 - i
		}
		reversed.Copula = new(Copula(copula.Spec(*m.Copula).Select(backward)))
		var sent Plan
		if err := sent.UnmarshalBinary(must(must(Compile(t.Context(), must(ParseModel(must(json.Marshal(&reversed)))), positions, o)).MarshalBinary())); err != nil {
			t.Fatal(err)
		}
		for _, name := range Kernels() {
			if got := must(sent.Result(must(sent.Run(t.Context(), 0, o.Paths, RunOptions{Kernel: name})), nil)).Digest; got != want {
				t.Errorf("%+v: in reverse order, through a file and on %s the digest is %s, not %s", o, name, got, want)
			}
		}
	}
}

func TestStructuredModelFiles(t *testing.T) {
	text := string(must(os.ReadFile("testdata/model-v2-structured.json")))
	m := must(ParseModel([]byte(text)))
	if c := must(m.Covariance()); math.Abs(c[0][1]-0.95e-4) > 1e-15 || math.Abs(c[0][2]-(0.6*0.5-0.3*0.4)*1e-4) > 1e-15 {
		t.Errorf("the covariances are %v", c)
	}
	for edit, want := range map[[2]string]string{
		{"[0.5, -0.4]", "[0.5]"}:                  `row 3 of the copula's "loadings" has 1 entries`,
		{"[0.5, -0.4]", "[0.9, 0.9]"}:             "add up to 1.62",
		{", [0.5, -0.4]", ""}:                     "has 2 rows",
		{`"rows": [0, 1]`, `"rows": [0, 3]`}:      "they count from 0 to 2",
		{`"rows": [0, 1]`, `"rows": [1, 1]`}:      "each may be in one block",
		{`"rows": [0, 1]`, `"rows": [0]`}:         `needs one for each of its 1 "rows"`,
		{"[0.95, 1]", "[0.9, 1]"}:                 "block 1 of the copula: correlation row 2",
		{`"nu": 6`, `"correlation": [], "nu": 6`}: "keep one",
		{`"t", "nu": 6`, `"historical"`}:          `in place of "loadings"`,
	} {
		_, err := ParseModel([]byte(strings.Replace(text, edit[0], edit[1], 1)))
		wantError(t, err, want)
	}
	m.Copula.Blocks[0].Matrix = [][]float64{{1, -0.95}, {-0.95, 1}} // which its loadings contradict
	if r := simulate(t, m, []Position{{Asset: "A", Value: 1}, {Asset: "B", Value: 1}}, Options{Paths: 64, Horizon: 1}, 0.5); !warns(r, "was repaired") {
		t.Errorf("an impossible block gave %q", r.Warnings)
	}
}

func TestManyBooksHaveSmallTalliesAndTheSameTails(t *testing.T) {
	const paths = 200_000
	m, levels := sample(), []float64{0.01, 0.5, 0.8, 0.95, 0.99, 0.9999}
	kinds := append(slices.Clone(samplePositions),
		Position{Asset: "INDEX", Type: "put", Quantity: 800, Maturity: 0.005, Strike: 1200, Vol: 25},
		Position{Asset: "INDEX", Type: "put", Quantity: -800, Maturity: 0.005, Strike: 1200, Vol: 25},
		Position{Type: "cash", Value: 1})
	inBooks := func(copies int) (positions []Position) {
		for i := range copies * len(kinds) {
			positions = append(positions, kinds[i%len(kinds)])
			positions[i].Book = fmt.Sprintf("%02d", i)
		}
		return positions
	}
	o := Options{Paths: paths, Horizon: 3, Horizons: []int{1}, Seed: 1}
	run := func(copies int) (*Result, int) {
		plan := must(Compile(t.Context(), m, inBooks(copies), o))
		var sent, sum Tally
		for _, half := range []int64{0, paths / 2} {
			if err := sent.UnmarshalBinary(must(must(plan.Run(t.Context(), half, paths/2, RunOptions{})).MarshalBinary())); err != nil || sum.Merge(&sent) != nil {
				t.Fatal(err)
			}
		}
		return must(plan.Result(&sum, levels)), len(must(sum.MarshalBinary())) / copies
	}
	few, fewBytes := run(1)
	many, manyBytes := run(4)
	if 2*manyBytes > fewBytes {
		t.Errorf("the books take %d bytes among many, and %d among few", manyBytes, fewBytes)
	}
	if whole := simulate(t, m, inBooks(4), o, levels...); whole.Digest != many.Digest {
		t.Errorf("one task gives %s, and two %s", whole.Digest, many.Digest)
	}
	for h := range few.Horizons {
		for i, b := range few.Horizons[h].Books {
			for l, want := range b.Risk {
				got, share := many.Horizons[h].Books[i].Risk[l], 0.1
				if want.Level < 0.9 {
					share = 0.5
				}
				if math.Abs(got.VaR-want.VaR) > share*(want.VaRInterval[1]-want.VaRInterval[0])/2 || math.Abs(got.ES-want.ES) > share*(want.ESInterval[1]-want.ESInterval[0])/2 {
					t.Errorf("book %s over %d days: %+v among many, and %+v among few", b.Name, few.Horizons[h].Horizon, got, want)
				}
			}
		}
	}
}
