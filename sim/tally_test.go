package sim

import (
	"bytes"
	"cmp"
	"math"
	"reflect"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/montevar/montevar/internal/stream"
)

func tallyOf(losses ...float32) *Tally {
	var c counter
	c.add(losses)
	return &Tally{paths: int64(len(losses)), books: []histogram{c.histogram()}}
}

func riskOf(level float64, losses ...float32) Risk {
	return tallyOf(losses...).books[0].losses(1).risk(level)
}

func TestTheBoundaryLossCountsByItsFraction(t *testing.T) {
	if r := riskOf(0.75, 0, 1, 2, 3, 4); math.Abs(r.VaR/3-1) > 1e-3 || math.Abs(r.ES/3.8-1) > 1e-3 {
		t.Errorf("VaR %g and ES %g, want 3 and 3.8", r.VaR, r.ES)
	}
}

func TestRanksAreSafeFromRounding(t *testing.T) {
	var losses []float32
	for i := range 100 {
		losses = append(losses, float32(i+1))
	}
	for percent := 1; percent < 100; percent++ { // 0.07·100 is above 7 in floating point
		if got := riskOf(float64(percent)/100, losses...).VaR; math.Abs(got-float64(percent)) > 0.1 {
			t.Errorf("VaR at %d%% is %g", percent, got)
		}
	}
}

func TestAnAtomIsCloseAndInsideItsInterval(t *testing.T) {
	for _, atom := range []float32{-1.0009, 0, 1, 1.0009, 1.9999} {
		r := riskOf(0.95, append(slices.Repeat([]float32{atom}, 10_000), -5, 5)...)
		if want := float64(atom); math.Abs(r.VaR-want) > 1e-3*math.Abs(want) || want < r.VaRInterval[0] || want > r.VaRInterval[1] {
			t.Errorf("an atom at %g gives %g in %v", atom, r.VaR, r.VaRInterval)
		}
	}
}

func TestBucketsErrFarLessThanMonteCarlo(t *testing.T) {
	random := stream.New(1, "losses")
	losses, sorted := make([]float32, 1e6), make([]float64, 1e6)
	for i := range losses {
		losses[i] = float32(random.NormFloat64())
		sorted[i] = float64(losses[i])
	}
	slices.Sort(sorted)
	for _, level := range []float64{0.1, 0.95, 0.99, 0.999} {
		r := riskOf(level, losses...)
		valueAtRisk, shortfall := exactRisk(sorted, level)
		tenth := func(interval [2]float64) float64 { return (interval[1] - interval[0]) / 2 / z95 / 10 }
		if math.Abs(r.VaR-valueAtRisk) > tenth(r.VaRInterval) || math.Abs(r.ES-shortfall) > tenth(r.ESInterval) {
			t.Errorf("at %g: %+v, but sorting gives %g and %g", level, r, valueAtRisk, shortfall)
		}
	}
}

var someLosses = rapid.SliceOfN(rapid.OneOf(
	rapid.Float32Range(-1e20, 1e20), rapid.Float32Range(0.99, 1.01), rapid.SampledFrom([]float32{0, float32(math.Copysign(0, -1))}),
), 1, 50)

func TestMergingIsCountingTogether(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		parts := rapid.SliceOfN(someLosses, 1, 5).Draw(t, "parts")
		var merged, sent Tally
		for _, part := range rapid.Permutation(parts).Draw(t, "order") {
			if err := sent.UnmarshalBinary(must(tallyOf(part...).MarshalBinary())); err != nil {
				t.Fatal(err)
			}
			if err := merged.Merge(&sent); err != nil {
				t.Fatal(err)
			}
		}
		if whole := tallyOf(slices.Concat(parts...)...); !reflect.DeepEqual(&merged, whole) || merged.digest(1) != whole.digest(1) {
			t.Fatalf("merged %+v, counted %+v", merged, whole)
		}
	})
}

