package cli

import (
	"context"
	"os"
	"os/signal"
	"syscall"
	"time"

	"github.com/montevar/montevar/internal/cluster"
	"github.com/montevar/montevar/internal/output/disk"
)

// interruptible returns a context that ends at the first Ctrl-C, SIGTERM or SIGHUP.
// The second ends the process at once.
func interruptible() context.Context {
	signals := make(chan os.Signal, 2)
	signal.Notify(signals, os.Interrupt, syscall.SIGTERM)
	if !signal.Ignored(syscall.SIGHUP) { // as it is under nohup
		signal.Notify(signals, syscall.SIGHUP)
	}
	signal.Ignore(syscall.SIGPIPE) // which would end the process before its files are written
	ctx, cancel := context.WithCancel(context.Background())
	go func() {
		<-signals
		cancel()
		<-signals
		exit(exitFailed)
	}()
	return ctx
}

func exit(code int) {
	disk.DiscardDrafts()
	os.Exit(code)
}

// grace is how long an interrupted command may take to return, once it has left its broker.
const grace = 500 * time.Millisecond

// unlessStuck gives a command's error. It abandons an interrupted command that has
// no run to save and does not return, such as one that waits for a pipe.
func unlessStuck(ctx context.Context, command func() error) error {
	done := make(chan error, 1)
	go func() { done <- command() }()
	select {
	case err := <-done:
		return err
	case <-ctx.Done():
	}
	for {
		saving := cluster.InUse()
		select {
		case err := <-done:
			return err
		case <-time.After(grace):
			if !saving && !cluster.InUse() {
				return ctx.Err()
			}
		}
	}
}
