package correlation

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/montevar/montevar/internal/num/cores"
)

// A Series is one factor's observations, of which it has at least one.
type Series[Day ~int32] struct {
	Days   []Day // ascending, each once
	Values []float64
}

// A Panel is several series laid on one calendar: the days on which any has a value.
// The only error of its methods is the context's.
type Panel struct {
	days   int
	tracks []track
	// overlap is how many neighbouring values tell as much as one independent value.
	overlap float64
}

// CountByDay counts the series that have each day, from the first that any has.
func CountByDay[Day ~int32](series []Series[Day]) (first Day, counts []int) {
	first, last := Day(math.MaxInt32), Day(math.MinInt32)
	for _, s := range series {
		first, last = min(first, s.Days[0]), max(last, s.Days[len(s.Days)-1])
	}
	counts = make([]int, last-first+1)
	for _, s := range series {
		for _, day := range s.Days {
			counts[day-first]++
		}
	}
	return first, counts
}

// Align lays the series on their calendar.
func Align[Day ~int32](ctx context.Context, series []Series[Day]) *Panel {
	first, counts := CountByDay(series)
	p := &Panel{tracks: make([]track, len(series)), overlap: 1}
	placeOf := make([]int32, len(counts))
	for day, count := range counts {
		if count > 0 {
			placeOf[day] = int32(p.days)
			p.days++
		}
	}
	cores.All(ctx, len(series), func(i int) {
		places := make([]int32, len(series[i].Days))
		for k, day := range series[i].Days {
			places[k] = placeOf[day-first]
		}
		p.tracks[i] = newTrack(places, series[i].Values)
	})
	return p
}

// Select is the panel of some of its series, on the same calendar.
func (p *Panel) Select(series []int) *Panel {
	some := &Panel{days: p.days, overlap: p.overlap}
	for _, i := range series {
		some.tracks = append(some.tracks, p.tracks[i])
	}
	return some
}

// Series gives the panel's, with their places on its calendar as their days.
func (p *Panel) Series() []Series[int32] {
	series := make([]Series[int32], len(p.tracks))
	for i, t := range p.tracks {
		series[i] = Series[int32]{t.places, make([]float64, len(t.places))}
		for k, place := range t.places {
			series[i].Values[k] = t.at(place)
		}
	}
	return series
}

// Sums replaces each value by its series' sum over the n days of the calendar that
// end with it, so that all series' sums span the same dates. A series starts with
// its first full sum, and must be long enough to have one.
func (p *Panel) Sums(n int) *Panel {
	// Products of sums k days apart are correlated by (1 − k/n)², which adds up to this.
	sums := &Panel{days: p.days, overlap: float64(2*n*n+1) / float64(3*n)}
	for _, t := range p.tracks {
		var places []int32
		var values []float64
		for _, place := range t.places {
			if end := int(place) + 1 - t.start; end >= n {
				sum := 0.0
				for _, v := range t.values[end-n : end] {
					sum += v
				}
				places, values = append(places, place), append(values, sum)
			}
		}
		sums.tracks = append(sums.tracks, newTrack(places, values))
	}
	return sums
}

// A span is the calendar places from start up to, but not including, end.
type span struct{ start, end int }

func (s span) overlap(t span) span { return span{max(s.start, t.start), min(s.end, t.end)} }

// A track is a series laid on the calendar. With its running totals, a pair's
// correlation costs one dot product and a few terms for each hole.
type track struct {
	span             // from its first day to its last
	places []int32   // its days
	runs   []span    // its runs of days with no hole
	values []float64 // one for each place of the span; zero in the holes
	whole  moments
	totals []moments // totals[k] covers values[:k]; nil until withTotals, as they take thrice the memory
}

func newTrack(places []int32, values []float64) track {
	t := track{span: span{int(places[0]), int(places[len(places)-1]) + 1}, places: places}
	t.values = make([]float64, t.end-t.start)
	for k, place := range places {
		at, v := int(place), values[k]
		if k == 0 || places[k-1] != place-1 {
			t.runs = append(t.runs, span{start: at})
		}
		t.values[at-t.start], t.whole = v, t.whole.plus(moments{1, v, v * v})
		t.runs[len(t.runs)-1].end = at + 1
	}
	return t
}

// withTotals makes a track ready for momentsOn. It reuses the memory of old.
func (t track) withTotals(old []moments) track {
	t.totals = append(slices.Grow(old[:0], len(t.values)+1), moments{})
	var total moments
	for _, place := range t.places {
		for len(t.totals) <= int(place)-t.start {
			t.totals = append(t.totals, total)
		}
		v := t.at(place)
		total = total.plus(moments{1, v, v * v})
		t.totals = append(t.totals, total)
	}
	return t
}

// at returns the value at a place within the track's span.
func (t *track) at(place int32) float64 { return t.values[int(place)-t.start] }

// within returns the values in a part of the track's span.
func (t *track) within(s span) []float64 { return t.values[s.start-t.start : s.end-t.start] }

// total sums all the track's observations.
func (t *track) total() moments { return t.whole }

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
	return floats.Dot(t.within(s), u.within(s))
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
