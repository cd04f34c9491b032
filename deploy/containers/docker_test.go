//go:build linux

// Package containers tests the Dockerfile and docker-compose.yml with a real
// Docker, when MONTEVAR_DOCKER is set. It pulls no image.
package containers

import (
	"bytes"
	"context"
	"crypto/rand"
	"encoding/json"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"
	"time"
)

// patience bounds every command and every wait.
const patience = 8 * time.Minute

func TestContainers(t *testing.T) {
	if os.Getenv("MONTEVAR_DOCKER") == "" {
		t.Skip("set MONTEVAR_DOCKER=1 to test with Docker")
	}
	if err := exec.Command("docker", "info").Run(); err != nil {
		t.Skip("Docker is not running:", err)
	}
	t.Chdir("../..")
	base, image := importToolchain(t), uniqueName()
	run(t, "docker", "build", "--force-rm", "--build-arg", "BUILD_IMAGE="+base, "--tag", image, ".")
	undo(t, "docker", "rmi", image)

	t.Run("image", func(t *testing.T) { testImage(t, image) })
	t.Run("compose", func(t *testing.T) { testCompose(t, base) })
	t.Run("cluster", func(t *testing.T) { testCluster(t, image) })
}

func uniqueName() string { return "montevar-test-" + strings.ToLower(rand.Text()[:10]) }

// try does not use the test's context, which has ended by the time of its clean-up.
func try(words ...string) (stdout, stderr string, err error) {
	ctx, cancel := context.WithTimeout(context.Background(), patience)
	defer cancel()
	var out, errs bytes.Buffer
	cmd := exec.CommandContext(ctx, words[0], words[1:]...)
	cmd.Stdout, cmd.Stderr, cmd.WaitDelay = &out, &errs, time.Second
	err = cmd.Run()
	return strings.TrimSpace(out.String()), errs.String(), err
}

// run returns the stdout of a command that must succeed.
func run(t *testing.T, words ...string) string {
	t.Helper()
	start := time.Now()
	stdout, stderr, err := try(words...)
	if err != nil {
		t.Fatalf("%s: %v\n%s\n%s", words, err, stdout, stderr)
	}
	if took := time.Since(start); took > 3*time.Second {
		t.Logf("%.0f s: %.100s", took.Seconds(), strings.Join(words, " "))
	}
	return stdout
}

// undo runs a command when the test ends.
func undo(t *testing.T, words ...string) { t.Cleanup(func() { run(t, words...) }) }

// importToolchain makes a stand-in for the golang image out of this machine's Go and shell.
// It holds the modules and a build cache too, so that a build is quick and needs no network.
func importToolchain(t *testing.T) (image string) {
	home, err := os.UserCacheDir()
	if err != nil {
		t.Fatal(err)
	}
	cache := filepath.Join(home, "montevar-containers")
	// The Dockerfile's settings fill the cache; the programs serve wantEmbedded.
	bin := t.TempDir()
	run(t, "env", "GOCACHE="+cache, "CGO_ENABLED=0", "go", "build", "-trimpath", "-ldflags=-s -w", "-o", bin, "./cmd/...")
	t.Setenv("PATH", bin+":"+os.Getenv("PATH"))

	goroot, modules := run(t, "go", "env", "GOROOT"), run(t, "go", "env", "GOMODCACHE")
	files := []string{cache, goroot + "/VERSION", goroot + "/go.env", goroot + "/bin/go", goroot + "/pkg", goroot + "/src", "/bin/sh", "/bin/mkdir"}
	for _, library := range regexp.MustCompile(`(/\S+) \(`).FindAllStringSubmatch(run(t, "ldd", "/bin/sh", "/bin/mkdir"), -1) {
		files = append(files, library[1])
	}
	for decoder := json.NewDecoder(strings.NewReader(run(t, "go", "mod", "download", "-json"))); decoder.More(); {
		var module struct{ Info, GoMod, Zip string }
		if err := decoder.Decode(&module); err != nil {
			t.Fatal(err)
		}
		files = append(files, module.Info, module.GoMod, module.Zip)
	}
	archive := filepath.Join(t.TempDir(), "toolchain.tar")
	tar := []string{"tar", "--create", "--dereference", "--hard-dereference", "--file", archive,
		"--exclude=testdata", "--exclude=*_test.go", "--exclude=" + goroot + "/src/cmd"}
	slices.Sort(files)
	run(t, append(tar, slices.Compact(files)...)...)

	// The stages of a build have no name, but they inherit this label.
	image = uniqueName()
	run(t, "docker", "import", "--change", "LABEL "+image+"=1", "--change",
		"ENV PATH=/bin:"+goroot+"/bin GOTMPDIR=/ GOPATH=/go GOCACHE="+cache+" GOPROXY=file://"+modules+"/cache/download", archive, image)
	t.Cleanup(func() {
		for stage := range strings.FieldsSeq(run(t, "docker", "images", "--quiet", "--filter", "dangling=true", "--filter", "label="+image)) {
			run(t, "docker", "rmi", stage)
		}
		run(t, "docker", "rmi", image)
	})
	return image
}

// digest finds the digest in a report or in its JSON.
func digest(t *testing.T, report string) string {
	t.Helper()
	match := regexp.MustCompile(`(?i)digest\W+([0-9a-f]{32})`).FindStringSubmatch(report)
	if match == nil {
		t.Fatalf("no digest in:\n%s", report)
	}
	return match[1]
}

// wantEmbedded compares a report with the sample's run on this machine, outside any container.
func wantEmbedded(t *testing.T, report string, flags ...string) {
	t.Helper()
	embedded := append([]string{"env", "-i", "PATH=" + os.Getenv("PATH"), "coordinator", "simulate", "--config", "examples/montevar.yaml"}, flags...)
	if got, want := digest(t, report), digest(t, run(t, embedded...)); got != want {
		t.Errorf("digest %s, but the embedded run gives %s", got, want)
	}
}

func testImage(t *testing.T, image string) {
	if user := run(t, "docker", "inspect", "--format", "{{.Config.User}}", image); user != "65532:65532" {
		t.Errorf("the image runs as %q", user)
	}
	const simulate = " coordinator simulate --config /sample/montevar.yaml"
	const alone = "docker run --rm --network none --cap-drop ALL "
	for _, line := range []string{
		image + simulate,
		"--read-only --tmpfs /tmp " + image + simulate,
		"--read-only --volume /store " + image + simulate + " --store /store",
	} {
		wantEmbedded(t, run(t, strings.Fields(alone+line)...))
	}
	for line, refusal := range map[string]string{
		image + " coordinator init /bin/sample":                                        "permission denied",
		"--env MONTEVAR_TOKEN= " + image + " coordinator broker --listen 0.0.0.0:4222": "--insecure",
	} {
		if _, stderr, err := try(strings.Fields(alone + line)...); err == nil || !strings.Contains(stderr, refusal) {
			t.Errorf("%s: %v, want %q in: %s", line, err, refusal, stderr)
		}
	}
}
