package paths

import "github.com/montevar/montevar/internal/engine/kernel"

// A Shifter changes the distribution of a block's normal draws, as importance sampling does.
type Shifter interface {
	// Draws gives the rows in which the block is to draw: one for each driver, and then the shared ones.
	Draws() []kernel.Row
	// Shift moves a day's independent draws, and its mixing draw.
	Shift(a kernel.Address, mixing *kernel.Row)
	// Weigh follows Shift, once the drivers' draws have been correlated in place.
	Weigh(day int)
}

// simulateDay draws a day's scores from the copula, and moves the drivers by them.
func (b *Block) simulateDay(a kernel.Address) {
	k, d := b.kernel, &b.process.copula
	switch {
	case len(d.history) > 0:
		if d.hasGaps {
			k.Normals(b.z, a)
		}
		k.Resample(b.z, &b.mixing[0], d.history, a.Aside())
		b.move(b.z, 0, a.Day == 0)
	case b.shifter != nil:
		b.shiftedDay(a)
	default:
		b.plainDay(a)
	}
	if a.Day == 0 {
		b.endFirstDay()
	}
}

// plainDay takes one of the copula's blocks at a time through all steps, in rows that stay in the cache.
func (b *Block) plainDay(a kernel.Address) {
	k, d, shared := b.kernel, &b.process.copula, b.mixing[1:]
	if d.mixingTable != nil || d.shared > 0 {
		k.Normals(b.mixing, a.Aside())
	}
	if d.workRows > 0 {
		k.Share(b.work, shared)
	}
	k.Lookup(b.mixing[:len(d.mixingTable)], d.mixingTable)
	for i := range d.blocks {
		linked := &d.blocks[i]
		z := b.z[:len(linked.lower)]
		k.Normals(z, a)
		if linked.quantised {
			k.CorrelateQuantised(z, b.work, &linked.integers)
		} else {
			k.Correlate(z, shared, linked.triangle())
		}
		if d.mixingTable != nil {
			k.Scale(z, &b.mixing[0])
		}
		b.move(z, a.Row, a.Day == 0)
		a.Row += len(z)
	}
}

// shiftedDay keeps to float32, as a shifted draw may not fit an integer.
func (b *Block) shiftedDay(a kernel.Address) {
	k, d, shared := b.kernel, &b.process.copula, b.shifter.Draws()[len(b.z):]
	k.Normals(b.z, a)
	k.Normals(b.mixing, a.Aside())
	copy(shared, b.mixing[1:])
	b.shifter.Shift(a, &b.mixing[0])
	for _, linked := range d.blocks {
		k.Correlate(b.z[linked.first:][:len(linked.lower)], shared, linked.triangle())
	}
	b.shifter.Weigh(int(a.Day))
	if d.mixingTable != nil {
		k.Lookup(b.mixing[:1], d.mixingTable)
		k.Scale(b.z, &b.mixing[0])
	}
	b.move(b.z, 0, a.Day == 0)
}

// move turns the scores of some drivers, from the one numbered from, into innovations, and advances by them.
func (b *Block) move(z []kernel.Row, from int, first bool) {
	s := &b.process.later
	if first {
		s = &b.process.first
	}
	b.kernel.Lookup(z, s.tables[from:][:len(z)])
	b.advance(z, from, first)
}

// advance moves some drivers on by a day's innovations. A difference of sums would round a later day's moves, so where
// those are needed they are advanced on their own, from zero or from φ times the last. The sums get the same bits.
func (b *Block) advance(z []kernel.Row, from int, first bool) {
	k, p, to := b.kernel, b.process, from+len(z)
	sums, sigmas := b.sums[from:to], b.sigmas[from:to]
	switch {
	case first:
		k.Advance(sums, sigmas, z, p.first.recursions[from:to], &b.Clipped, true)
		return
	case b.moves == nil:
		k.Advance(sums, sigmas, z, p.later.recursions[from:to], &b.Clipped, false)
		return
	}
	moves := b.moves[from:to]
	if p.Phis == nil {
		clear(moves)
	}
	for row := 0; row < len(moves) && p.Phis != nil; row++ {
		b.term[0] = kernel.Term{Row: int32(row), Weight: p.Phis[from+row]}
		k.Combine(&moves[row], moves, b.term[:])
	}
	k.Advance(moves, sigmas, z, p.later.recursions[from:to], &b.Clipped, false)
	for row := range moves {
		sum := &sums[row]
		for lane, move := range &moves[row] {
			sum[lane] += move
		}
	}
}

// endFirstDay lets each shock replace its driver's draw.
func (b *Block) endFirstDay() {
	for _, s := range b.process.Shocks {
		fill(&b.sums[s.Row], s.Move)
		fill(&b.sigmas[s.Row], s.Sigma)
	}
	copy(b.moves, b.sums)
}
