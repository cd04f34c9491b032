package correlation

import (
	"context"
	"errors"
	"math"
	"reflect"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distuv"
	"pgregory.net/rapid"

	"github.com/montevar/montevar/internal/num/stream"
)

// market returns n series with a correlation of ½, observed where quoted is true.
func market(seed uint64, n, days int, quoted func(i, day int) bool) []Series[int32] {
	random := stream.New(seed, "market")
	series := make([]Series[int32], n)
	for day := range days {
		common := random.NormFloat64()
		for i := range series {
			if s := &series[i]; quoted(i, day) {
				s.Days, s.Values = append(s.Days, int32(day)), append(s.Values, 1+common+random.NormFloat64())
			}
		}
	}
	return series
}

func always(_, _ int) bool { return true }

func pairwise(t rapid.TB, series []Series[int32]) Estimate {
	e, err := Align(context.Background(), series).Sample(context.Background())
	if err != nil {
		t.Fatal(err)
	}
	if err := Check(e.Matrix); err != nil {
		t.Fatal(err)
	}
	return e
}

func TestScoresUseMidRanks(t *testing.T) {
	var want []float64
	for _, rank := range []float64{6, 3, 1, 3, 5, 3} {
		want = append(want, distuv.UnitNormal.Quantile(rank/7))
	}
	p, _ := Scores(t.Context(), []Series[int32]{{[]int32{1, 2, 3, 5, 8, 9}, []float64{90, 0, -2, 0, 1, 0}}})
	if got := p.tracks[0].values; !floats.EqualApprox(got, want, 1e-12) {
		t.Errorf("got %v, want %v", got, want)
	}
}

// shared returns two series' values on the days that both have.
func shared(a, b Series[int32]) (x, y []float64) {
	for k, day := range a.Days {
		if at, ok := slices.BinarySearch(b.Days, day); ok {
			x, y = append(x, a.Values[k]), append(y, b.Values[at])
		}
	}
	return x, y
}

func TestEWMAMatchesTheRecursion(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		seed, lambda := rapid.Uint64().Draw(t, "seed"), rapid.Float64Range(0.5, 0.999).Draw(t, "lambda")
		holes := stream.New(seed, "holes")
		series := market(seed, 3, 400, func(i, day int) bool { return day < 400-100*i && holes.Intn(10) > i })
		e, _ := Align(t.Context(), series).EWMA(context.Background(), lambda)
		for i, a := range series {
			for j, b := range series {
				var xx, xy, yy float64
				x, y := shared(a, b)
				for k := range x {
					xx, xy, yy = lambda*xx+x[k]*x[k], lambda*xy+x[k]*y[k], lambda*yy+y[k]*y[k]
				}
				if want := xy / math.Sqrt(xx*yy); !(math.Abs(e.Matrix[i][j]-want) <= 1e-12) {
					t.Fatalf("pair %d, %d: got %v, want %v", i, j, e.Matrix[i][j], want)
				}
			}
		}
	})
}

func TestSumsSpanTheSameDates(t *testing.T) {
	p := Align(t.Context(), []Series[int32]{
		{[]int32{1, 2, 3, 6, 7}, []float64{1, 2, 4, 8, 16}},
		{[]int32{1, 3, 7}, []float64{1, 6, 24}},
	}).Sums(3)
	for i, want := range [][]float64{{7, 14, 28}, {7, 0, 30}} {
		if got := p.tracks[i]; !slices.Equal(got.values, want) || got.start != 2 {
			t.Errorf("series %d has the sums %v from day %d, want %v", i, got.values, got.start, want)
		}
	}
}

func TestPairwiseMatchesPlainPearson(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		const n, days = 5, 300
		seed := rapid.Uint64().Draw(t, "seed")
		first := rapid.SliceOfN(rapid.IntRange(0, days-50), n, n).Draw(t, "first")
		holes := stream.New(seed, "holes")
		series := market(seed, n, days, func(i, day int) bool {
			return day >= first[i] && day < first[i]+200 && holes.Intn(10) >= i
		})

		want := Estimate{Matrix: identity(n)}
		var measured []float64
		for i, a := range series {
			for j := i + 1; j < n; j++ {
				x, y := shared(a, series[j])
				if len(x) < 60 {
					want.Sparse = append(want.Sparse, [2]int{i, j})
					continue
				}
				want.set(i, j, stat.Correlation(x, y, nil))
				measured = append(measured, want.Matrix[i][j])
				want.Mean = stat.Mean(measured, nil)
			}
		}
		for _, pair := range want.Sparse {
			want.set(pair[0], pair[1], want.Mean)
		}

		got := pairwise(t, series)
		if !reflect.DeepEqual(got.Sparse, want.Sparse) || math.Abs(got.Mean-want.Mean) > 1e-12 ||
			!floats.EqualApprox(slices.Concat(got.Matrix...), slices.Concat(want.Matrix...), 1e-12) {
			t.Fatalf("got %v, want %v", got, want)
		}
	})
}

func TestSixtyDaysAreEnough(t *testing.T) {
	lengths := []int{100, 60, 59}
	e := pairwise(t, market(1, 3, 100, func(i, day int) bool { return day < lengths[i] }))
	if !reflect.DeepEqual(e.Sparse, [][2]int{{0, 2}, {1, 2}}) || e.Mean == 0 || e.Matrix[2][0] != e.Matrix[0][1] {
		t.Errorf("got %+v", e)
	}
}

func TestConstantSeriesIsUncorrelated(t *testing.T) {
	for _, level := range []float64{0, 0.1} {
		series := market(1, 3, 200, always)
		series[1].Values = slices.Repeat([]float64{level}, 200)
		e := pairwise(t, series)
		if !slices.Equal(e.Matrix[1], []float64{0, 1, 0}) || e.Mean != e.Matrix[0][2] {
			t.Errorf("a constant %v gives %+v", level, e)
		}
	}
}

func TestPairwiseStopsWhenCancelled(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := Align(t.Context(), market(1, 3, 100, always)).Sample(ctx); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
}

func BenchmarkPairwise(b *testing.B) {
	series := market(1, 500, 1000, func(i, day int) bool { return (i+day)%97 != 0 })
	for b.Loop() {
		pairwise(b, series)
	}
}
