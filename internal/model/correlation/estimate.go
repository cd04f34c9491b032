package correlation

import (
	"context"
	"math"

	"github.com/montevar/montevar/internal/num/cores"
)

// MinShared is the fewest days that a pair must share to have its own correlation.
const MinShared = 60

// An Estimate is a matrix of pairwise correlations. Since each pair has its own
// days, it may be indefinite: see [Repair].
type Estimate struct {
	Matrix [][]float64
	// Sparse lists the pairs (i, j), i < j, that share fewer than MinShared days.
	Sparse [][2]int
	// Mean is the correlation that the sparse pairs got: the mean over the measured
	// pairs, or 0 if there are none. A pair of which one does not move is not
	// measured, and gets 0.
	Mean float64

	sums pairSums
}

// A measurement is one pair's correlation.
type measurement struct {
	r      float64
	shared float64 // days
	// effective is the effective sample size: how many independent days of equal weight would be as precise.
	// It is 0 if there is no correlation to measure.
	effective float64
}

// pairSums are sums over the measured pairs, with T a pair's shared days.
type pairSums struct {
	pairs, r, rr     float64 // Σ1, Σr, Σr²
	days, tr, trr    float64 // ΣT, ΣTr, ΣTr²
	inverseEffective float64 // Σ 1/(effective sample size)
}

func (s *pairSums) add(t pairSums) {
	*s = pairSums{
		s.pairs + t.pairs, s.r + t.r, s.rr + t.rr,
		s.days + t.days, s.tr + t.tr, s.trr + t.trr, s.inverseEffective + t.inverseEffective,
	}
}

// Sample estimates Pearson's correlation of each pair on the days that it shares.
func (p *Panel) Sample(ctx context.Context) (Estimate, error) {
	ready := *p
	ready.tracks = make([]track, len(p.tracks))
	cores.All(ctx, len(p.tracks), func(i int) { ready.tracks[i] = p.tracks[i].withTotals(nil) })
	return ready.estimate(ctx, pearson)
}

// EWMA estimates each pair's Σwxy/√(Σwx²·Σwy²), with no mean taken out. The last
// day that the pair shares has w = 1, and each before it lambda times the next's.
func (p *Panel) EWMA(ctx context.Context, lambda float64) (Estimate, error) {
	return p.estimate(ctx, func(a, b *track) measurement { return exponential(a, b, lambda) })
}

func (p *Panel) estimate(ctx context.Context, measure func(a, b *track) measurement) (Estimate, error) {
	n := len(p.tracks)
	e := Estimate{Matrix: identity(n)}
	sums, sparse := make([]pairSums, n), make([][][2]int, n)
	err := cores.Each(ctx, n, func(i int) error {
		var row pairSums
		for j := i + 1; j < n; j++ {
			switch m := measure(&p.tracks[i], &p.tracks[j]); {
			case m.shared < MinShared:
				sparse[i] = append(sparse[i], [2]int{i, j})
			case m.effective > 0:
				e.set(i, j, m.r)
				row.add(pairSums{1, m.r, m.r * m.r, m.shared, m.shared * m.r, m.shared * m.r * m.r, p.overlap / m.effective})
			}
		}
		sums[i] = row
		return nil
	})
	if err != nil {
		return Estimate{}, err
	}
	for i := range n {
		e.sums.add(sums[i])
		e.Sparse = append(e.Sparse, sparse[i]...)
	}
	e.Mean = e.sums.r / max(e.sums.pairs, 1)
	for _, pair := range e.Sparse {
		e.set(pair[0], pair[1], e.Mean)
	}
	return e, nil
}

func (e *Estimate) set(i, j int, r float64) { e.Matrix[i][j], e.Matrix[j][i] = r, r }

func pearson(a, b *track) measurement {
	x, y := a.momentsOn(b.runs), b.momentsOn(a.runs)
	if !x.moves() || !y.moves() {
		return measurement{shared: x.count}
	}
	r := (a.dot(b) - x.sum*y.sum/x.count) / math.Sqrt(x.scatter()*y.scatter())
	return measurement{clamp(r), x.count, x.count}
}

// exponential walks back through the runs of days that two tracks share.
func exponential(a, b *track, lambda float64) (m measurement) {
	const negligible = 1e-20 // a weight
	var xx, xy, yy float64
	w := 1.0
	for i, j := len(a.runs)-1, len(b.runs)-1; i >= 0 && j >= 0; {
		if s := a.runs[i].overlap(b.runs[j]); s.start < s.end {
			xs, ys := a.within(s), b.within(s)
			m.shared += float64(len(xs))
			for k := len(xs) - 1; k >= 0 && w > negligible; k-- {
				x, y := xs[k], ys[k]
				xx, xy, yy, w = xx+w*x*x, xy+w*x*y, yy+w*y*y, w*lambda
			}
		}
		if a.runs[i].start > b.runs[j].start {
			i--
		} else {
			j--
		}
	}
	if xx*yy > 0 {
		m.r = clamp(xy / math.Sqrt(xx*yy))
		m.effective = (1 + lambda) / (1 - lambda) * (1 - w) / (1 + w) // (Σw)²/Σw²
	}
	return m
}
