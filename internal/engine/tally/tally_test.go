package tally

import (
	"bytes"
	"math"
	"math/big"
	"reflect"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/montevar/montevar/internal/engine"
	"github.com/montevar/montevar/internal/num/slab"
	"github.com/montevar/montevar/internal/num/stream"
)

func tallyOf(losses ...float32) *Tally {
	var c counter
	c.add(losses)
	return &Tally{paths: int64(len(losses)), books: []Histogram{c.histogram(new(slab.Arena[Bucket]))}}
}

func riskOf(level float64, losses ...float32) Risk {
	return tallyOf(losses...).books[0].cells(1).Risk(level)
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
			if err := sent.Decode(tallyOf(part...).Encode()); err != nil {
				t.Fatal(err)
			}
			if err := merged.Merge(&sent); err != nil {
				t.Fatal(err)
			}
		}
		if whole := tallyOf(slices.Concat(parts...)...); !reflect.DeepEqual(&merged, whole) || merged.Digest(1) != whole.Digest(1) {
			t.Fatalf("merged %+v, counted %+v", merged, whole)
		}
	})
}

func TestCountsOfEveryWidthSurviveEncoding(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		counts := rapid.SliceOfN(rapid.Int64Range(1, engine.MaxPaths/100), 1, 100).Draw(t, "counts")
		counts[0] = rapid.Int64Range(1, engine.MaxPaths-engine.MaxPaths/100*int64(len(counts)-1)).Draw(t, "first count")
		first := rapid.Int32Range(1-InfiniteKey, InfiniteKey-100).Draw(t, "first key")
		tally, h := Tally{}, Histogram{}
		for i, count := range counts {
			h.Buckets, tally.paths = append(h.Buckets, bucketOf(first+int32(i), count)), tally.paths+count
		}
		loss := func(key int32) float32 {
			return float32(math.Copysign(float64(math.Float32frombits(uint32(max(key, -key))<<droppedBits)), float64(key)))
		}
		h.Least, h.Most = loss(first), loss(first+int32(len(counts)-1))
		tally.books = []Histogram{h}
		var sent Tally
		if err := sent.Decode(tally.Encode()); err != nil || !reflect.DeepEqual(sent, tally) {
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

// recorded is a tally of three paths, of any shape.
func recorded(s Shape) *Tally {
	losses, weights := []float32{-1, 0.25, 3}, []Weight{WeightOf(0.5), WeightOf(1), WeightOf(30)}
	r := NewRecorder(s, 0, nil)
	r.AddPaths([]uint32{0, 0, 7}, weights)
	for book := range s.Books {
		r.AddLosses(book, 5, losses, weights)
	}
	for i := range s.Interims {
		r.AddInterim(i, losses)
	}
	var bands []BandSums
	for range s.Bands {
		bands = append(bands, BandSums{1, []big.Int{*big.NewInt(-5), *big.NewInt(1 << 40)}})
	}
	t, err := r.Tally(bands)
	if err != nil {
		panic(err)
	}
	return t
}

func TestATallyKeepsItsShape(t *testing.T) {
	shapes := []Shape{{Books: 1}, {Books: 2}, {Books: 2, Weighted: true}, {Books: 2, Bands: 2, Parts: 2}, {Books: 2, Interims: 1}, {Books: 2, Batched: true}}
	for _, own := range shapes {
		var sent Tally
		if err := sent.Decode(recorded(own).Encode()); err != nil {
			t.Fatal(err)
		}
		for _, other := range shapes {
			if fits, err := sent.Fits(other), sent.Merge(recorded(other)); fits != (own == other) || fits != (err == nil) {
				t.Errorf("%+v with %+v: fits %t, and merging gives %v", own, other, fits, err)
			}
		}
	}
}

func TestTheDigestCoversTheWeights(t *testing.T) {
	tally := recorded(Shape{Books: 2, Weighted: true})
	before := tally.Digest(1)
	tally.weights.books[1][0].squares.low++
	if tally.Digest(1) == before {
		t.Error("a book's weights changed, and the digest did not")
	}
}

func TestWeightsFitMaxPaths(t *testing.T) {
	m, paths := Weight(maxWeight).sums(), int64(1)
	for ; paths < engine.MaxPaths; paths *= 2 {
		m = m.plus(m)
	}
	if n := float64(paths); m.sum.float() != n*maxWeight || m.squares.float() != n*maxWeight*maxWeight {
		t.Errorf("%d of the greatest weight have the sums %+v", paths, m)
	}
}

func FuzzTally(f *testing.F) {
	f.Add(tallyOf(-1, 0, 0, 2.5).Encode())
	f.Add(new(Tally).Encode())
	f.Add(gridded(1).Encode())
	f.Add(gridded(-0.5).Encode())
	f.Add(recorded(Shape{Books: 3, Bands: 2}).Encode())
	f.Add(recorded(Shape{Books: 3, Bands: 2, Interims: 3, Batched: true}).Encode())
	f.Add(recorded(Shape{Books: 2, Weighted: true}).Encode())
	f.Fuzz(func(t *testing.T, data []byte) {
		var tally Tally
		if tally.Decode(data) != nil {
			return
		}
		var sum Tally
		if err := sum.Merge(&tally); err != nil || !bytes.Equal(sum.Encode(), tally.Encode()) {
			t.Errorf("merging it into an empty tally changes it: %v", err)
		}
		for _, h := range slices.Concat(tally.books, tally.interims) {
			if r := h.cells(1).Risk(0.9); !(r.VaR <= r.ES) || math.IsInf(r.ES, 0) {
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
	if part.Digest(1) != tallyOf(-1, 0, 2.5).Digest(1) || sum.Digest(1) != tallyOf(-1, -1, 0, 0, 2.5, 2.5).Digest(1) {
		t.Errorf("twice %+v gave %+v", part, sum)
	}
}

// exactRisk is the definition of VaR and ES on sorted losses.
func exactRisk(sorted []float64, level float64) (valueAtRisk, shortfall float64) {
	n := float64(len(sorted))
	rank := int(math.Ceil(level*n - 1e-9))
	valueAtRisk = sorted[rank-1]
	shortfall = (float64(rank) - level*n) * valueAtRisk
	for _, loss := range sorted[rank:] {
		shortfall += loss
	}
	return valueAtRisk, shortfall / (n - level*n)
}
