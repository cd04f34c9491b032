package paths

import (
	"math"

	"github.com/montevar/montevar/internal/engine/kernel"
)

// LossAt is roughly the whole portfolio's loss at given scores, a row for each driver, which set writes. A longer
// horizon is taken as a quiet first day, which bears any shock, and then one move √horizon times the size.
// A contract that is settled on an earlier day sees √day times the size.
func (b *Block) LossAt(set func(scores []kernel.Row)) *kernel.Row {
	k, p := b.kernel, b.process
	if b.horizon == 1 {
		set(b.z)
		k.Lookup(b.z, p.first.tables)
	} else {
		clear(b.z)
	}
	b.advance(b.z, 0, true)
	b.endFirstDay()
	b.SumFactors(1)
	if b.settlements != nil {
		if b.probed == nil {
			b.probed = kernel.NewRows(2 * len(b.Sums))
		}
		copy(b.probed, b.Sums)
	}
	if b.horizon > 1 {
		set(b.z)
		k.Lookup(b.z, p.later.tables)
		fill(&b.mixing[0], float32(math.Sqrt(float64(b.horizon))))
		k.Scale(b.z, &b.mixing[0])
		b.advance(b.z, 0, false)
		b.SumFactors(2)
	}
	b.settleOnTheWay()
	b.Valuer.Revalue(&b.Clipped)
	return b.Valuer.Loss(0)
}

// settleOnTheWay makes each settlement √(day/horizon) of the way from the first day's sums to the last.
func (b *Block) settleOnTheWay() {
	b.Valuer.Begin()
	for i := range b.settlements {
		s, first, sums := &b.settlements[i], b.probed[:len(b.Sums)], b.probed[len(b.Sums):]
		share := float32(math.Sqrt(float64(s.Day) / float64(b.horizon)))
		for _, row := range s.Factors() {
			for lane, start := range &first[row] {
				sums[row][lane] = start + float32(share*(b.Sums[row][lane]-start)) // The conversion forbids fusing.
			}
		}
		b.Valuer.Settle(s, sums, &b.Clipped)
	}
}
