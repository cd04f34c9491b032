package cli

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/signal"
	"syscall"

	"github.com/montevar/montevar/internal/cluster"
	"github.com/montevar/montevar/internal/report/text"
)

const (
	exitDone     = 0
	exitFailed   = 1
	exitBadInput = 64
)

type badInput struct{ error }

func (b badInput) Unwrap() error { return b.error }

// BadInput marks err as a fault in the flags or files, which a retry cannot
// mend. The program then exits with 64. A nil err stays nil.
func BadInput(err error) error {
	if err == nil {
		return nil
	}
	return badInput{err}
}

// finish writes a command's error as one line, and returns the exit code.
func finish(ctx context.Context, program string, err error, stderr io.Writer) int {
	switch {
	case err == nil:
		return exitDone
	case ctx.Err() != nil:
		fmt.Fprintf(stderr, "%s: interrupted\n", program)
		return exitFailed
	}
	fmt.Fprintf(stderr, "%s: %s\n", program, text.Plain(err.Error()))
	if errors.As(err, new(badInput)) || cluster.IsBadInput(err) {
		return exitBadInput
	}
	return exitFailed
}

// interruptible returns a context that ends at the first Ctrl-C or SIGTERM.
// The second ends the process at once.
func interruptible() context.Context {
	signals := make(chan os.Signal, 2)
	signal.Notify(signals, os.Interrupt, syscall.SIGTERM)
	ctx, cancel := context.WithCancel(context.Background())
	go func() {
		<-signals
		cancel()
		<-signals
		os.Exit(exitFailed)
	}()
	return ctx
}
