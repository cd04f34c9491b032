package session

import (
	"context"
	"sync"

	"github.com/montevar/montevar/internal/cluster"
)

// whileOpening calls start, and meanwhile opens the cluster if that is private to the process and leaves no trace.
// If the opening fails, the run tries again and reports why.
func (s *Session) whileOpening(ctx context.Context, start func(context.Context) (cluster.Run, error)) (cluster.Run, error) {
	if s.cluster != nil || s.KeepsRuns() || s.Place.Metrics != "" {
		return start(ctx)
	}
	opened := make(chan *cluster.Cluster, 1)
	go func() {
		c, _ := cluster.Open(ctx, s.Place)
		opened <- c
	}()
	discard := sync.OnceFunc(func() {
		if c := <-opened; c != nil {
			_ = c.Close()
		}
	})
	keep := context.AfterFunc(ctx, discard) // start may be stuck on a pipe, and an open cluster would keep the process from ending.
	run, err := start(ctx)
	if keep() && err == nil {
		s.cluster = <-opened
	} else {
		discard()
	}
	return run, err
}
