//go:build unix

package e2e

import (
	"context"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"
)

// notRun gives the reason for each command of the docs that is not one of our programs, by how it starts.
// Where such a line holds one of our programs, that program's flags are still parsed.
var notRun = map[string]string{
	"docker ":                "needs Docker",
	"kubectl ":               "needs Kubernetes",
	"uid=$(kubectl ":         "needs Kubernetes",
	`echo "token=`:           "writes a secret for Kubernetes",
	"export MONTEVAR_TOKEN=": "the test's broker is on loopback, and needs no login",
	"export MONTEVAR_NATS=":  "names other hosts",
	"go test ./...":          "is this suite",
	"go install ./cmd/...":   "is how this suite gets the programs",
	"go mod edit -replace ":  "the module in e2e/library is set up so",
	"go run ./release":       "builds for minutes; the tests of release/ run it",
	"sha256sum -c ":          "needs a release archive",
	"tar -xzf montevar_":     "needs a release archive",
	"install -D ":            "writes to the home folder",
}

// realPrices matches the files that are not in the repository. The sample stands in for them.
var realPrices = regexp.MustCompile(`^(indices|thin_nepal|stocks_mexico|stocks20)\.csv$`)

// TestCommandsOfTheDocs runs each page's commands in order, in a folder that holds the sample.
func TestCommandsOfTheDocs(t *testing.T) {
	t.Parallel()
	pages, _ := filepath.Glob("../docs/*.md")
	found := 0
	for _, path := range append(pages, "../README.md") {
		page := strings.TrimPrefix(path, "../")
		lines := commandsIn(readDoc(t, page))
		found += len(lines)
		if len(lines) == 0 {
			continue
		}
		t.Run(filepath.Base(page), func(t *testing.T) {
			r := reader{shell: newShell(t)}
			for _, folder := range []string{"examples", "sample"} {
				if strings.Contains(strings.Join(lines, " "), folder+"/") {
					r.start("coordinator init " + folder).wait(0)
				}
			}
			for _, line := range lines {
				r.follow(line)
			}
		})
	}
	if found < 60 {
		t.Errorf("found only %d commands in the docs", found)
	}
}

var (
	codeBlock  = regexp.MustCompile("(?ms)^ *```(\\w*)\n(.*?)^ *```")
	ourProgram = regexp.MustCompile(`^(\$ )?(coordinator|worker) `)
	shellWord  = regexp.MustCompile(`'[^']*'|"[^"]*"|#.*|\S+`)
	// address matches what names a host or a port.
	address = regexp.MustCompile(`://|^[\w.\[\]-]*:\d+(,|$)`)
)

// commandsIn gives every line of a page's shell blocks, and our programs' lines in blocks of no language.
func commandsIn(page string) (lines []string) {
	for _, block := range codeBlock.FindAllStringSubmatch(page, -1) {
		isShell := slices.Contains([]string{"sh", "bash", "zsh", "fish", "shell", "console"}, block[1])
		for line := range strings.Lines(strings.ReplaceAll(block[2], "\\\n", " ")) {
			line = strings.TrimSpace(line)
			if line != "" && line[0] != '#' && (isShell || block[1] == "" && ourProgram.MatchString(line)) {
				lines = append(lines, strings.TrimPrefix(line, "$ "))
			}
		}
	}
	return lines
}

// A command is the words of a line, without quotes, up to a comment, a pipe or a redirection.
type command []string

func parseCommand(line string) (c command) {
	for _, word := range shellWord.FindAllString(line, -1) {
		if word[0] == '#' || word == ">" || word == "|" {
			break
		}
		c = append(c, strings.Trim(word, `'"`))
	}
	return c
}

// value is "" for a flag that is not there.
func (c command) value(flag string) string {
	if i := slices.Index(c, flag); i >= 0 && i+1 < len(c) {
		return c[i+1]
	}
	return ""
}

// replace gives a flag another value, if the flag is there.
func (c command) replace(flag, value string) command {
	if c.value(flag) == "" {
		return c
	}
	return c.set(flag, value)
}

func (c command) set(flag, value string) command {
	if i := slices.Index(c, flag); i >= 0 {
		return slices.Concat(c[:i+1], command{value}, c[i+2:])
	}
	return slices.Concat(c, command{flag, value})
}

