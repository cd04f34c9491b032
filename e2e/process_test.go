//go:build unix

// Package e2e tests the installed programs as real processes, on loopback.
package e2e

import (
	"bytes"
	"context"
	"encoding/json"
	"fmt"
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"
)

// patience bounds every process, so that a hang fails its own test.
const patience = 2 * time.Minute

// bin is where the programs are installed.
var bin string

func TestMain(m *testing.M) {
	for _, variable := range os.Environ() {
		if name, _, _ := strings.Cut(variable, "="); strings.HasPrefix(name, "MONTEVAR_") && name != "MONTEVAR_TESTDATA" && name != "MONTEVAR_LONG" {
			os.Unsetenv(name)
		}
	}
	var err error
	if bin, err = os.MkdirTemp("", "montevar-e2e-"); err != nil {
		panic(err)
	}
	defer os.RemoveAll(bin)
	m.Run()
}

var install = sync.OnceValue(func() error {
	// go test reuses a result until a folder that the test has listed changes.
	for _, folder := range []string{"cmd", "examples", "internal", "jobs", "sim"} {
		if err := filepath.WalkDir("../"+folder, func(_ string, _ fs.DirEntry, err error) error { return err }); err != nil {
			return err
		}
	}
	cmd := exec.Command("go", "install", "../cmd/...")
	cmd.Env = append(cmd.Environ(), "GOBIN="+bin)
	if out, err := cmd.CombinedOutput(); err != nil {
		return fmt.Errorf("go install: %w\n%s", err, out)
	}
	return nil
})

// A shell starts programs in a folder of its own, outside the checkout.
type shell struct {
	t *testing.T
	// tmp is the programs' TMPDIR.
	dir, tmp string
	env      []string
	preamble string // of sh, which then starts the program
}

// newShell makes the test parallel, and returns a shell whose folder holds the sample.
func newShell(t *testing.T) shell {
	t.Parallel()
	if err := install(); err != nil {
		t.Fatal(err)
	}
	sh := shell{t: t, dir: t.TempDir(), tmp: t.TempDir()}
	sh.start("coordinator init").wait(0)
	return sh
}

// with returns the shell with one more variable, given as NAME=value.
func (sh shell) with(variable string) shell {
	sh.env = append(slices.Clip(sh.env), variable)
	return sh
}

// start runs one of our programs. It is killed when the test ends.
func (sh shell) start(line string) *process {
	sh.t.Helper()
	words := strings.Fields(line)
	words[0] = filepath.Join(bin, words[0])
	if sh.preamble != "" {
		words = append([]string{"sh", "-c", sh.preamble + `; exec "$0" "$@"`}, words...)
	}
	limit := patience
	if deadline, ok := sh.t.Deadline(); ok {
		limit = min(limit, time.Until(deadline)-5*time.Second) // go test's own timeout skips all clean-up
	}
	ctx, cancel := context.WithTimeout(sh.t.Context(), limit)
	p := &process{t: sh.t, cmd: exec.CommandContext(ctx, words[0], words[1:]...), ended: make(chan struct{})}
	p.stdout.grew, p.stderr.grew = make(chan struct{}, 1), make(chan struct{}, 1)
	p.cmd.Dir, p.cmd.Stdout, p.cmd.Stderr = sh.dir, &p.stdout, &p.stderr
	p.cmd.Env = slices.Concat(os.Environ(), sh.env, []string{"TMPDIR=" + sh.tmp})
	if err := p.cmd.Start(); err != nil {
		sh.t.Fatal(err)
	}
	go func() {
		defer close(p.ended)
		defer cancel()
		_ = p.cmd.Wait() // wait looks at the exit code
	}()
	sh.t.Cleanup(func() { <-p.ended })
	return p
}

// broker starts a broker on a free port, and returns it with the flag that reaches it.
func (sh shell) broker() (broker *process, natsFlag string) {
	broker = sh.start("coordinator broker --listen 127.0.0.1:0")
	return broker, " --nats " + broker.await(&broker.stdout, `nats://\S+\n`)
}

type process struct {
	t              *testing.T
	cmd            *exec.Cmd
	stdout, stderr output
	ended          chan struct{}
}

// An output is what a process has written so far.
type output struct {
	mu   sync.Mutex
	text bytes.Buffer
	grew chan struct{}
}

func (o *output) Write(data []byte) (int, error) {
	o.mu.Lock()
	defer o.mu.Unlock()
	select {
	case o.grew <- struct{}{}:
	default:
	}
	return o.text.Write(data)
}

func (o *output) String() string {
	o.mu.Lock()
	defer o.mu.Unlock()
	return o.text.String()
}

// await returns the first match of pattern in one of the running process's outputs.
func (p *process) await(o *output, pattern string) string {
	p.t.Helper()
	for wanted := regexp.MustCompile(pattern); ; {
		if match := wanted.FindString(o.String()); match != "" {
			return match
		}
		select {
		case <-o.grew:
		case <-p.ended:
			p.t.Fatalf("%s ended while we waited for %q:\n%s", p.cmd, pattern, &p.stderr)
		}
	}
}

// awaitProgress returns when a coordinator has its first task's result.
func (p *process) awaitProgress() {
	p.t.Helper()
	p.await(&p.stderr, `% of [\d,]+ paths`)
}

func (p *process) signal(s os.Signal) {
	p.t.Helper()
	if err := p.cmd.Process.Signal(s); err != nil {
		p.t.Fatal(err)
	}
}

// wait expects an exit code, and returns stdout.
func (p *process) wait(code int) string {
	p.t.Helper()
	if <-p.ended; p.cmd.ProcessState.ExitCode() != code {
		p.t.Fatalf("%s: %s, want exit code %d:\n%s", p.cmd, p.cmd.ProcessState, code, &p.stderr)
	}
	return p.stdout.String()
}

// A result is the JSON of simulate or backtest.
type result struct {
	// answer is all but "execution", which alone may differ between runs.
	answer string

	Digest    string
	Paths     int64
	Results   []struct{ Days int }
	Risk      []struct{ Level, VaR, ES float64 }
	Execution struct {
		Kernel                  string
		Workers, Tasks, Retries int
	}
}

func (p *process) result() (r result) {
	p.t.Helper()
	stdout := []byte(p.wait(0))
	var all map[string]any
	for _, into := range []any{&r, &all} {
		if err := json.Unmarshal(stdout, into); err != nil {
			p.t.Fatalf("%s: %v in %s", p.cmd, err, stdout)
		}
	}
	if r.Digest == "" && len(r.Results) == 0 {
		p.t.Fatalf("%s: no answer in %s", p.cmd, stdout)
	}
	delete(all, "execution")
	r.answer = fmt.Sprint(all)
	return r
}

func sameAnswer(t *testing.T, what string, got, want result) {
	t.Helper()
	if got.answer != want.answer {
		t.Errorf("%s:\n got %s\nwant %s", what, got.answer, want.answer)
	}
}
