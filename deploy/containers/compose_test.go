//go:build linux

package containers

import (
	"crypto/rand"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
)

// testCompose runs the manual's own commands.
func testCompose(t *testing.T, base string) {
	compose := "docker compose"
	if _, _, err := try("docker", "compose", "version"); err != nil {
		compose = "docker-compose"
	}
	manual, err := os.ReadFile("docs/deploy.md")
	if err != nil {
		t.Fatal(err)
	}
	folder := t.TempDir()
	documented := func(verb string) []string {
		line := regexp.MustCompile(`(?m)^docker compose ` + verb + ` [^>\n]*`).Find(manual)
		if line == nil {
			t.Fatalf("the manual has no docker compose %s", verb)
		}
		return strings.Fields(strings.NewReplacer("docker compose", compose, "$PWD", folder, `"`, "").Replace(string(line)))
	}
	project := uniqueName()
	t.Setenv("COMPOSE_PROJECT_NAME", project)
	t.Setenv("COMPOSE_DOCKER_CLI_BUILD", "0")
	t.Setenv("BUILD_IMAGE", base)
	t.Setenv("MONTEVAR_TOKEN", rand.Text())
	undo(t, strings.Fields(compose+" down --volumes --rmi local --timeout 1")...)

	wantEmbedded(t, run(t, documented("up")...))

	book := filepath.Join(folder, "book")
	if err := os.CopyFS(book, os.DirFS("examples")); err != nil {
		t.Fatal(err)
	}
	if err := os.WriteFile(book+"/montevar.yaml", []byte("prices: prices.csv\nportfolio: portfolio.csv\nhorizon: 3\n"), 0o644); err != nil {
		t.Fatal(err)
	}
	wantEmbedded(t, run(t, documented("run")...), "--horizon", "3")

	if ports := run(t, "docker", "ps", "--filter", "name="+project, "--format", "{{.Ports}}"); ports != "" {
		t.Errorf("ports are published: %s", ports)
	}
	stdout, stderr, err := try(strings.Fields(compose + " run --rm -T --no-deps -e MONTEVAR_TOKEN=wrong coordinator runs list")...)
	if err == nil || !strings.Contains(stderr, "token") {
		t.Errorf("with a wrong token: %v\n%s\n%s", err, stdout, stderr)
	}
}
