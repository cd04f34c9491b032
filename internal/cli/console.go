package cli

import (
	"io"
	"os"
	"sync"

	"golang.org/x/term"
)

// Terminal codes. A bar that wrapped in a narrow window could not be erased.
const (
	eraseLine = "\x1b[K"
	noWrap    = "\x1b[?7l"
	wrap      = "\x1b[?7h"
)

// A console is stderr, shared by messages and the progress bar.
type console struct {
	out      io.Writer
	terminal bool

	mu    sync.Mutex
	shown string // the bar, if one is on the last line
}

func newConsole(out io.Writer) *console {
	f, ok := out.(*os.File)
	return &console{out: out, terminal: ok && term.IsTerminal(int(f.Fd())) && os.Getenv("TERM") != "dumb"}
}

// Write takes the bar away, so that a message starts on a clean line.
func (c *console) Write(message []byte) (int, error) {
	c.mu.Lock()
	defer c.mu.Unlock()
	c.replace("")
	return c.out.Write(message)
}

// show puts bar on the last line, in place of what was there.
func (c *console) show(bar string) {
	c.mu.Lock()
	defer c.mu.Unlock()
	c.replace(bar)
}

func (c *console) replace(bar string) {
	if bar != c.shown {
		_, _ = io.WriteString(c.out, "\r"+eraseLine+noWrap+bar+wrap)
		c.shown = bar
	}
}
