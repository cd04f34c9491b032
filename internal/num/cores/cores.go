// Package cores spreads a computation over the processors that it may use.
package cores

import (
	"cmp"
	"context"
	"runtime"
	"sync"
	"sync/atomic"
)

type single struct{}

// One keeps what runs under the context to one processor, as a task in a worker's slot must be.
func One(ctx context.Context) context.Context { return context.WithValue(ctx, single{}, true) }

// Allowed is all the process's processors, or 1 under [One].
func Allowed(ctx context.Context) int {
	if ctx.Value(single{}) != nil {
		return 1
	}
	return runtime.GOMAXPROCS(0)
}

// Each calls do for every i below n, in parallel, until the context ends. Its error is
// the context's, or else that of the lowest i, so that timing cannot change it.
func Each(ctx context.Context, n int, do func(i int) error) error {
	failures := make([]error, n)
	var next atomic.Int64
	work := func() {
		for i := int(next.Add(1)) - 1; i < n && ctx.Err() == nil; i = int(next.Add(1)) - 1 {
			failures[i] = do(i)
		}
	}
	var workers sync.WaitGroup
	for range min(n, Allowed(ctx)) - 1 {
		workers.Go(work)
	}
	work()
	workers.Wait()
	return cmp.Or(ctx.Err(), cmp.Or(failures...))
}

// All is Each for short work that cannot fail. It goes on after the context has ended, so its results are always whole.
func All(ctx context.Context, n int, do func(i int)) {
	_ = Each(context.WithoutCancel(ctx), n, func(i int) error { do(i); return nil })
}
