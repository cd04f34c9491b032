package cli

import (
	"fmt"
	"strings"
	"time"

	"github.com/hashicorp/go-hclog"

	"github.com/montevar/montevar/internal/format"
)

const (
	barWidth  = 20
	barEvery  = 100 * time.Millisecond
	lineEvery = 5 * time.Second
	// settled is how long a rate takes to mean something.
	settled = 500 * time.Millisecond
)

// Progress shows how far some work is: as a bar on a terminal, and elsewhere as
// a line at the first update, every few seconds, and at the end.
// A --log-level of error or off hides it.
type Progress struct {
	console *console
	records hclog.Logger // takes the lines instead, if the log is JSON
	hidden  bool
	unit    string
	shown   time.Time

	// The rate counts from the first update, which leaves out a wait for workers
	// and what a resumed run had done before.
	first     time.Time
	firstDone int64
}

// Progress is for work that is counted in unit, such as "path".
func (e *Env) Progress(unit string) *Progress {
	p := &Progress{console: e.stderr, hidden: e.Log.GetLevel() > hclog.Warn, unit: unit}
	if e.json.Load() {
		p.records = e.records()
	}
	return p
}

// Update says that done of total units are finished. Call it from one goroutine at a time.
func (p *Progress) Update(done, total int64) {
	now, every := time.Now(), lineEvery
	if p.first.IsZero() {
		p.first, p.firstDone = now, done
	}
	if p.console.terminal && p.records == nil {
		every = barEvery
	}
	if p.hidden || done < total && now.Sub(p.shown) < every {
		return
	}
	p.shown = now
	if p.records != nil {
		p.records.Info("progress", "done", done, "total", total, "unit", p.unit)
		return
	}
	status := fmt.Sprintf("%3d%% of %s%s", 100*done/total, format.Counted(total, p.unit), p.pace(now, done, total))
	if p.console.terminal {
		full := int(barWidth * done / total)
		p.console.show(strings.Repeat("█", full) + strings.Repeat("░", barWidth-full) + " " + status)
	} else {
		fmt.Fprintln(p.console, status)
	}
}

// pace gives the rate and the time left, once they are known.
func (p *Progress) pace(now time.Time, done, total int64) string {
	elapsed := now.Sub(p.first)
	if elapsed < settled || done == p.firstDone {
		return ""
	}
	rate := float64(done-p.firstDone) / elapsed.Seconds()
	if done == total {
		return fmt.Sprintf(", %s/s", brief(rate))
	}
	return fmt.Sprintf(", %s/s, %s left", brief(rate), clock(float64(total-done)/rate))
}

// Close takes the bar away.
func (p *Progress) Close() { p.console.show("") }

// brief writes a rate as 850, 12.3k, 4.5M or 1.2G.
func brief(rate float64) string {
	if rate < 1e3 {
		return fmt.Sprintf("%.0f", rate)
	}
	prefixes := "kMG"
	for rate /= 1e3; rate >= 1e3 && len(prefixes) > 1; rate /= 1e3 {
		prefixes = prefixes[1:]
	}
	return fmt.Sprintf("%.1f%c", rate, prefixes[0])
}

// clock writes a wait as 45s, 3m20s, 5h02m or 12 days.
func clock(seconds float64) string {
	switch s := int64(seconds + 0.5); {
	case s < 60:
		return fmt.Sprintf("%ds", s)
	case s < 3600:
		return fmt.Sprintf("%dm%02ds", s/60, s%60)
	case s < 2*86400:
		return fmt.Sprintf("%dh%02dm", s/3600, s/60%60)
	default:
		return format.Counted(s/86400, "day")
	}
}
