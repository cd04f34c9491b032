// Package slab allocates large slices that are about to be filled.
package slab

import (
	"runtime"
	"unsafe"
)

// hugePage is the size of one on x86 and on most arm64 systems.
const hugePage = 2 << 20

// Make is make([]T, n). It asks the system for huge pages, as the faults of small ones can take longer than the work.
func Make[T any](n int) []T {
	s := make([]T, n)
	var one T
	if size := n * int(unsafe.Sizeof(one)); size >= 2*hugePage {
		start := unsafe.Pointer(unsafe.SliceData(s))
		skip := int(-uintptr(start) % hugePage)
		adviseHugePages(unsafe.Slice((*byte)(unsafe.Add(start, skip)), (size-skip)/hugePage*hugePage))
	}
	return s
}

// Reserve gives the heap that many bytes of free huge pages, for the small allocations that follow.
func Reserve(bytes int) {
	runtime.KeepAlive(Make[byte](bytes))
	runtime.GC()
}

// An Arena cuts many small slices from a few large ones. The zero value is ready.
type Arena[T any] struct {
	free  []T
	taken int
}

// Make is make([]T, n). The slice keeps its neighbours' memory alive.
func (a *Arena[T]) Make(n int) []T {
	if len(a.free) < n {
		var one T
		a.free = Make[T](max(n, min(2*a.taken, 6*hugePage/int(unsafe.Sizeof(one)))))
	}
	s := a.free[:n:n]
	a.free, a.taken = a.free[n:], a.taken+n
	return s
}
