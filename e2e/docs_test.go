//go:build unix

package e2e

import (
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
)

func readDoc(t *testing.T, name string) string {
	t.Helper()
	data, err := os.ReadFile(filepath.Join("..", name))
	if err != nil {
		t.Fatal(err)
	}
	return string(data)
}

func TestManualNamesEveryFlag(t *testing.T) {
	sh := newShell(t)
	manual := readDoc(t, "docs/commands.md")
	programs := []string{"worker"}
	for _, command := range regexp.MustCompile(`(?m)^  ([a-z]+)  `).FindAllStringSubmatch(sh.start("coordinator --help").wait(0), -1) {
		programs = append(programs, "coordinator "+command[1])
	}
	if len(programs) == 1 {
		t.Fatal("coordinator --help lists no commands")
	}
	for _, program := range programs {
		for _, flag := range regexp.MustCompile(`--[a-z-]+`).FindAllString(sh.start(program+" --help").wait(0), -1) {
			if !strings.Contains(manual, "`"+flag) {
				t.Errorf("docs/commands.md lacks %s of %s", flag, program)
			}
		}
	}
}

func TestManualsModelRunsItsPortfolio(t *testing.T) {
	sh := newShell(t)
	manual := readDoc(t, "docs/files.md")
	for name, pattern := range map[string]string{"model.json": "(?s)```json\n(.*?)```", "book.csv": "(?s)```csv\n(book,.*?)```"} {
		example := regexp.MustCompile(pattern).FindStringSubmatch(manual)
		if example == nil {
			t.Fatalf("docs/files.md has no example for %s", name)
		}
		if err := os.WriteFile(filepath.Join(sh.dir, name), []byte(example[1]), 0o666); err != nil {
			t.Fatal(err)
		}
	}
	sh.start("coordinator simulate --fitted model.json --portfolio book.csv --paths 1e4").wait(0)
}
