package sim

import (
	"cmp"
	"context"
	"slices"

	"github.com/montevar/montevar/internal/kernel"
	"github.com/montevar/montevar/internal/stream"
)

// fitTilt improves a first guess by the cross-entropy method: each round draws from the last tilt, and moves every
// lean to the weighted mean of the tail's paths that it accounts for. The last round measures the gain.
// The rounds have a stream of their own, and their size does not depend on the plan's paths.
func (p *Plan) fitTilt(ctx context.Context, k *kernel.Kernel, level float64) (*tilt, error) {
	const rounds, roundTime, fewest, most = 5, 15e6, 1 << 10, 1 << 13 // nanoseconds, and paths
	t, err := p.firstTilt(ctx, k, level)
	if t == nil {
		return nil, err
	}
	pilot, g := *p, *p.program
	pilot.program, g.Key = &g, stream.New(g.Seed, "importance").Uint64()
	blocks := int(min(max(roundTime/p.PathTime(), fewest), most)) / kernel.Lanes
	for round := 0; ; round++ {
		size := blocks
		if round == rounds-1 {
			size *= 4
		}
		pilot.mixture = newMixture(t, g.Horizon)
		trials, err := pilot.newBlock(k).try(ctx, round*blocks, size, round < rounds-1)
		if err != nil {
			return nil, err
		}
		tail := tailOf(trials, level)
		if round == rounds-1 {
			t.Gain = gainOf(tail, len(trials))
			return t, nil
		}
		t.improve(trials[:max(len(tail), len(trials)/32)], &g)
	}
}

// A trial is a path of the pilot.
type trial struct {
	loss   float32
	weight float64
	// parts is the share of each lean, and then of the jumps, in the path's density. seen is as in a shifter.
	parts, seen []float32
}

// try simulates some blocks, and gives their paths from the worst down. Only with detail do they have parts and seen.
func (b *block) try(ctx context.Context, first, blocks int, detail bool) ([]trial, error) {
	s, trials := b.shifter, make([]trial, 0, blocks*kernel.Lanes)
	leans, size := len(s.Leans), len(s.Leans)+len(s.seen)
	for number := first; number < first+blocks; number++ {
		if err := b.simulate(ctx, uint64(number)); err != nil {
			return nil, err
		}
		var room []float32
		if detail {
			room = make([]float32, kernel.Lanes*size)
		}
		for lane, loss := range b.loss(b.program.Books[0]) {
			if !finite(loss) {
				return nil, errOverflow
			}
			t := trial{loss: loss, weight: s.weights[lane].float()}
			if detail {
				t.parts, t.seen, room = room[:leans+1], room[leans+1:size], room[size:]
				rest := 1 - t.weight*plainTickets/allTickets
				for i, share := range s.leanShares {
					t.parts[i] = float32(t.weight * float64(share.Weight) * float64(1+s.ratios[i][lane]))
					rest -= float64(t.parts[i])
				}
				t.parts[leans] = float32(max(rest, 0))
				for i := range t.seen {
					t.seen[i] = s.seen[i][lane]
				}
			}
			trials = append(trials, t)
		}
	}
	slices.SortFunc(trials, func(a, b trial) int { return cmp.Or(cmp.Compare(b.loss, a.loss), cmp.Compare(a.weight, b.weight)) })
	return trials, nil
}

// tailOf is the trials that lose the VaR or more.
func tailOf(trials []trial, level float64) []trial {
	left := (1 - level) * float64(len(trials))
	for i, t := range trials {
		if left <= 0 && t.loss < trials[i-1].loss {
			return trials[:i]
		}
		left -= t.weight
	}
	return trials
}

// gainOf is the variance of the tail's probability p on plain paths, p(1 − p), over that on weighted ones.
func gainOf(tail []trial, paths int) float64 {
	var p, squares float64
	for _, t := range tail {
		p += t.weight / float64(paths)
		squares += t.weight * t.weight / float64(paths)
	}
	if len(tail) < fewPaths || p >= 1 {
		return 0
	}
	return p * (1 - p) / (squares - p*p)
}

// improve is one step of expectation and maximisation on the worst trials.
func (t *tilt) improve(worst []trial, g *program) {
	// One rare path of great weight must not pull everything to itself.
	weights := make([]float64, len(worst))
	for i := range worst {
		weights[i] = worst[i].weight
	}
	slices.Sort(weights)
	limit := weights[len(weights)-min(len(weights), 8)]

	shares := make([]float64, len(t.Leans)+1)
	for _, w := range worst {
		for i, part := range w.parts {
			shares[i] += min(w.weight, limit) * float64(part)
		}
	}
	for i := range t.Leans {
		t.Leans[i].improve(worst, i, limit, g)
	}
	t.share(shares)
}

// improve moves each push toward the weighted mean of its draws, the less the fewer they are.
func (l *lean) improve(worst []trial, number int, limit float64, g *program) {
	const inertia = 8 // the paths that the old push counts for
	var along, mixing, days [3]float64
	var own, total, squares float64
	for i := range worst {
		part := float64(worst[i].parts[number])
		w := min(worst[i].weight, limit) * part
		own, total, squares = own+part, total+w, squares+w*w
		for day := 0; day < g.Horizon && w > 0; day++ {
			along[l.phase(day)] += w * float64(worst[i].seen[2*day])
			mixing[l.phase(day)] += w * float64(worst[i].seen[2*day+1])
		}
	}
	for day := range g.Horizon {
		days[l.phase(day)]++
	}
	for i, n := range days {
		if n == 0 || squares == 0 {
			continue
		}
		paths := min(total*total/squares, own)
		move := func(old float32, sum float64) float32 {
			x := (paths*sum/(total*n) + inertia*float64(old)) / (paths + inertia)
			return float32(min(max(x, -longestPush), longestPush))
		}
		l.Pushes[i].Along = move(l.Pushes[i].Along, along[i])
		if len(g.mixing) > 0 {
			l.Pushes[i].Mixing = move(l.Pushes[i].Mixing, mixing[i])
		}
	}
}

// share deals out the tickets in proportion, to each lean and then to the jumps. All keep
// a few, so that a way to lose that the pilot has underrated is still found.
func (t *tilt) share(shares []float64) {
	const leanFloor, jumpFloor = 4, allTickets * 3 / 16
	total := 0.0
	for _, share := range shares {
		total += share
	}
	if total == 0 {
		return
	}
	left := allTickets - plainTickets
	free := float64(left - jumpFloor - leanFloor*len(t.Leans))
	for i := range t.Leans {
		t.Leans[i].Tickets = leanFloor + int(free*shares[i]/total)
		left -= t.Leans[i].Tickets
	}
	t.JumpTickets = left
}
