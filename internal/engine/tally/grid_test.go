package tally

import (
	"math"
	"testing"

	"pgregory.net/rapid"

	"github.com/montevar/montevar/internal/num/slab"
)

func TestAGridsBucketsHoldTheirLosses(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		exponent := rapid.IntRange(-100, 100).Draw(t, "exponent")
		g := Grid(math.Ldexp(rapid.SampledFrom([]float64{1, -1}).Draw(t, "sign"), exponent))
		loss := float32(math.Ldexp(rapid.Float64Range(-2, 2).Draw(t, "loss"), exponent+rapid.IntRange(-12, 20).Draw(t, "shift")))
		key, x, c := g.key(loss), float64(loss), math.Abs(float64(g))
		low, high := g.edges(key)
		widest := max(c/256, math.Abs(x)/1024)
		if g > 0 && x < 0 {
			widest = max(c/256, -x/128)
		} else if math.Abs(x) >= c {
			widest = math.Abs(x) / 1024
		}
		if x < low || x > high || high-low > widest || (key == 0) != (loss == 0) {
			t.Fatalf("%g has the key %d, from %g to %g", loss, key, low, high)
		}
		if next, _ := g.edges(key + 1); next != high {
			t.Fatalf("key %d ends at %g, and the next begins at %g", key, high, next)
		}
		counted := counter{grid: g}
		counted.add([]float32{loss})
		if h := counted.histogram(new(slab.Arena[Bucket])); len(h.Buckets) != 1 || h.Buckets[0] != (bucketOf(key, 1)) || h.overflowed() {
			t.Fatalf("%g is counted as %+v", loss, h)
		}
	})
}

func TestAGridHidesNoOverflow(t *testing.T) {
	for _, bits := range []uint32{0x7f800000, 0xff800000, 0x7fc00000, 0xffc00000} {
		r := NewRecorder(Shape{Books: 1}, 0, []Grid{0.25})
		r.AddLosses(0, 0, []float32{1, math.Float32frombits(bits)}, nil)
		if _, err := r.Tally(nil); err == nil {
			t.Errorf("a loss of %v passes", math.Float32frombits(bits))
		}
	}
}

func gridded(g Grid) *Tally {
	r, losses := NewRecorder(Shape{Books: 2}, 0, []Grid{0, g}), []float32{-7, -0.1, 0, 0.3, 5}
	r.AddPaths(make([]uint32, len(losses)), nil)
	r.AddLosses(0, 0, losses, nil)
	r.AddLosses(1, 0, losses, nil)
	t, _ := r.Tally(nil)
	return t
}

func TestTalliesOnOtherGridsDoNotMerge(t *testing.T) {
	var sent Tally
	if err := sent.Decode(gridded(1).Encode()); err != nil || sent.Merge(gridded(1)) != nil {
		t.Fatalf("a tally does not merge with its like: %v", err)
	}
	if sent.Merge(gridded(2)) == nil || sent.Merge(gridded(0)) == nil {
		t.Error("it merges with another grid")
	}
}
