// Package stage tells a front end how far the set-up of an analysis is. It travels in the context, and does nothing unless one is watching.
package stage

import (
	"context"
	"sync/atomic"

	"github.com/montevar/montevar/internal/num/cores"
)

// A Watcher is told of each set-up: it gets a way to ask for the stage, and gives what to call at the end.
type Watcher func(current func() *Stage) (stop func())

// A Stage is a step of the set-up, such as "fitting the series".
type Stage struct {
	Name  string
	Total int // of its items; 0 if they are not counted
	done  atomic.Int64
}

// Done counts the items that are finished.
func (s *Stage) Done() int { return int(s.done.Load()) }

type (
	watcherKey struct{}
	currentKey struct{}
)

// Watch has w told of every set-up under the context.
func Watch(ctx context.Context, w Watcher) context.Context {
	return context.WithValue(ctx, watcherKey{}, w)
}

// SetUp begins one, with the reading of its files. Stages count only under the context that it gives, so a worker's fits show none.
func SetUp(ctx context.Context) (_ context.Context, end func()) {
	watcher, ok := ctx.Value(watcherKey{}).(Watcher)
	if !ok {
		return ctx, func() {}
	}
	current := new(atomic.Pointer[Stage])
	current.Store(&Stage{Name: "reading the files"})
	return context.WithValue(ctx, currentKey{}, current), watcher(current.Load)
}

// Begin ends the last stage.
func Begin(ctx context.Context, name string) { begin(ctx, &Stage{Name: name}) }

func begin(ctx context.Context, s *Stage) {
	if current, ok := ctx.Value(currentKey{}).(*atomic.Pointer[Stage]); ok {
		current.Store(s)
	}
}

// Each is [cores.Each] as a stage.
func Each(ctx context.Context, name string, n int, do func(i int) error) error {
	s := &Stage{Name: name, Total: n}
	begin(ctx, s)
	return cores.Each(ctx, n, func(i int) error {
		defer s.done.Add(1)
		return do(i)
	})
}