// run expects one of our programs to succeed, and returns stdout.
func (sh shell) run(c command) string {
	sh.t.Helper()
	ctx, cancel := context.WithTimeout(sh.t.Context(), patience)
	defer cancel()
	var stderr strings.Builder
	cmd := exec.CommandContext(ctx, filepath.Join(bin, c[0]), c[1:]...)
	cmd.Dir, cmd.Stderr, cmd.Env = sh.dir, &stderr, append(os.Environ(), "TMPDIR="+sh.tmp)
	stdout, err := cmd.Output()
	if err != nil {
		sh.t.Errorf("%s: %v\n%s", strings.Join(c, " "), err, &stderr)
	}
	return string(stdout)
}

// parse has a program read its flags and their values, and do nothing.
func (sh shell) parse(c command) {
	sh.t.Helper()
	for _, flag := range []string{"--nats", "--listen", "--cluster-listen", "--peers", "--metrics"} {
		c = c.replace(flag, "127.0.0.1:0")
	}
	sh.run(slices.Concat(c, command{"--help"}))
}

// replaced are the flags whose values, as written, a run would not read, but which have a syntax to check.
var replaced = []string{"--paths", "--from", "--to", "--replay", "--peers"}

// A reader follows one page.
type reader struct {
	shell
	url string // of the page's own broker, once it has one
}

func (r *reader) follow(line string) {
	c := parseCommand(strings.TrimPrefix(line, "go run ./cmd/"))
	switch c[0] {
	case "cd":
		r.dir = filepath.Join(r.dir, c[1])
	case "coordinator", "worker":
		if slices.ContainsFunc(replaced, func(flag string) bool { return c.value(flag) != "" }) {
			r.parse(c)
		}
		r.runOurs(c)
	default:
		if i := slices.Index(c, "coordinator"); i >= 0 && i+1 < len(c) {
			r.parse(c[i:])
		}
		for start, reason := range notRun {
			if strings.HasPrefix(line, start) {
				r.t.Logf("not run (%s): %s", reason, line)
				return
			}
		}
		r.t.Errorf("this test does not know how to run %q; teach it, or give the reason in notRun", line)
	}
}

// runOurs runs a command cut down in size, with the page's broker and folder in place of any that it names.
func (r *reader) runOurs(c command) {
	if c.value("--peers") != "" {
		r.t.Logf("not run (needs three hosts): %s", c)
		return
	}
	c = c.replace("--store", filepath.Base(c.value("--store")))
	elsewhere := c.replace("--nats", "").replace("--listen", "")
	if i := slices.IndexFunc(elsewhere, address.MatchString); i >= 0 {
		r.t.Fatalf("%s: this test has no stand-in for the address %s", c, c[i])
	}
	if slices.Contains(c, "broker") {
		r.serve(c)
		return
	}
	if c.value("--nats") != "" {
		if r.url == "" { // the page shows no broker, so this one serves the runs that it has stored
			r.serve(command{"coordinator", "broker", "--store", "runs"})
		}
		c = c.set("--nats", r.url)
	}
	if c[0] == "worker" {
		r.worker(strings.Join(c[1:], " "))
		return
	}
	if c.value("--fitted") == "model.json" {
		r.run(parseCommand("coordinator fit --config montevar.yaml --out model.json"))
	}
	if r.run(cutDown(c)) == "" {
		r.t.Errorf("%s printed nothing", c)
	}
}

func (r *reader) serve(c command) {
	broker := r.start(strings.Join(c.set("--listen", "127.0.0.1:0"), " "))
	r.url = strings.TrimSpace(broker.await(&broker.stdout, `nats://\S+\n`))
}

// cutDown leaves few paths and days, on the sample's prices.
func cutDown(c command) command {
	if realPrices.MatchString(c.value("--prices")) {
		c = c.set("--prices", "prices.csv").replace("--portfolio", "portfolio.csv").replace("--asset", "TOY_BANK").replace("--to", "2025-12-31")
		c = c.replace("--as-of", "2025-12-31")
		if i := slices.Index(c, "vix.csv"); i >= 0 { // The sample's prices have an implied volatility.
			c = slices.Delete(c, i-1, i+1)
		}
	}
	switch {
	case c.value("--replay") == "lehman": // which came before the sample's first day
		return c.set("--replay", "2020-03-06:2020-03-16")
	case c[1] == "simulate":
		return c.set("--paths", "1e4")
	case c[1] == "backtest" && c.value("--evaluate") == "":
		if c.value("--approach") == "simulation" {
			c = c.set("--paths", "1e4")
		}
		return c.set("--from", "2025-12-26")
	}
	return c
}
