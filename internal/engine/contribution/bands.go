package contribution

import (
	"context"
	"math"
	"slices"
	"sort"

	"github.com/montevar/montevar/internal/engine/kernel"
	"github.com/montevar/montevar/internal/engine/tally"
	"github.com/montevar/montevar/internal/num/cores"
)

const (
	bracketErrors = 5 // the bracket's half width, in standard errors of the pilot's VaR
	bracketSteps  = 8
)

// A Band holds the whole portfolio's losses from one bucket's key up to the next band's.
type Band struct {
	From int32 `json:"From"`
	// Every subsamples an atom, which may hold most paths: only the blocks whose number it divides are summed.
	Every uint64 `json:"Every"`
}

func (b Band) skips(block uint64) bool { return b.Every > 1 && block%b.Every != 0 }

// bandOf is the band of a key, or −1 below them all.
func bandOf(bands []Band, key int32) int {
	i := len(bands) - 1
	for i >= 0 && key < bands[i].From {
		i--
	}
	return i
}

// A Runner simulates count paths, from the one numbered first.
type Runner func(ctx context.Context, first, count int64) (*tally.Tally, error)

// ChooseBands runs the first of a simulation's paths, each of which takes pathTime nanoseconds, and places bands around their VaR.
func ChooseBands(ctx context.Context, run Runner, paths int64, pathTime, level float64) ([]Band, error) {
	size, parts := pilotPaths(paths, pathTime, level), make([]*tally.Tally, cores.Allowed(ctx))
	each := (size/int64(len(parts))/kernel.Lanes + 1) * kernel.Lanes
	parts = parts[:(size+each-1)/each]
	err := cores.Each(ctx, len(parts), func(i int) (err error) {
		first := int64(i) * each
		parts[i], err = run(ctx, first, min(each, size-first))
		return err
	})
	if err != nil {
		return nil, err
	}
	pilot := parts[0].Whole()
	for _, part := range parts[1:] {
		pilot.Add(part.Whole())
	}
	return bandsAround(pilot, level, float64(size)/float64(paths)), nil
}

// pilotPaths is 1/32 of the paths, or what takes a moment if that is more.
// It needs no more than 1000 in the tail, and may not take many seconds.
func pilotPaths(paths int64, pathTime, level float64) int64 {
	const moment, longest, fewest = 2e6, 4e9, 4 * kernel.Lanes // nanoseconds, and paths
	size := max(float64(paths)/32, min(moment/pathTime, 8192))
	size = min(size, 1000/(1-level), longest/pathTime)
	return min(int64(max(size, fewest)), paths)
}

// bandsAround puts bands at equal steps of rank around the level, for a pilot that is some share of all paths.
func bandsAround(h tally.Histogram, level, share float64) (bands []Band) {
	ends, n := make([]float64, len(h.Buckets)), 0.0 // each bucket's last rank
	for i, b := range h.Buckets {
		n += float64(b.Count())
		ends[i] = n
	}
	halfWidth := bracketErrors * (math.Sqrt(n*level*(1-level)*(1-share)) + 0.5)
	step := 2 * halfWidth / bracketSteps

	every := map[int32]uint64{}
	for i := range bracketSteps + 1 {
		at := sort.SearchFloat64s(ends, min(level*n-halfWidth+float64(i)*step, n))
		if b := h.Buckets[at]; float64(b.Count()) <= step {
			every[b.Key()] = 1
			continue
		}
		from, to, count := atom(h, at) // It gets a band to itself.
		every[from], every[to] = uint64(math.Ceil(float64(count)/max(n*max(1-level, 0.02), kernel.Lanes))), 1
	}
	for key := range every {
		bands = append(bands, Band{key, every[key]})
	}
	if level*n+halfWidth > n && share < 1 { // The VaR may lie beyond all of the pilot.
		low, _ := tally.Edges(h.Buckets[sort.SearchFloat64s(ends, level*n-halfWidth)].Key())
		for _, beyond := range []float64{0.25, 0.5, 1, 2} {
			bands = append(bands, Band{tally.Key(h.Most + float32(beyond*(float64(h.Most)-low))), 1})
		}
	}
	sort.SliceStable(bands, func(i, j int) bool { return bands[i].From < bands[j].From })
	return slices.CompactFunc(bands, func(a, b Band) bool { return a.From == b.From })
}

// atom gives the keys from..to of a crowded bucket, and its count. Rounding may have spilled
// an atom into the next bucket, which then joins it, so that rounding does not choose the tail.
func atom(h tally.Histogram, at int) (from, to int32, count int64) {
	own := h.Buckets[at]
	from, to, count = own.Key(), own.Key()+1, own.Count()
	for _, b := range h.Buckets[max(at-1, 0):min(at+2, len(h.Buckets))] {
		if (b.Key() == own.Key()-1 || b.Key() == own.Key()+1) && min(b.Count(), own.Count()) > kernel.Lanes {
			from, to, count = min(from, b.Key()), max(to, b.Key()+1), count+b.Count()
		}
	}
	return from, to, count
}
