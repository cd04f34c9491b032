//go:build unix

package e2e

import (
	"os"
	"path/filepath"
	"strings"
	"syscall"
	"testing"
)

func (sh shell) expectNothingLeft() {
	sh.t.Helper()
	if left, err := os.ReadDir(sh.tmp); err != nil || len(left) > 0 {
		sh.t.Errorf("the temporary folder holds %v (%v)", left, err)
	}
}

func TestCtrlC(t *testing.T) {
	sh := newShell(t)
	coordinator := sh.start(simulate + "--model normal --paths 1e13 --task-paths 1e5")
	coordinator.awaitProgress()
	coordinator.signal(os.Interrupt)
	if stdout := coordinator.wait(1); stdout != "" {
		t.Errorf("an interrupted run printed %s", stdout)
	}
	if _, last, _ := strings.Cut(coordinator.stderr.String(), " paths\n"); last != "coordinator: interrupted\n" {
		t.Errorf("stderr is %q", &coordinator.stderr)
	}
	sh.expectNothingLeft()
}

func TestSecondSignalEndsAStuckProcess(t *testing.T) {
	sh := newShell(t)
	path := filepath.Join(sh.dir, "pipe.csv")
	if err := syscall.Mkfifo(path, 0o600); err != nil {
		t.Fatal(err)
	}
	coordinator := sh.start(oneSeries + "--paths 1e5 --export pipe.csv")
	pipe, err := os.OpenFile(path, os.O_RDONLY, 0)
	if err != nil {
		t.Fatal(err)
	}
	defer pipe.Close()
	_, err = pipe.Read(make([]byte, 1)) // the export has begun, and waits for ever for the rest to be read
	sh.check(err)
	coordinator.signal(os.Interrupt)
	coordinator.signal(syscall.SIGTERM)
	coordinator.wait(1)
}
