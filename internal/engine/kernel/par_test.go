package kernel

import (
	"math"
	"testing"

	"github.com/montevar/montevar/internal/num/stream"
)

// With one coupon, at maturity, the zero rate is ln(1 + q).
func TestStepsReachPar(t *testing.T) {
	const today, lowest = 0.04, -0.3
	discount := 1 / (1 + today)
	p := Par{Quote: today, Discount: float32(discount), Less: float32(discount - 1), Slope: float32(discount), Tolerance: 1e-7, MaxStep: 0.1, Low: lowest, High: 2}
	quotes := randomRows(stream.New(1, "par"), 1, 0.25)
	quotes[0][0] = 0
	zeros := sameBits(t, func(k *Kernel) []Row {
		rows := NewRows(4)
		zero, growth, annuity, ones := &rows[0], &rows[1], &rows[2], &rows[3]
		for lane := range ones {
			ones[lane] = 1
		}
		for steps, moved := 0, true; moved; steps++ {
			k.Grow(rows[1:2], rows, []Exponent{{{0, -1}}}, new(Flags))
			k.Combine(annuity, rows, []Term{{1, p.Discount}, {3, p.Discount}})
			if moved = k.StepToPar(zero, ParRows{&quotes[0], growth, annuity, annuity}, &p); steps == 12 {
				t.Fatalf("%s does not come to rest", k.Name)
			}
		}
		return rows[:1]
	})
	for lane, got := range zeros[0] {
		if want := max(math.Log1p(today+float64(quotes[0][lane]))-math.Log1p(today), lowest); !(math.Abs(float64(got)-want) < 1e-6) || lane == 0 && got != 0 {
			t.Errorf("a change of %g moves the zero rate by %g, want %g", quotes[0][lane], got, want)
		}
	}
}
