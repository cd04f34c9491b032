package tally

import (
	"math"
	"slices"

	"github.com/montevar/montevar/internal/engine"
	"github.com/montevar/montevar/internal/engine/kernel"
)

// A Grid lays out a histogram's buckets. The zero Grid has those of [Key], 2⁻¹⁰ wide relative to the loss, and
// most of them then hold gains and tiny amounts, which no figure needs so finely. Any other is a power of two, ±c:
//
//	losses from c up    2⁻¹⁰ wide relative to the loss
//	amounts under c     c/256 wide, and a bucket for exactly zero
//	gains from c up     2⁻⁷ wide relative to the gain; 2⁻¹⁰ if the Grid is negative, as a VaR may then be one
//
// That takes a seventh of the buckets. Its keys count from zero, with the sign of the loss.
type Grid float32

const (
	evenBuckets = 256
	coarserBits = 3
	// A smaller c would overflow its reciprocal.
	leastGrid = 0x1p-100
)

// ChooseGrid fits one to a sample of losses, which it sorts: c is just under the size of their 90% quantile, or of the next that is not zero.
func ChooseGrid(losses []float32) (Grid, error) {
	const level = 0.9
	if !kernel.Finite(losses...) {
		return 0, engine.ErrOverflow
	}
	slices.Sort(losses)
	for _, loss := range losses[int(level*float64(len(losses))):] {
		if g := Grid(math.Float32frombits(math.Float32bits(loss) >> 23 << 23)); g != 0 && g.Valid() {
			return g, nil
		}
	}
	return 0, nil
}

// Valid tells whether it is zero, or a power of two in range.
func (g Grid) Valid() bool {
	bits := math.Float32bits(float32(g))
	return bits == 0 || bits<<9 == 0 && max(g, -g) >= leastGrid && kernel.Finite(float32(g))
}

// A ruler is a Grid that is not zero, ready for use.
type ruler struct {
	c         int32 // its bits
	perC      float32
	gainShift uint32
}

func (g Grid) ruler() ruler {
	c := float32(max(g, -g))
	r := ruler{int32(math.Float32bits(c)), evenBuckets / c, coarserBits}
	if g < 0 {
		r.gainShift = 0
	}
	return r
}

// place gives each loss its sign bit, followed by the size of its key. It does not branch, as either way is as likely.
func (r ruler) place(places []uint32, losses []float32) {
	for i, loss := range losses[:len(places)] {
		bits := math.Float32bits(loss)
		size, gain := int32(bits<<1>>1), uint32(int32(bits)>>31)
		even := int32(math.Float32frombits(uint32(min(size, r.c))) * r.perC)
		beyond := max(size-r.c, 0) >> ((droppedBits + r.gainShift&gain) % 32)
		places[i] = gain&gainPlace | uint32(min(size, 1)+even+beyond)
	}
}

// gainPlace is the sign bit of a place.
const gainPlace = 1 << (31 - droppedBits)

func (g Grid) key(loss float32) int32 {
	if g == 0 {
		return Key(loss)
	}
	var place [1]uint32
	if g.ruler().place(place[:], []float32{loss}); place[0] >= gainPlace {
		return gainPlace - int32(place[0])
	}
	return int32(place[0])
}

// edges are the bounds of a key's losses.
func (g Grid) edges(key int32) (low, high float64) {
	if g == 0 || key == 0 {
		return Edges(key)
	}
	r, shift := g.ruler(), uint32(droppedBits)
	edge := func(size int32) float64 {
		if size <= evenBuckets {
			return float64(size) / float64(r.perC)
		}
		return float64(math.Float32frombits(uint32(r.c) + uint32(size-evenBuckets)<<shift))
	}
	if key > 0 {
		return edge(key - 1), edge(key)
	}
	shift += r.gainShift
	return -edge(-key), -edge(-key - 1)
}
