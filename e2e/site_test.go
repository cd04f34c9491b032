//go:build unix

package e2e

import (
	"errors"
	"os"
	"path/filepath"
	"strings"
	"sync/atomic"
	"syscall"
	"time"
)

// workerLag makes a run of small tasks last for seconds on idle cores.
const workerLag = 10 * time.Millisecond

// A site is a broker, two workers and the coordinator of one run, each of which can be harmed.
type site struct {
	sh                  shell
	broker, coordinator *node
	workers             [2]*node
	address             atomic.Value // the broker's, which is new at each start
	store, backup       string
}

// A node is a program that is started again whenever it has been stopped.
type node struct {
	*process
	line  string
	link  *link // nil for the broker
	lives []*process
}

func newSite(sh shell, run string) *site {
	folder := sh.t.TempDir()
	s := &site{sh: sh, store: filepath.Join(folder, "store"), backup: filepath.Join(folder, "backup")}
	s.broker = &node{line: "coordinator broker --listen 127.0.0.1:0 --store " + s.store}
	s.start(s.broker)
	client := func(line string, lag time.Duration) *node {
		l := newLink(sh.t, func() string { return s.address.Load().(string) }, lag)
		n := &node{line: line + l.natsFlag(), link: l}
		s.start(n)
		return n
	}
	s.workers = [2]*node{client("worker --slots 1", workerLag), client("worker --slots 2", workerLag)}
	s.coordinator = client(run+" --run-id night", 0)
	sh.t.Cleanup(func() {
		for _, n := range []*node{s.broker, s.workers[0], s.workers[1], s.coordinator} {
			for life, p := range n.lives {
				if sh.t.Failed() {
					sh.t.Logf("%s, life %d:\n%s", n.line, life+1, &p.stderr)
				}
			}
		}
	})
	return s
}

func (s *site) start(n *node) {
	n.process = s.sh.start(n.line)
	n.lives = append(n.lives, n.process)
	if n == s.broker {
		s.address.Store(strings.TrimSpace(n.await(&n.stdout, `127\.0\.0\.1:\d+\n`)))
	}
}

// send is signal for a process that may just have finished its run.
func (n *node) send(signal os.Signal) {
	if err := n.cmd.Process.Signal(signal); err != nil && !errors.Is(err, os.ErrProcessDone) {
		n.t.Fatal(err)
	}
}

func (n *node) alive() bool {
	select {
	case <-n.ended:
		return false
	default:
		return true
	}
}

// stop ends a program with a signal.
func (s *site) stop(n *node, signal os.Signal) (restart func()) {
	n.send(signal)
	return func() {
		<-n.ended
		s.start(n)
	}
}

func (n *node) pause() (resume func()) {
	n.send(syscall.SIGSTOP)
	return func() { n.send(syscall.SIGCONT) }
}

// backUp copies the broker's store as a crash would leave it.
func (s *site) backUp() {
	defer s.broker.pause()()
	// A thread may still rename a file before the signal reaches it.
	for tries := 1; ; tries++ {
		err := errors.Join(os.RemoveAll(s.backup), os.CopyFS(s.backup, os.DirFS(s.store)))
		if err == nil {
			return
		} else if tries == 3 {
			s.sh.t.Fatal(err)
		}
	}
}

// loseWrites kills the broker, and leaves it the files of the given folder for a store.
func (s *site) loseWrites(folder string) (restart func()) {
	restart = s.stop(s.broker, os.Kill)
	<-s.broker.ended
	if err := errors.Join(os.RemoveAll(s.store), os.CopyFS(s.store, os.DirFS(folder))); err != nil {
		s.sh.t.Fatal(err)
	}
	return restart
}

// merged reports whether a coordinator has had every result.
func (s *site) merged() bool {
	for _, p := range s.coordinator.lives {
		if strings.Contains(p.stderr.String(), "100% of") {
			return true
		}
	}
	return false
}
