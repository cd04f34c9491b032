// Package cores says how many processors a computation may use at once.
package cores

import (
	"context"
	"runtime"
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
