package bounded

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
)

func wantError(t *testing.T, err error, parts ...string) {
	t.Helper()
	for _, part := range parts {
		if err == nil || !strings.Contains(err.Error(), part) {
			t.Errorf("got the error %.200v, want one with %q", err, part)
		}
	}
}

func sparseFile(t *testing.T, size int64) string {
	path := filepath.Join(t.TempDir(), "sparse")
	if err := os.WriteFile(path, nil, 0o600); err != nil {
		t.Fatal(err)
	}
	if err := os.Truncate(path, size); err != nil {
		t.Skip(err)
	}
	return path
}

func TestAFileMayReachItsLimit(t *testing.T) {
	if data, err := ReadFile(sparseFile(t, MB), MB); err != nil || len(data) != MB {
		t.Errorf("read %d bytes: %v", len(data), err)
	}
	path := sparseFile(t, MB+1)
	_, err := Open(path, MB)
	wantError(t, err, path, "limit of 1 MB")
}

func TestAnEndlessDeviceIsRefused(t *testing.T) {
	if _, err := os.Stat("/dev/zero"); err != nil {
		t.Skip(err)
	}
	_, err := ReadFile("/dev/zero", 2*MB)
	wantError(t, err, "/dev/zero", "limit of 2 MB")
}

func TestANamedPipeIsRead(t *testing.T) {
	path := filepath.Join(t.TempDir(), "pipe")
	if err := exec.Command("mkfifo", path).Run(); err != nil {
		t.Skip(err)
	}
	go func() { _ = os.WriteFile(path, []byte("text"), 0) }()
	if data, err := ReadFile(path, MB); err != nil || string(data) != "text" {
		t.Errorf("read %q: %v", data, err)
	}
}

func TestYAMLPastALimitIsRefused(t *testing.T) {
	laughs := "a0: &a0 [x, x]\n"
	for i := range 25 {
		laughs += fmt.Sprintf("a%d: &a%[1]d [*a%d, *a%[2]d]\n", i+1, i)
	}
	for name, c := range map[string]struct{ text, want string }{
		"a flow list":     {"[" + strings.Repeat("1,", maxItems) + "1]", "limit of 500,000"},
		"a block list":    {strings.Repeat("-\n", maxItems+1), "limit of 500,000"},
		"documents":       {strings.Repeat("---\n", maxItems+1), "limit of 500,000"},
		"flow nesting":    {strings.Repeat("[", 100), "limit of 32 levels"},
		"block nesting":   {strings.Repeat("- ", 100), "limit of 32 levels"},
		"doubled aliases": {laughs, "aliases"},
		"a long value":    {"- &a " + strings.Repeat("x", MB) + strings.Repeat("\n- *a", 17), "aliases"},
		"a cycle":         {"&a [*a]", "aliases"},
	} {
		t.Run(name, func(t *testing.T) {
			_, err := YAML([]byte(c.text))
			wantError(t, err, c.want)
		})
	}
}

func TestYAMLOfManyLargeScenariosPasses(t *testing.T) {
	var text strings.Builder
	for scenario := range 25 {
		fmt.Fprintf(&text, "s%d: &s%[1]d\n", scenario)
		for series := range 2000 {
			fmt.Fprintf(&text, "  BRK-%d: -5%%\n", series)
		}
		fmt.Fprintf(&text, "again%d: *s%[1]d\n", scenario)
	}
	documents, err := YAML([]byte(text.String()))
	if err != nil || len(documents[0].Content[0].Content) != 100 {
		t.Fatal(err)
	}
}

func TestALargeJSONObjectIsKnownByItsEnds(t *testing.T) {
	path, filler := filepath.Join(t.TempDir(), "model.json"), strings.Repeat(" ", 2*sample)
	for text, isObject := range map[string]bool{
		"\ufeff {\n \"a\": 1" + filler + "}":         true,
		"\xff\xfe{\x00\"\x00" + filler + "}\x00":     true,
		`[{"a": 1}` + filler + "]":                   false,
		"date,A\n" + filler:                          false,
		`{"a": 1` + strings.Repeat("\x00", 2*sample): false,
	} {
		if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
			t.Fatal(err)
		}
		if data, err := ReadJSON(path); (string(data) == text) != isObject || (err == nil) != isObject {
			t.Errorf("%.12q: read %d bytes: %v", text, len(data), err)
		}
	}
}
