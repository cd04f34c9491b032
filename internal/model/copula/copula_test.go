package copula_test

import (
	"cmp"
	"encoding/json"
	"math"
	"reflect"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/montevar/montevar/internal/data/civil"
	"github.com/montevar/montevar/internal/model/copula"
	"github.com/montevar/montevar/internal/model/correlation"
	"github.com/montevar/montevar/internal/num/stream"
	"github.com/montevar/montevar/sim"
)

// examples has an entry of three factors for each kind. Its correlations or ranks are filled in.
var examples = map[string]copula.Spec{
	"gaussian":   {Kind: "gaussian"},
	"historical": {Kind: "historical"},
	"t":          {Kind: "t", Nu: 5},
}

const (
	draws   = 20_000
	factors = 3
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

// example completes a kind's entry.
func example(t *testing.T, kind string) copula.Spec {
	s, ok := examples[kind]
	if !ok {
		t.Fatalf("add an entry for %q to examples", kind)
	}
	if s.Family().Correlated {
		s.Correlation = [][]float64{{1, 0.6, -0.3}, {0.6, 1, 0}, {-0.3, 0, 1}}
	}
	if s.Family().Resampled { // The second factor follows the size of the first, as under no correlation matrix.
		random, z := stream.New(1, "history"), make([][]float64, factors)
		for range 5000 {
			x := random.NormFloat64()
			z[0], z[1], z[2] = append(z[0], x), append(z[1], x*x+random.NormFloat64()), append(z[2], random.NormFloat64()-x)
		}
		for _, values := range z {
			s.Ranks = append(s.Ranks, correlation.Ranks(values))
		}
	}
	if err := s.Check(factors); err != nil {
		t.Fatal(err)
	}
	return s
}

// model has standard normal factors.
func model(s copula.Spec) (m *sim.Model, positions []sim.Position) {
	m = &sim.Model{Version: sim.ModelVersion, Copula: new(sim.Copula(s))}
	for _, name := range []string{"A", "B", "C"} {
		m.Factors = append(m.Factors, sim.Factor{Name: name, Absolute: true, MaxMove: 100, Law: sim.Law{Kind: "normal"}})
		positions = append(positions, sim.Position{Asset: name, Quantity: 1})
	}
	return m, positions
}

// draw has the engine draw from the copula, and gives each factor's values as a history.
func draw(t *testing.T, s copula.Spec, seed uint64) []copula.Series {
	m, positions := model(s)
	plan := must(sim.Compile(t.Context(), m, positions, sim.Options{Paths: draws, Horizon: 1, Seed: seed}))
	series := make([]copula.Series, factors)
	for path, err := range plan.Replay(t.Context(), 0, draws, sim.ReplayOptions{Returns: true}) {
		if err != nil {
			t.Fatal(err)
		}
		for i, z := range path.Returns {
			s := &series[i]
			s.Name, s.Dates, s.Z = m.Factors[i].Name, append(s.Dates, civil.Date(1+path.Number)), append(s.Z, float64(z))
			s.Returns, s.Quoted = s.Z, s.Dates
		}
	}
	return series
}

func eachKind(t *testing.T, test func(t *testing.T, s copula.Spec)) {
	for _, kind := range copula.Kinds() {
		t.Run(kind, func(t *testing.T) { test(t, example(t, kind)) })
	}
}

// By the Dvoretzky–Kiefer–Wolfowitz inequality, a uniform sample strays this far less than once in 10,000 times.
func TestMarginsAreUniform(t *testing.T) {
	eachKind(t, func(t *testing.T, s copula.Spec) {
		for _, series := range draw(t, s, 1) {
			var distance float64
			for rank, z := range slices.Sorted(slices.Values(series.Z)) {
				distance = max(distance, math.Abs(distuv.UnitNormal.CDF(z)-(float64(rank)+0.5)/draws))
			}
			if distance > 2.3/math.Sqrt(draws) {
				t.Errorf("%s is %.3g from uniform", series.Name, distance)
			}
		}
	})
}

// quadrants is, for each pair and some thresholds, the share of days on which both factors lie below theirs.
func quadrants(series []copula.Series) (shares []float64) {
	thresholds := []float64{-2, -1, 0, 1, 2}
	for i, a := range series {
		for _, b := range series[:i] {
			for _, x := range thresholds {
				for _, y := range thresholds {
					var count float64
					for day := range a.Z {
						if a.Z[day] < x && b.Z[day] < y {
							count++
						}
					}
					shares = append(shares, count/draws)
				}
			}
		}
	}
	return shares
}

func TestTheFitRecoversWhatWasDrawn(t *testing.T) {
	eachKind(t, func(t *testing.T, s copula.Spec) {
		history := draw(t, s, 1)
		fitted, warnings, err := copula.Fit(t.Context(), history, copula.FitOptions{Kind: s.Kind, Days: 1})
		if err := cmp.Or(err, fitted.Check(factors)); err != nil || len(warnings) > 0 {
			t.Fatalf("%v, %q", err, warnings)
		}
		for _, p := range s.Family().Params {
			name, want := p.Name, s.Param(p.Name)
			if got := fitted.Param(name); math.Abs(got/want-1) > 0.25 {
				t.Errorf("%s is %g, want %g", name, got, want)
			}
		}
		// Four standard errors, and 0.02 as the normal scores of a mixture are a little less correlated than it is.
		if got, want := slices.Concat(fitted.Correlation...), slices.Concat(s.Correlation...); !floats.EqualApprox(got, want, 0.02+4/math.Sqrt(draws)) {
			t.Errorf("the correlations are %v, want %v", got, want)
		}
		// The copulas themselves agree, within four standard errors of the difference between two samples.
		again := quadrants(draw(t, fitted.Spec, 2))
		for i, p := range quadrants(history) {
			if math.Abs(again[i]-p) > 4*math.Sqrt(2*max(p*(1-p), 4.0/draws)/draws) {
				t.Errorf("quadrant %d holds %g of the fit's draws, and %g of the history", i, again[i], p)
			}
		}
	})
}

func TestTheModelFileKeepsTheEntry(t *testing.T) {
	eachKind(t, func(t *testing.T, s copula.Spec) {
		m, _ := model(s)
		read := copula.Spec(*must(sim.ParseModel(must(json.Marshal(m)))).Copula)
		if !reflect.DeepEqual(read, s) {
			t.Errorf("wrote %q with ν = %g, and read %q with ν = %g", s.Kind, s.Nu, read.Kind, read.Nu)
		}
	})
}

func TestThePropertiesAreTrue(t *testing.T) {
	eachKind(t, func(t *testing.T, s copula.Spec) {
		f := s.Family()
		d, _ := s.Draw()
		if f.Correlated != (d.Blocks != nil) || f.Resampled != (d.History != nil) || f.Correlated == f.Resampled ||
			f.JointlyNormal != (f.Correlated && d.Mixing == nil) || len(d.Scores) != factors {
			t.Errorf("%+v does not describe its draw", f)
		}
		m, positions := model(s)
		result := func(o sim.Options) *sim.Result {
			plan := must(sim.Compile(t.Context(), m, positions, o))
			return must(plan.Result(must(plan.Run(t.Context(), 0, o.Paths, sim.RunOptions{})), []float64{0.999}))
		}
		plain, shifted := result(sim.Options{Paths: 1e6, Horizon: 1, Seed: 1}), result(sim.Options{Paths: 1e5, Horizon: 1, Seed: 2, Importance: 0.999})
		if f.Shiftable != (shifted.Importance != nil) || plain.Copula != f.Kind {
			t.Errorf("the %q copula was sampled with %+v, and warned %q", plain.Copula, shifted.Importance, shifted.Warnings)
		}
		// A 95% interval is about four standard errors wide.
		a, b := plain.Risk[0], shifted.Risk[0]
		if math.Abs(a.ES-b.ES) > math.Hypot(a.ESInterval[1]-a.ESInterval[0], b.ESInterval[1]-b.ESInterval[0]) {
			t.Errorf("plain paths give %+v, and shifted ones %+v", a, b)
		}
	})
}
