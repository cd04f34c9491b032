//go:build unix

package e2e

import (
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
)

const stored = oneSeries + "--paths 1000 --json --store runs --run-id "

func TestAFullDiskEndsTheRun(t *testing.T) {
	sh := newShell(t)
	sh.check(os.Mkdir(sh.path("runs"), 0o700))
	if out, err := exec.Command("mount", "-t", "tmpfs", "-o", "size=1m", "tmpfs", sh.path("runs")).CombinedOutput(); err != nil {
		t.Skipf("cannot mount a small disk: %v: %s", err, out)
	}
	t.Cleanup(func() { sh.check(exec.Command("umount", sh.path("runs")).Run()) })
	want := sh.start(stored + "a").result()
	if os.WriteFile(sh.path("runs/filler"), make([]byte, 1<<20), 0o600) == nil {
		t.Fatal("the disk has room still")
	}
	sh.start(stored+"b").says(1, "the disk that holds", "runs is full")
	sameAnswer(t, "a finished run on a full disk", sh.start("coordinator runs show a --json --store runs").result(), want)
	sh.check(os.Remove(sh.path("runs/filler")))
	sameAnswer(t, "once there is room", sh.start(stored+"b").result(), want)
}

// A limit on a file's size lets the streams be made, and stops a later write.
func TestAStoreThatFillsEndsItsProcess(t *testing.T) {
	sh := newShell(t)
	small := sh.under("ulimit -f 64")
	small.start(oneSeries+"--paths 1e9 --task-paths 1e4 --store runs").says(1, "runs is full")

	broker := small.start("coordinator broker --listen 127.0.0.1:0 --store queues")
	nats := " --nats " + broker.await(&broker.stdout, `nats://\S+\n`)
	sh.start("worker --slots 1" + nats)
	sh.start(oneSeries + "--paths 1e9 --task-paths 1e4" + nats)
	broker.says(1, "queues is full")
}

func TestATruncatedStoreSaysSoAndIsCured(t *testing.T) {
	for name, c := range map[string]struct {
		files string // a part of their paths
		keep  func(size int64) int64
	}{
		"the last record": {"KV_montevar_runs/msgs/1.blk", func(size int64) int64 { return size - 100 }},
		"every file":      {"/", func(size int64) int64 { return size * 3 / 4 }},
	} {
		t.Run(name, func(t *testing.T) {
			sh := newShell(t)
			want := sh.start(stored + "whole").result()
			sh.start(stored + "cut").wait(0)
			sh.check(filepath.Walk(sh.path("runs"), func(path string, info fs.FileInfo, err error) error {
				if err != nil || info.IsDir() || !strings.Contains(path, c.files) {
					return err
				}
				return os.Truncate(path, c.keep(info.Size()))
			}))
			const cure = "repeat its command with --run-id cut"
			list := sh.start("coordinator runs list --store runs --json").wait(0)
			if strings.Count(list, `"damaged"`) != 1 || strings.Count(list, `"done"`) != 1 || !strings.Contains(list, cure) {
				t.Errorf("the list is %s", list)
			}
			for _, command := range []string{"show", "resume", "cancel"} {
				sh.start("coordinator runs "+command+" cut --store runs").says(1, "the store is damaged", cure)
			}
			sameAnswer(t, "the whole run", sh.start("coordinator runs show whole --json --store runs").result(), want)

			retry := sh.start(stored + "cut")
			retry.says(0, "the store is damaged")
			sameAnswer(t, "the retry", retry.result(), want)
			if list := sh.start("coordinator runs list --store runs").wait(0); strings.Contains(list, "damaged") {
				t.Errorf("after the cure the list is %s", list)
			}
		})
	}
}
