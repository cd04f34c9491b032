package jobs

import (
	"slices"
	"sort"
)

// spans is a set of indices, as ascending ranges [from, to) that do not touch. For
// finished tasks, the first range ends at a watermark, and each further one needs
// an open task before it, so the set stays as small as the window.
type spans [][2]int64

// find gives the position of the first range that ends after i.
func (s spans) find(i int64) int {
	return sort.Search(len(s), func(k int) bool { return s[k][1] > i })
}

// nextMissing gives the least index from i on that is not in the set.
func (s spans) nextMissing(i int64) int64 {
	if k := s.find(i); k < len(s) && s[k][0] <= i {
		return s[k][1]
	}
	return i
}

func (s spans) has(i int64) bool { return s.nextMissing(i) != i }

// with adds an index that is not in the set. Like append, it may reuse s.
func (s spans) with(i int64) spans {
	first := s.find(i)
	last, joined := first, [2]int64{i, i + 1}
	if last < len(s) && s[last][0] == i+1 {
		joined[1] = s[last][1]
		last++
	}
	if first > 0 && s[first-1][1] == i {
		first--
		joined[0] = s[first][0]
	}
	return slices.Replace(s, first, last, joined)
}

func (s spans) count() (n int64) {
	for _, span := range s {
		n += span[1] - span[0]
	}
	return n
}

// within reports whether the ranges are as described, and hold only indices from 0 to n−1.
func (s spans) within(n int64) bool {
	end := int64(-1)
	for _, span := range s {
		if span[0] <= end || span[1] <= span[0] {
			return false
		}
		end = span[1]
	}
	return end <= n
}
