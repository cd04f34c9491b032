package cli

import (
	"context"
	"errors"
	"fmt"
	"strings"

	"github.com/montevar/montevar/internal/cluster"
	"github.com/montevar/montevar/internal/diag"
	"github.com/montevar/montevar/internal/format"
)

const (
	exitDone     = 0
	exitFailed   = 1
	exitBreach   = 3
	exitBadInput = 64
)

// ErrBreach is wrapped by a command whose result exceeds a risk limit. The program then exits with 3.
var ErrBreach = errors.New("limit breached")

// outcome gives a command's exit code, and its error as one line.
func outcome(ctx context.Context, err error) (code int, message string) {
	switch {
	case err == nil:
		return exitDone, ""
	case errors.Is(err, ErrBreach):
		return exitBreach, format.Plain(err.Error())
	case ctx.Err() != nil && !errors.Is(err, diag.ErrInterrupted):
		return exitFailed, "interrupted"
	}
	const item = "\n  " // begins each line of a list of problems
	lines := strings.Split(withoutLogins(err.Error()), item)
	for i, line := range lines {
		lines[i] = format.Plain(line)
	}
	message = strings.Join(lines, item)
	if cluster.IsBadInput(err) {
		return exitBadInput, message
	}
	return exitFailed, message
}

// JoinFailures gives the errors of several outputs as one, so that no lost file goes unsaid. A breach counts only without them.
func JoinFailures(errs ...error) (joined error) {
	for _, err := range errs {
		switch {
		case joined == nil || err != nil && errors.Is(joined, ErrBreach):
			joined = err
		case err != nil && !errors.Is(err, ErrBreach):
			joined = fmt.Errorf("%w; %w", joined, err)
		}
	}
	return joined
}
