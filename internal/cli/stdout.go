package cli

import (
	"errors"
	"io"
	"syscall"
)

var errStdoutClosed = errors.New("stdout was closed before all was printed; any files were written in full")

// A closableWriter lets a command go on after its reader has left, as head does.
type closableWriter struct {
	out    io.Writer
	closed bool
}

func (w *closableWriter) Write(data []byte) (int, error) {
	n, err := w.out.Write(data)
	if errors.Is(err, syscall.EPIPE) {
		w.closed = true
		return len(data), nil
	}
	return n, err
}
