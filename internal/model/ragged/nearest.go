package ragged

import (
	"context"
	"math"
	"math/bits"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/montevar/montevar/internal/num/cores"
)

// neighbours is how many groups each one is tried with.
const neighbours = 12

// A sketch is a series in two bits a day: whether it is far from 0, and whether it is below. Comparing two takes
// a fiftieth of the time of their correlation, and is two thirds as efficient.
type sketch []struct{ far, below uint64 }

func (g *group) sketch() sketch {
	const far = 0.5 // of the root mean square
	s, days := make(sketch, (len(g.sum)+63)/64), 0.0
	for _, x := range g.sum {
		if x != 0 {
			days++
		}
	}
	least := far * math.Sqrt(floats.Dot(g.sum, g.sum)/days)
	for day, x := range g.sum {
		if math.Abs(x) > least {
			s[day/64].far |= 1 << (day % 64)
			s[day/64].below |= math.Float64bits(g.sign*x) >> 63 << (day % 64)
		}
	}
	return s
}

// agreement is the sign test's z² with the sign of z: the days on the same side less those on opposite sides, over the root of both.
func (s sketch) agreement(other sketch) float64 {
	var shared, opposed int
	for i, b := range other[:len(s)] {
		both := s[i].far & b.far
		shared += bits.OnesCount64(both)
		opposed += bits.OnesCount64(both & (s[i].below ^ b.below))
	}
	excess := float64(shared - 2*opposed)
	return excess * math.Abs(excess) / float64(shared+1)
}

// nearest gives each fresh group an edge to the few whose sketches agree best with its own, of those that it may join.
// It compares all pairs of sketches, which takes half a second for 5,000 series.
func (a *agglomeration) nearest(ctx context.Context) (edges, error) {
	var places, sizes []int
	for i, g := range a.groups {
		if g.Cluster != nil {
			places, sizes = append(places, i), append(sizes, g.Size)
		}
	}
	sketches, found := make([]sketch, len(places)), make([]edges, len(places))
	err := cores.Each(ctx, len(places), func(k int) error {
		sketches[k] = a.groups[places[k]].sketch()
		return nil
	})
	if err != nil {
		return nil, err
	}
	err = cores.Each(ctx, len(places), func(k int) error {
		if !a.groups[places[k]].fresh {
			return nil
		}
		var best edges // by agreement, descending
		for other, s := range sketches {
			if other == k || sizes[k]+sizes[other] > a.Largest {
				continue
			}
			agreement := sketches[k].agreement(s)
			if a.Signs == nil {
				agreement = math.Abs(agreement)
			}
			at := len(best)
			for at > 0 && agreement > best[at-1].link {
				at--
			}
			if at < neighbours {
				best = slices.Insert(best[:min(len(best), neighbours-1)], at, edge{link: agreement, j: places[other]})
			}
		}
		for _, e := range best {
			found[k] = append(found[k], a.newEdge(places[k], e.j))
		}
		return nil
	})
	for i := range a.groups {
		a.groups[i].fresh = false
	}
	return slices.Concat(found...), err
}
