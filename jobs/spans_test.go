package jobs

import (
	"testing"

	"pgregory.net/rapid"
)

func TestSpansAgreeWithAMap(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		var s spans
		set := map[int64]bool{}
		for _, i := range rapid.SliceOfDistinct(rapid.Int64Range(0, 30), rapid.ID).Draw(t, "indices") {
			s, set[i] = s.with(i), true
		}
		runs := 0
		for i := range int64(33) {
			missing := i
			for set[missing] {
				missing++
			}
			if s.nextMissing(i) != missing || s.has(i) != set[i] {
				t.Fatalf("%v is wrong at %d", s, i)
			}
			if set[i] && !set[i-1] {
				runs++
			}
		}
		if len(s) != runs || s.count() != int64(len(set)) {
			t.Fatalf("%v is not %d indices in %d ranges", s, len(set), runs)
		}
	})
}
