package sim

import (
	"fmt"

	"github.com/montevar/montevar/internal/engine/tally"
)

// A Tally counts the losses of some paths of one plan, in buckets about 0.1%
// wide. Above ten books, a book's gains and small losses have wider ones. The zero Tally is empty, and ready to merge others.
type Tally struct{ counts tally.Tally }

// Paths is the number of paths counted.
func (t *Tally) Paths() int64 { return t.counts.Paths() }

// Merge adds another tally of the same plan. Counts and weights are whole numbers, so the
// order of merging cannot matter. On an error t is unchanged.
//
// A tally records neither its plan nor its range. Merge refuses one of another shape,
// but it is for the caller to keep plans apart, and to count each path once.
func (t *Tally) Merge(other *Tally) error { return t.counts.Merge(&other.counts) }

// MarshalBinary encodes the tally. Equal tallies have equal encodings.
func (t *Tally) MarshalBinary() ([]byte, error) { return t.counts.Encode(), nil }

// UnmarshalBinary decodes a tally, and checks that its parts agree.
// It reuses t's memory, and on an error leaves t empty.
func (t *Tally) UnmarshalBinary(data []byte) error { return t.counts.Decode(data) }

func (s *storedPlan) checkTally(t *Tally) error {
	if !t.counts.Fits(s.shape()) || t.Paths() > s.Paths {
		return fmt.Errorf("a tally of %d paths is empty, or not of this plan", t.Paths())
	}
	return nil
}