func TestCountsOfEveryWidthSurviveEncoding(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		counts := rapid.SliceOfN(rapid.Int64Range(1, MaxPaths/100), 1, 100).Draw(t, "counts")
		counts[0] = rapid.Int64Range(1, MaxPaths-MaxPaths/100*int64(len(counts)-1)).Draw(t, "first count")
		first := rapid.Int32Range(1-infiniteKey, infiniteKey-100).Draw(t, "first key")
		tally, h := Tally{}, histogram{}
		for i, count := range counts {
			h.buckets, tally.paths = append(h.buckets, bucket{first + int32(i), count}), tally.paths+count
		}
		loss := func(key int32) float32 {
			return float32(math.Copysign(float64(math.Float32frombits(uint32(max(key, -key))<<droppedBits)), float64(key)))
		}
		h.least, h.most = loss(first), loss(first+int32(len(counts)-1))
		tally.books = []histogram{h}
		var sent Tally
		if err := sent.UnmarshalBinary(must(tally.MarshalBinary())); err != nil || !reflect.DeepEqual(sent, tally) {
			t.Fatalf("sent %+v, got %+v, %v", tally, sent, err)
		}
	})
}

func TestRiskIsOrdered(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		losses, level := someLosses.Draw(t, "losses"), rapid.Float64Range(0.001, 0.99).Draw(t, "level")
		r, higher := riskOf(level, losses...), riskOf(level+0.009, losses...)
		if !slices.IsSorted([]float64{r.VaRInterval[0], r.VaR, r.VaRInterval[1]}) || !(r.VaR <= r.ES && r.VaR <= higher.VaR) {
			t.Fatalf("%+v, and above it %+v", r, higher)
		}
	})
}

func FuzzTally(f *testing.F) {
	f.Add(must(tallyOf(-1, 0, 0, 2.5).MarshalBinary()))
	f.Add(must(new(Tally).MarshalBinary()))
	f.Add(must(must(must(Compile(f.Context(), desk(), deskPositions[:1], everything)).Run(f.Context(), 0, 8, RunOptions{})).MarshalBinary()))
	f.Add(must(must(must(Compile(f.Context(), desk(), deskPositions[:1], studied)).Run(f.Context(), 60, 8, RunOptions{})).MarshalBinary()))
	f.Fuzz(func(t *testing.T, data []byte) {
		var tally Tally
		if tally.UnmarshalBinary(data) != nil {
			return
		}
		var sum Tally
		if err := sum.Merge(&tally); err != nil || !bytes.Equal(must(sum.MarshalBinary()), must(tally.MarshalBinary())) {
			t.Errorf("merging it into an empty tally changes it: %v", err)
		}
		for _, h := range slices.Concat(tally.books, tally.interims) {
			if r := h.losses(1).risk(0.9); !(r.VaR <= r.ES) || math.IsInf(r.ES, 0) {
				t.Errorf("accepted a tally whose risk is %+v", r)
			}
		}
	})
}

func TestMergeLeavesItsPartsAlone(t *testing.T) {
	var sum Tally
	part := tallyOf(-1, 0, 2.5)
	for range 2 {
		if err := sum.Merge(part); err != nil {
			t.Fatal(err)
		}
	}
	if part.digest(1) != tallyOf(-1, 0, 2.5).digest(1) || sum.digest(1) != tallyOf(-1, -1, 0, 0, 2.5, 2.5).digest(1) {
		t.Errorf("twice %+v gave %+v", part, sum)
	}
}

// BenchmarkMerge is a coordinator's work on one result.
func BenchmarkMerge(b *testing.B) {
	plan := must(Compile(b.Context(), sample(), samplePositions[:1], Options{Paths: 4e6, Horizon: 1, Seed: 1}))
	data := must(must(plan.Run(b.Context(), 0, 4e6, RunOptions{})).MarshalBinary())
	b.SetBytes(int64(len(data)))
	var sum, part Tally
	for b.Loop() {
		if err := cmp.Or(part.UnmarshalBinary(data), sum.Merge(&part)); err != nil {
			b.Fatal(err)
		}
	}
}
