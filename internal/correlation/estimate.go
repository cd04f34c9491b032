package correlation

import (
	"cmp"
	"context"
	"math"
	"runtime"
	"slices"

	"golang.org/x/sync/errgroup"
	"gonum.org/v1/gonum/floats"

	"github.com/montevar/montevar/internal/special"
)

// MinShared is the fewest days that a pair must share to have its own correlation.
const MinShared = 60

// A Series is one factor's observations.
type Series[Day cmp.Ordered] struct {
	Days   []Day // ascending, each once
	Values []float64
}

// An Estimate is a matrix of pairwise correlations. Since each pair has its own
// days, it may be indefinite: see [Repair].
type Estimate struct {
	Matrix [][]float64
	// Sparse lists the pairs (i, j), i < j, that share fewer than MinShared days.
	Sparse [][2]int
	// Mean is the correlation that the sparse pairs got: the mean over the other
	// pairs, or 0 if there are none.
	Mean float64
}

// NormalScores returns Φ⁻¹(rank/(n+1)) for each value. Ties share their mid-rank.
func NormalScores(values []float64) []float64 {
	order := make([]int, len(values))
	for i := range order {
		order[i] = i
	}
	slices.SortFunc(order, func(a, b int) int { return cmp.Compare(values[a], values[b]) })
	scores := make([]float64, len(values))
	for first := 0; first < len(order); {
		end := first + 1
		for end < len(order) && values[order[end]] == values[order[first]] {
			end++
		}
		midRank := float64(first+1+end) / 2
		score := special.NormalQuantile(midRank / float64(len(values)+1))
		for _, i := range order[first:end] {
			scores[i] = score
		}
		first = end
	}
	return scores
}

// Pairwise estimates Pearson's correlation of each pair on the days that it
// shares. A pair of which one does not move on those days gets 0, and is left out
// of the mean. The only error is the context's.
func Pairwise[Day cmp.Ordered](ctx context.Context, series []Series[Day]) (Estimate, error) {
	tracks := align(series)
	e := Estimate{Matrix: identity(len(series))}
	rows := make([]rowSummary, len(series))
	var group errgroup.Group
	group.SetLimit(runtime.GOMAXPROCS(0))
	for i := range tracks {
		group.Go(func() error {
			if ctx.Err() == nil {
				rows[i] = e.fillRow(i, tracks)
			}
			return ctx.Err()
		})
	}
	if err := group.Wait(); err != nil {
		return Estimate{}, err
	}

	sum, measured := 0.0, 0
	for _, row := range rows {
		sum += row.sum
		measured += row.measured
		e.Sparse = append(e.Sparse, row.sparse...)
	}
	e.Mean = sum / float64(max(measured, 1))
	for _, pair := range e.Sparse {
		e.set(pair[0], pair[1], e.Mean)
	}
	return e, nil
}

// A rowSummary is what one row adds to the mean and to the sparse pairs.
type rowSummary struct {
	sum      float64
	measured int
	sparse   [][2]int
}

// fillRow estimates the pairs of series i with the later ones.
func (e *Estimate) fillRow(i int, tracks []track) (row rowSummary) {
	for j := i + 1; j < len(tracks); j++ {
		a, b := &tracks[i], &tracks[j]
		x, y := a.momentsOn(b.runs), b.momentsOn(a.runs)
		switch {
		case x.count < MinShared:
			row.sparse = append(row.sparse, [2]int{i, j})
		case x.moves() && y.moves():
			r := clamp((a.dot(b) - x.sum*y.sum/x.count) / math.Sqrt(x.scatter()*y.scatter()))
			e.set(i, j, r)
			row.sum += r
			row.measured++
		}
	}
	return row
}

func (e *Estimate) set(i, j int, r float64) { e.Matrix[i][j], e.Matrix[j][i] = r, r }

// A span is the calendar places from start up to, but not including, end.
type span struct{ start, end int }

func (s span) overlap(t span) span { return span{max(s.start, t.start), min(s.end, t.end)} }

// A track is a series laid on the calendar of all the series' days. With its
// running totals, a pair costs one dot product and a few terms for each hole.
type track struct {
	span             // from its first day to its last
	runs   []span    // its stretches with no hole
	values []float64 // zero in the holes
	totals []moments // totals[k] covers values[:k]
}

func align[Day cmp.Ordered](series []Series[Day]) []track {
	var calendar []Day
	for _, s := range series {
		calendar = append(calendar, s.Days...)
	}
	slices.Sort(calendar)
	calendar = slices.Compact(calendar)

	tracks := make([]track, len(series))
	for i, s := range series {
		t := &tracks[i]
		t.totals = []moments{{}}
		if len(s.Days) > 0 {
			t.start, _ = slices.BinarySearch(calendar, s.Days[0])
			t.end = t.start
		}
		for k, day := range s.Days {
			if k == 0 || calendar[t.end] != day {
				for calendar[t.end] != day {
					t.extend(moments{})
				}
				t.runs = append(t.runs, span{start: t.end})
			}
			t.extend(moments{1, s.Values[k], s.Values[k] * s.Values[k]})
			t.runs[len(t.runs)-1].end = t.end
		}
	}
	return tracks
}

// extend adds the next calendar day, which is one observation or none.
func (t *track) extend(day moments) {
	t.totals = append(t.totals, t.totals[len(t.values)].plus(day))
	t.values = append(t.values, day.sum)
	t.end++
}

// momentsOn sums the track's observations within the runs.
func (t *track) momentsOn(runs []span) (m moments) {
	for _, run := range runs {
		if s := run.overlap(t.span); s.start < s.end {
			m = m.plus(t.totals[s.end-t.start].minus(t.totals[s.start-t.start]))
		}
	}
	return m
}

// dot sums the products of two tracks that overlap.
func (t *track) dot(u *track) float64 {
	s := t.overlap(u.span)
	return floats.Dot(t.values[s.start-t.start:s.end-t.start], u.values[s.start-u.start:s.end-u.start])
}

// moments are Σ1, Σx and Σx².
type moments struct{ count, sum, squares float64 }

func (m moments) plus(n moments) moments {
	return moments{m.count + n.count, m.sum + n.sum, m.squares + n.squares}
}

func (m moments) minus(n moments) moments {
	return moments{m.count - n.count, m.sum - n.sum, m.squares - n.squares}
}

// scatter is Σ(x − mean)².
func (m moments) scatter() float64 { return m.squares - m.sum*m.sum/m.count }

// moves reports whether the scatter is more than rounding.
func (m moments) moves() bool { return m.scatter() > rounding*m.squares }
