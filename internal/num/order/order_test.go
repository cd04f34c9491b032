package order

import (
	"slices"
	"testing"

	"pgregory.net/rapid"
)

func TestLargestAgreesWithSorting(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		x := rapid.SliceOfN(rapid.Map(rapid.IntRange(-9, 9), func(i int) float64 { return float64(i) }), 1, 60).Draw(t, "x")
		k, sorted := rapid.IntRange(1, len(x)).Draw(t, "k"), slices.Sorted(slices.Values(x))
		top := Largest(x, k)
		if want := sorted[len(x)-k:]; top[k-1] != want[0] || !slices.Equal(slices.Sorted(slices.Values(top)), want) {
			t.Fatalf("got %v, want %v", top, want)
		}
		for _, v := range x[slices.Index(x, top[k-1]):][:len(x)-len(slices.DeleteFunc(slices.Clone(x), func(v float64) bool { return v == top[k-1] }))] {
			if v != top[k-1] {
				t.Fatalf("the equals of %v lie apart in %v", top[k-1], x)
			}
		}
	})
}

// In quadratic time this would not end for many minutes.
func TestLargestOfATrend(t *testing.T) {
	const n, k = 2_000_000, 200_000
	rising, risingAndFalling := make([]float64, n), make([]float64, n)
	for i := range n {
		rising[i], risingAndFalling[i] = float64(i), float64(min(i, n-1-i))
	}
	if got := Largest(rising, k)[k-1]; got != n-k {
		t.Errorf("of a rise: %v", got)
	}
	if got := Largest(risingAndFalling, k)[k-1]; got != (n-k)/2 {
		t.Errorf("of a rise and a fall: %v", got)
	}
}
