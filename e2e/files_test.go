//go:build unix

package e2e

import (
	"os"
	"os/signal"
	"path/filepath"
	"slices"
	"strings"
	"syscall"
	"testing"
)

const oneSeries = "coordinator simulate --prices prices.csv --asset TOY_OIL --model normal "

func (sh shell) path(name string) string { return filepath.Join(sh.dir, name) }

func (sh shell) check(err error) {
	sh.t.Helper()
	if err != nil {
		sh.t.Fatal(err)
	}
}

// under returns the shell with a line that sh runs before each program, such as a ulimit or a redirection.
func (sh shell) under(preamble string) shell {
	sh.preamble = preamble
	return sh
}

// says expects an exit code, and some words on stderr.
func (p *process) says(code int, words ...string) {
	p.t.Helper()
	p.wait(code)
	for _, word := range words {
		if !strings.Contains(p.stderr.String(), word) {
			p.t.Errorf("%s does not say %q:\n%.500s", p.cmd, word, &p.stderr)
		}
	}
}

func (sh shell) drafts() []string {
	drafts, _ := filepath.Glob(sh.path(".montevar-*"))
	return drafts
}

func TestFilesAreFinishedWhenStdoutIsClosed(t *testing.T) {
	sh := newShell(t)
	sh.check(syscall.Mkfifo(sh.path("pipe"), 0o600))
	closed := sh.under("exec 3<>pipe >pipe 3<&-") // a pipe whose only reader has left
	closed.start(oneSeries+"--paths 1000 --export paths.csv").says(1, "stdout was closed")
	if paths, _ := os.ReadFile(sh.path("paths.csv")); strings.Count(string(paths), "\n") != 1001 {
		t.Errorf("the export holds %.100q", paths)
	}
	closed.start(oneSeries+"--paths 1000 --result /dev/stdout --report page.html").says(1, "cannot write /dev/stdout")
	_, err := os.Stat(sh.path("page.html"))
	sh.check(err)
}

func TestEveryLostFileIsNamed(t *testing.T) {
	sh := newShell(t).under("ulimit -f 2")
	p := sh.start("coordinator backtest --prices prices.csv --asset TOY_OIL --model historical --forecasts f.csv --result r.json --report p.html")
	p.says(1, "cannot write f.csv", "cannot write r.json", "cannot write p.html")
	if p.stdout.String() == "" || sh.drafts() != nil {
		t.Errorf("it printed %q, and left %v", &p.stdout, sh.drafts())
	}
}

// startLongExport returns in mid-export, where the coordinator stays, as its only worker has gone.
func (sh shell) startLongExport() *process {
	_, nats := sh.broker()
	worker := sh.start("worker --slots 1" + nats)
	run := oneSeries + "--paths 1000 --run-id a" + nats
	sh.start(run).wait(0)
	worker.signal(syscall.SIGTERM)
	worker.wait(0)
	p := sh.start(run + " --export paths.csv --log-level info")
	p.await(&p.stderr, "exporting")
	return p
}

func TestHangupLeavesNoDraft(t *testing.T) {
	if signal.Ignored(syscall.SIGHUP) {
		t.Skip("under nohup the programs ignore SIGHUP too")
	}
	sh := newShell(t)
	p := sh.startLongExport()
	if len(sh.drafts()) != 1 {
		t.Fatalf("the drafts are %v", sh.drafts())
	}
	p.signal(syscall.SIGHUP)
	if p.says(1, "paths.csv is not written"); sh.drafts() != nil {
		t.Errorf("it left %v", sh.drafts())
	}
}

func TestAnIgnoredHangupStaysIgnored(t *testing.T) {
	sh := newShell(t)
	broker, nats := sh.under("trap '' HUP").broker()
	broker.signal(syscall.SIGHUP)
	sh.start("coordinator runs list --timeout 10s" + nats).wait(0)
}

func TestOnlyAKilledProcessLosesItsDraft(t *testing.T) {
	sh := newShell(t)
	sh.check(os.WriteFile(sh.path("paths.csv"), nil, 0o600))
	p := sh.startLongExport()
	live := sh.drafts()
	if info, err := os.Stat(live[0]); err != nil || info.Mode() != 0o600 {
		t.Errorf("the draft of a private file is %v (%v)", info.Mode(), err)
	}
	if sh.start(oneSeries + "--paths 100 --export paths.csv").wait(0); !slices.Equal(sh.drafts(), live) {
		t.Errorf("of the live %v there is %v", live, sh.drafts())
	}
	p.signal(syscall.SIGKILL)
	p.wait(-1)
	if sh.start(oneSeries + "--paths 100 --export paths.csv").wait(0); sh.drafts() != nil {
		t.Errorf("%v is still there", sh.drafts())
	}
}

func TestInputsPastALimitAreRefused(t *testing.T) {
	sh := newShell(t)
	sparse := func(name, start string, size int64) {
		sh.check(os.WriteFile(sh.path(name), []byte(start), 0o600))
		sh.check(os.Truncate(sh.path(name), size))
	}
	sparse("huge", "", 5<<30)
	sparse("unfinished.json", `{"version": 2,`, 2<<30)
	for name, text := range map[string]string{
		"list.yaml":    "level: [" + strings.Repeat("1,", 5<<20) + "]",
		"assets.yaml":  "asset: " + strings.Repeat("A,", 20_000) + "A",
		"digits.yaml":  "paths: " + strings.Repeat("1", 1<<20),
		"factors.json": `{"factors": [` + strings.Repeat("{},", 1<<20) + "{}]}",
	} {
		sh.check(os.WriteFile(sh.path(name), []byte(text), 0o600))
	}
	const nats = "--nats nats://127.0.0.1:1 "
	for flags, limit := range map[string]string{
		"--config huge":                      "16 MB",
		"--config /dev/zero":                 "16 MB",
		"--config list.yaml":                 "500,000",
		"--config assets.yaml":               "20,000 values",
		"--config digits.yaml":               "8,192 bytes",
		"--fitted huge --store s --run-id a": "3072 MB",
		"--fitted unfinished.json":           "3072 MB",
		"--fitted /dev/zero":                 "512 MB",
		"--fitted factors.json":              "500000 objects",
		"--prices huge --store s":            "512 MB",
		nats + "--creds /dev/zero":           "4 MB",
		nats + "--tls-ca huge":               "4 MB",

		strings.Repeat("--prices prices.csv ", 5001):                       "5,000 flags",
		"--prices prices.csv --level " + strings.Repeat("99,", 256) + "95": "256 values",
		"--prices prices.csv --model " + strings.Repeat("t,", 1000) + "t":  "1,000 values",
	} {
		sh.start("coordinator simulate "+flags).says(64, "limit of "+limit)
	}
}

func TestOneSignalEndsAWaitForInput(t *testing.T) {
	sh := newShell(t)
	for _, flag := range []string{"config", "prices"} {
		sh.check(syscall.Mkfifo(sh.path(flag), 0o600))
		p := sh.start("coordinator simulate --" + flag + " " + flag)
		pipe, err := os.OpenFile(sh.path(flag), os.O_WRONLY, 0) // returns once the coordinator has opened it
		sh.check(err)
		p.signal(syscall.SIGTERM)
		p.says(1, "interrupted")
		pipe.Close()
	}
}
