package cli

import (
	"fmt"
	"sync"
	"time"

	"github.com/montevar/montevar/internal/diag/stage"
	"github.com/montevar/montevar/internal/format"
)

// quickSetUp is the longest that passes without a word, and the least time between two lines.
const quickSetUp = 700 * time.Millisecond

// watchSetUp is a [stage.Watcher]. It shows the stages where a [Progress] would show: in place on a
// terminal, and elsewhere as a line for each one that lasts, and every few seconds.
func (e *Env) watchSetUp(current func() *stage.Stage) (stop func()) {
	p := e.Progress("")
	if p.hidden {
		return func() {}
	}
	stopped := make(chan struct{})
	var watching sync.WaitGroup
	watching.Go(func() {
		var last *stage.Stage
		for wait := quickSetUp; ; wait = barEvery {
			select {
			case <-stopped:
				return
			case <-time.After(wait):
			}
			s, since := current(), time.Since(p.shown)
			if p.console.terminal && p.records == nil || since >= lineEvery || s != last && since >= quickSetUp {
				p.showStage(s)
				last, p.shown = s, time.Now()
			}
		}
	})
	return func() {
		close(stopped)
		watching.Wait()
		p.Close()
	}
}

func (p *Progress) showStage(s *stage.Stage) {
	status := s.Name
	if s.Total > 0 {
		status += fmt.Sprintf(": %s of %s", format.Count(s.Done()), format.Count(s.Total))
	}
	switch {
	case p.records != nil:
		p.records.Info("set-up", "stage", s.Name, "done", s.Done(), "total", s.Total)
	case p.console.terminal:
		p.console.show(status)
	default:
		fmt.Fprintln(p.console, status)
	}
}
