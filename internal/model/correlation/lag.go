package correlation

import (
	"cmp"
	"context"
	"math"
	"slices"
	"sync"

	"github.com/montevar/montevar/internal/num/cores"
	"github.com/montevar/montevar/internal/num/special"
)

const (
	// probes is how many series, evenly spaced, are tried against all the others.
	// Closing hours divide the series into a few groups, and any series is early or
	// late against most probes outside its own.
	probes = 32
	// significance is the chance of finding any lag among series that have none.
	significance = 1e-4
	// leastLag is the lowest lagged correlation that matters. Stocks of one exchange
	// stay below it, although theirs is not quite zero.
	leastLag = 0.2
)

// A Lag says that one series follows another a day later.
type Lag struct {
	Leader, Follower int
	// Correlation is of the follower's value with the leader's previous one.
	Correlation float64
}

// Lags gives the strongest lag of each series that has a significant one, the strongest first.
func (p *Panel) Lags(ctx context.Context) ([]Lag, error) {
	n := len(p.tracks)
	critical := -special.NormalQuantile(significance / float64(2*n*min(n, probes)))
	var probed []lagged
	for i := range n {
		if i*probes%n < probes {
			probed = append(probed, lagged{})
			probed[len(probed)-1].set(p, i)
		}
	}
	found, spare := make([][]Lag, n), sync.Pool{New: func() any { return new(lagged) }}
	err := cores.Each(ctx, n, func(i int) error {
		own := spare.Get().(*lagged)
		defer spare.Put(own)
		own.set(p, i)
		try := func(leader, follower *lagged) {
			m := pearson(&leader.previous, &follower.today)
			// Fisher's atanh r is normal with variance 1/(days − 3).
			if m.shared >= MinShared && m.r >= leastLag && math.Atanh(m.r)*math.Sqrt(m.shared-3) > critical {
				found[i] = append(found[i], Lag{leader.series, follower.series, m.r})
			}
		}
		for k := range probed {
			if probed[k].series != i {
				try(own, &probed[k])
				try(&probed[k], own)
			}
		}
		return nil
	})
	if err != nil {
		return nil, err
	}
	all := slices.Concat(found...)
	slices.SortFunc(all, func(a, b Lag) int {
		return cmp.Or(cmp.Compare(b.Correlation, a.Correlation), a.Leader-b.Leader, a.Follower-b.Follower)
	})
	var strongest []Lag
	listed := make([]bool, n)
	for _, lag := range all {
		if !listed[lag.Follower] {
			strongest, listed[lag.Follower] = append(strongest, lag), true
		}
	}
	return strongest, nil
}

// lagged is a series' track, and the same a day later.
type lagged struct {
	series          int
	today, previous track
}

func (l *lagged) set(p *Panel, i int) {
	*l = lagged{i, p.tracks[i].withTotals(l.today.totals), p.tracks[i].delayed().withTotals(l.previous.totals)}
}

// delayed moves each value to the track's next day, and leaves zero on the first.
func (t *track) delayed() track {
	values := make([]float64, len(t.places))
	for k, place := range t.places[:len(values)-1] {
		values[k+1] = t.at(place)
	}
	return newTrack(t.places, values)
}
