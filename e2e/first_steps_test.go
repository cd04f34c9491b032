//go:build unix

package e2e

import (
	"os/exec"
	"regexp"
	"runtime"
	"strings"
	"testing"
)

func TestReadmeShowsWhatItsCommandPrints(t *testing.T) {
	t.Parallel()
	readme := readDoc(t, "README.md")
	words := strings.Fields(regexp.MustCompile(`(?m)^go run \./cmd/[^#\n]*`).FindString(readme))
	if len(words) == 0 {
		t.Fatal("README.md has no go run command")
	}
	var stderr strings.Builder
	cmd := exec.CommandContext(t.Context(), words[0], words[1:]...)
	cmd.Dir, cmd.Stderr = "..", &stderr
	stdout, err := cmd.Output()
	if err != nil || !strings.Contains(string(stdout), "Digest") {
		t.Fatalf("%s: %v\n%s%s", cmd, err, stdout, &stderr)
	}
	for line := range strings.Lines(stderr.String()) {
		if !strings.Contains(line, "% of ") {
			t.Errorf("stderr holds more than progress: %s", line)
		}
	}
	if runtime.GOARCH != "amd64" {
		return // a fit rounds differently on other architectures
	}
	for line := range strings.Lines(string(stdout)) {
		if !strings.HasPrefix(line, "Run ") && !strings.Contains(readme, line) {
			t.Fatalf("README.md lacks the line\n%sof this output:\n%s", line, stdout)
		}
	}
}

func TestInitPrintsACommandThatWorks(t *testing.T) {
	sh := newShell(t)
	next := regexp.MustCompile(`coordinator simulate .*`).FindString(sh.start("coordinator init deep/sample").wait(0))
	if !strings.Contains(next, "deep/sample") {
		t.Fatalf("init suggests %q", next)
	}
	if table := sh.start(next + " --paths 1e4").wait(0); !strings.Contains(table, "99%") {
		t.Errorf("%s printed\n%s", next, table)
	}
}
