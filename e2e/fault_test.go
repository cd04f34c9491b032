//go:build unix

package e2e

import (
	"fmt"
	"maps"
	"math/rand/v2"
	"os"
	"slices"
	"sync"
	"syscall"
	"testing"
	"time"

	"golang.org/x/sync/errgroup"
)

func longFaults() bool { return os.Getenv("MONTEVAR_LONG") != "" }

// A fault harms a program, or its link, until it is mended.
type fault struct {
	victim, harm string
	strike       func(*site, *node) (mend func())
}

func allFaults() (faults []fault) {
	for _, victim := range []string{"worker", "broker", "coordinator"} {
		faults = append(faults,
			fault{victim, "killed", func(s *site, n *node) func() { return s.stop(n, os.Kill) }},
			fault{victim, "terminated", func(s *site, n *node) func() { return s.stop(n, syscall.SIGTERM) }},
			fault{victim, "paused", func(_ *site, n *node) func() { return n.pause() }})
		if victim != "broker" {
			faults = append(faults,
				fault{victim, "stalled", func(_ *site, n *node) func() { return n.link.stall() }},
				fault{victim, "cut off", func(s *site, n *node) func() { return n.link.cut(s.sh.t.Context()) }})
		}
	}
	return append(faults,
		fault{"broker", "rolled back", func(s *site, _ *node) func() { return s.loseWrites(s.backup) }},
		fault{"broker", "emptied", func(s *site, _ *node) func() { return s.loseWrites(s.sh.t.TempDir()) }})
}

// Each run is of about a hundred small tasks.
var faultedRuns = []struct{ command, split string }{
	{simulate + "--model normal --paths 200003", " --task-paths 1500"},
	{"coordinator backtest --json --prices prices.csv --window 250 --portfolio portfolio.csv --approach delta-normal --model ewma-normal", " --task-days 10"},
}

// The seed in a subtest's name fixes its faults, their order and their lengths.
func TestFaultsChangeNothing(t *testing.T) {
	sh := newShell(t)
	runs, faultsPerRun, enough := 2, 4, 4
	if longFaults() {
		runs, faultsPerRun, enough = 36, 8, 201
	}
	var want []result
	for _, run := range faultedRuns {
		want = append(want, sh.start(run.command).result())
	}

	var mu sync.Mutex
	landed, total, ran := map[string]int{}, 0, 0
	var group errgroup.Group
	group.SetLimit(12) // a site mostly waits
	for seed := range runs {
		group.Go(func() error {
			t.Run(fmt.Sprint("seed", seed), func(t *testing.T) {
				sh, run := sh, faultedRuns[seed%len(faultedRuns)]
				sh.t = t
				s := newSite(sh, run.command+run.split)
				names := s.torment(rand.New(rand.NewPCG(uint64(seed), 0)), faultsPerRun)
				sameAnswer(t, "after the faults", s.coordinator.result(), want[seed%len(want)])
				for _, n := range append(s.workers[:], s.broker) {
					if !n.alive() {
						t.Errorf("%s ended: %s", n.line, n.cmd.ProcessState)
					}
				}
				mu.Lock()
				defer mu.Unlock()
				ran, total = ran+1, total+len(names)
				for _, name := range names {
					landed[name]++
				}
			})
			return nil
		})
	}
	_ = group.Wait() // the subtests report for themselves
	t.Logf("%d faults landed in the middle of %d runs: %v", total, ran, landed)
	if ran == runs && (total < enough || longFaults() && len(landed) < len(allFaults())) {
		t.Errorf("too few faults landed: want %d, and in the long form every kind", enough)
	}
}

// torment strikes at random, often before earlier faults are mended, and mends all in
// the end. It names the faults that came between the run's first result and its last.
func (s *site) torment(random *rand.Rand, count int) (landed []string) {
	t := s.sh.t
	s.coordinator.await(&s.coordinator.stderr, `% of `)
	s.backUp()

	type injury struct {
		until time.Time
		mend  func()
	}
	injuries := map[any]injury{} // by node or link
	// passUntil mends each injury when it is due.
	passUntil := func(end time.Time) {
		byTime := func(a, b any) int { return injuries[a].until.Compare(injuries[b].until) }
		for _, part := range slices.SortedFunc(maps.Keys(injuries), byTime) {
			if i := injuries[part]; !i.until.After(end) {
				time.Sleep(time.Until(i.until))
				i.mend()
				delete(injuries, part)
			}
		}
		time.Sleep(time.Until(end))
	}
	upTo := func(d time.Duration) time.Duration { return time.Duration(random.Int64N(int64(d))) }

	faults, last := allFaults(), time.Now()
	for range count {
		f, worker := faults[random.IntN(len(faults))], s.workers[random.IntN(len(s.workers))]
		gap, length := upTo(400*time.Millisecond), upTo(time.Second)
		if longFaults() && random.IntN(4) == 0 {
			length += 4*time.Second + upTo(3*time.Second) // past a task's lease
		}
		n := map[string]*node{"worker": worker, "broker": s.broker, "coordinator": s.coordinator}[f.victim]
		var part any = n
		if f.harm == "stalled" || f.harm == "cut off" {
			part = n.link
		}
		if i, hurt := injuries[part]; hurt {
			passUntil(i.until)
		}
		passUntil(time.Now().Add(gap))
		if _, hurt := injuries[n]; s.merged() || !hurt && !n.alive() {
			break // the caller finds out why it ended
		}
		until := time.Now().Add(length)
		injuries[part] = injury{until, f.strike(s, n)}
		if until.After(last) {
			last = until
		}
		t.Logf("%s %s %s for %v", time.Now().Format("15:04:05.000"), f.victim, f.harm, length.Round(time.Millisecond))
		if !s.merged() {
			landed = append(landed, f.victim+" "+f.harm)
		}
	}
	passUntil(last)
	return landed
}
