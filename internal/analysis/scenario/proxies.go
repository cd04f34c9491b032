package scenario

import (
	"cmp"
	"math"
	"math/bits"
	"slices"

	"github.com/montevar/montevar/internal/analysis/scenario/regress"
)

// mostRivals is how many series that seem better, each with all of its history, rule a series out as a proxy.
const mostRivals = 64

// A sample is every series' changes over all history, at one step.
type sample struct {
	changes [][]float64
	// moved and rose have a bit for each change.
	moved, rose [][]uint64
	unbroken    []bool // the series is daily, and has no long gap
}

// A sampling is a step through all days, or the quotes of a series that has few.
type sampling struct {
	step, quotes int
	life         period
}

// sampleFor has the steps that suit the target.
func (h *history) sampleFor(target int) *sample {
	own, days, how := h.series[target], h.calendar, sampling{step: 1}
	switch {
	case own.seldom():
		longest := h.longestLike(own)
		days, how.quotes, how.life = longest.Dates, len(longest.Dates), longest.life()
	case len(own.Dates) >= quotesForWeeks:
		how.step = 5
	}
	if h.samples[how] == nil {
		h.samples[how] = &sample{}
		for _, s := range h.series {
			h.samples[how].add(s.changes(days, how.step), s.unbroken() && !s.seldom())
		}
	}
	return h.samples[how]
}

// longestLike finds the longest series that has the same dates over a series' life, so that many share one sample.
func (h *history) longestLike(own series) series {
	longest := own
	for _, s := range h.series {
		if len(s.Dates) > len(longest.Dates) && s.seldom() {
			if i := lastUpTo(s.Dates, own.Dates[0]); i >= 0 && slices.Equal(own.Dates, s.Dates[i:min(i+len(own.Dates), len(s.Dates))]) {
				longest = s
			}
		}
	}
	return longest
}

func (s *sample) add(changes []float64, unbroken bool) {
	moved, rose := make([]uint64, len(changes)/64+1), make([]uint64, len(changes)/64+1)
	for t, change := range changes {
		if change > 0 {
			rose[t/64] |= 1 << (t % 64)
		}
		if change > 0 || change < 0 {
			moved[t/64] |= 1 << (t % 64)
		}
	}
	s.changes, s.moved, s.rose, s.unbroken = append(s.changes, changes), append(s.moved, moved), append(s.rose, rose), append(s.unbroken, unbroken)
}

// signCorrelation is a lower bound on the size of the correlation of two series' signs. It takes 64 changes at a time.
func (s *sample) signCorrelation(i, j int) float64 {
	n, opposite := 0, 0
	for w, moved := range s.moved[i] {
		both := moved & s.moved[j][w]
		n, opposite = n+bits.OnesCount64(both), opposite+bits.OnesCount64(both&(s.rose[i][w]^s.rose[j][w]))
	}
	return (math.Abs(float64(n-2*opposite)) - 2*math.Sqrt(float64(n+1))) / float64(n+1)
}

// rank orders the series that could stand in for the target by a lower bound on their correlation with it.
func (h *history) rank(target int) []int {
	if ranked, known := h.ranks[target]; known {
		return ranked
	}
	changes := h.sampleFor(target).changes
	var ranked []int
	score := map[int]float64{}
	for _, i := range h.shortlist(target) {
		if rho, n := regress.Pairwise(changes[target], changes[i]); n >= pointsPerTerm && !math.IsNaN(rho) {
			ranked, score[i] = append(ranked, i), lowerFisher(rho, n)
		}
	}
	slices.SortFunc(ranked, func(a, b int) int { return cmp.Or(cmp.Compare(score[b], score[a]), a-b) })
	h.ranks[target] = ranked
	return ranked
}

// shortlist screens the other series by their signs. For any stretch of history it keeps the best mostRivals that have it.
func (h *history) shortlist(target int) (kept []int) {
	type candidate struct {
		place int
		score float64
	}
	sample, own := h.sampleFor(target), h.series[target]
	var candidates []candidate
	for i, s := range h.series {
		// A series whose history lies within the target's has a move only where the target has one.
		if useless := sample.unbroken[target] && own.life().holds(s.life()); i != target && !useless {
			candidates = append(candidates, candidate{i, sample.signCorrelation(target, i)})
		}
	}
	slices.SortFunc(candidates, func(a, b candidate) int { return cmp.Compare(b.score, a.score) })
	var rivals []period
	var beaten period // A history within one that was ruled out is ruled out too.
	for _, c := range candidates {
		life, better := h.series[c.place].life(), 0
		if beaten.holds(life) {
			continue
		}
		for _, rival := range rivals {
			if rival.holds(life) {
				better++
			}
		}
		if better >= mostRivals {
			beaten = life
			continue
		}
		kept = append(kept, c.place)
		if sample.unbroken[c.place] {
			rivals = append(rivals, life)
		}
	}
	return kept
}
