//go:build unix

package e2e

import (
	"os"
	"path/filepath"
	"strings"
	"testing"
)

// These runs have many tasks, so that most are left when the first is in.
var resumable = map[string]string{
	"simulate": simulate + "--model normal --paths 1e6 --level 90,99.5 --task-paths 5000",
	"backtest": "coordinator backtest --prices prices.csv --asset TOY_BANK,TOY_OIL --model riskmetrics --level 99 --window 250 --json --task-days 1",
}

const anyProgress = `% of [\d,]+ (paths|days)`

func expectIn(t *testing.T, got, want string) {
	t.Helper()
	if !strings.Contains(got, want) {
		t.Errorf("%q is missing from %q", want, got)
	}
}

func TestKilledCoordinatorResumes(t *testing.T) {
	for kind, run := range resumable {
		t.Run(kind, func(t *testing.T) {
			sh := newShell(t)
			want := sh.start(run).result()
			_, nats := sh.broker()
			sh.worker(nats)
			nowhere := sh
			nowhere.dir = t.TempDir() // which has no input files
			for i, place := range []string{nats, " --store " + filepath.Join(sh.dir, "store")} {
				for j, id := range []string{"repeated", "resumed"} {
					// The short form has four of the eight cases, with every pair of kind, place and way.
					if (i == j) != (kind == "simulate") && os.Getenv("MONTEVAR_LONG") == "" {
						continue
					}
					line := run + place + " --slots 1 --run-id " + id
					killed := sh.start(line)
					killed.await(&killed.stderr, anyProgress)
					killed.signal(os.Kill)
					killed.wait(-1)
					show := "coordinator runs show --json " + id + place
					expectIn(t, nowhere.start(show).wait(0), `"state": "running"`)

					var heir *process
					if id == "repeated" {
						heir = sh.start(line)
					} else {
						heir = nowhere.start("coordinator runs resume --json " + id + place)
					}
					sameAnswer(t, id+place, heir.result(), want)
					if shown := nowhere.start(show).wait(0); shown != heir.stdout.String() {
						t.Errorf("runs show gave %s, want %s", shown, &heir.stdout)
					}
				}
			}
		})
	}
}

func TestTwoCoordinatorsOnOneID(t *testing.T) {
	sh := newShell(t)
	_, nats := sh.broker()
	run := resumable["simulate"]
	first := sh.start(run + " --run-id night" + nats)
	first.await(&first.stderr, "no worker .* start a worker")
	second := sh.start(run + " --run-id night" + nats)
	first.wait(1)
	expectIn(t, first.stderr.String(), "a newer coordinator has taken over\n")
	sh.worker(nats)
	sameAnswer(t, "after the takeover", second.result(), sh.start(run).result())
}

func TestCancelAndTimeoutLeaveARunToResume(t *testing.T) {
	sh := newShell(t)
	broker, nats := sh.broker()
	run := resumable["simulate"]
	cancelled := sh.start(run + " --run-id night" + nats)
	cancelled.await(&cancelled.stderr, "no worker")
	expectIn(t, sh.start("coordinator runs cancel night"+nats).wait(0), "cancelled")
	cancelled.wait(1)
	expectIn(t, cancelled.stderr.String(), `"night": cancelled`)

	late := sh.start("coordinator runs resume night --timeout 2s" + nats)
	late.wait(1)
	expectIn(t, late.stderr.String(), "gave up at the --timeout of 2s; to go on, run: coordinator runs resume night"+nats)
	worker := sh.worker(nats)
	sameAnswer(t, "resumed", sh.start("coordinator runs resume night --json"+nats).result(), sh.start(run).result())

	worker.signal(os.Interrupt)
	worker.wait(0)
	broker.signal(os.Interrupt)
	broker.wait(0)
	alone := sh.start(run + " --run-id night --timeout 1s" + nats)
	alone.wait(1)
	expectIn(t, alone.stderr.String(), "no broker answered; check --nats")
}

func TestAStoreServesOneProcessAndCtrlCSaysHowToResume(t *testing.T) {
	sh := newShell(t).with("MONTEVAR_RUN_ID=-it's\x1b[2J")
	endless := sh.start(simulate + "--model normal --paths 1e13 --task-paths 1e5 --slots 1 --store kept")
	endless.awaitProgress()
	second := sh.start("coordinator runs list --store kept")
	second.wait(1)
	expectIn(t, second.stderr.String(), `the store "kept" is in use by another run or broker; wait`)
	endless.signal(os.Interrupt)
	endless.wait(1)
	expectIn(t, endless.stderr.String(), `interrupted; to go on, run: coordinator runs resume --store kept -- '-it'\''s\x1b[2J'`)
	expectIn(t, sh.start("coordinator runs list --store kept").wait(0), `-it's\x1b[2J   simulate   interrupted`)
}
