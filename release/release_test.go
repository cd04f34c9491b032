//go:build linux

package main

// These tests build the last commit, which takes minutes until Go's cache is warm.

import (
	"bufio"
	"bytes"
	"debug/buildinfo"
	"debug/elf"
	"encoding/json"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"strings"
	"syscall"
	"testing"
)

const testVersion = "v0.0.7-test"

func needRelease(t *testing.T) {
	if os.Getenv("MONTEVAR_RELEASE") != "1" {
		t.Skip("set MONTEVAR_RELEASE=1 to build and run releases")
	}
}

func run(t *testing.T, dir, program string, args ...string) string {
	t.Helper()
	out, err := output(dir, nil, program, args...)
	check(t, err)
	return out
}

// install releases for an architecture, and checks and unpacks the archive with a user's tools.
func install(t *testing.T, arch string) (archive, folder string) {
	out := t.TempDir()
	archives, err := release([]string{"linux/" + arch}, testVersion, out)
	check(t, err)
	run(t, out, "sha256sum", "--strict", "-c", "SHA256SUMS")
	run(t, out, "tar", "-xzf", archives[0])
	return archives[0], filepath.Join(out, "montevar_"+testVersion+"_linux_"+arch)
}

// runSample runs the main commands of the programs in bin, outside the checkout.
func runSample(t *testing.T, bin string) {
	dir, coordinator := t.TempDir(), filepath.Join(bin, "coordinator")
	run(t, dir, filepath.Join(bin, "worker"), "--version")
	run(t, dir, coordinator, "init")
	for command, key := range map[string]string{
		"simulate --config montevar.yaml --paths 1e4":                "risk",
		"backtest --prices prices.csv --asset TOY_INDEX --refit 250": "results",
		"stress --config montevar.yaml --scenarios scenarios.yaml":   "scenarios",
	} {
		var result map[string]any
		check(t, json.Unmarshal([]byte(run(t, dir, coordinator, strings.Fields(command+" --json")...)), &result))
		if rows, _ := result[key].([]any); len(rows) == 0 {
			t.Errorf("%s gave no %s", command, key)
		}
	}
}

func TestReleaseRuns(t *testing.T) {
	needRelease(t)
	archive, folder := install(t, runtime.GOARCH)
	runSample(t, folder)
	run(t, folder, "ls", "LICENSE", "README.md", "docs/commands.md")
	notices := run(t, folder, "cat", noticesName)
	for _, name := range []string{"coordinator", "worker"} {
		path := filepath.Join(folder, name)
		if got := run(t, folder, path, "--version"); !strings.HasPrefix(got, name+" "+testVersion+",") {
			t.Errorf("--version gives %s", got)
		}
		data, err := os.ReadFile(path)
		check(t, err)
		binary, err := elf.NewFile(bytes.NewReader(data))
		check(t, err)
		if binary.Section(".interp") != nil || binary.Section(".symtab") != nil {
			t.Errorf("%s is not static and stripped", name)
		}
		info, err := buildinfo.Read(bytes.NewReader(data))
		check(t, err)
		for _, dep := range info.Deps {
			if !strings.Contains(notices, dep.Path+" "+dep.Version+": ") {
				t.Errorf("%s links %s, which has no notice", name, dep.Path)
			}
		}
	}
	t.Setenv("TZ", "Asia/Tokyo")
	t.Setenv("GOAMD64", "v3")
	again, _ := install(t, runtime.GOARCH)
	run(t, folder, "cmp", archive, again)
}

func TestCloneInstalls(t *testing.T) {
	needRelease(t)
	clone, bin := t.TempDir(), t.TempDir()
	run(t, ".", "git", "clone", "file://"+run(t, ".", "git", "rev-parse", "--show-toplevel"), clone)
	t.Setenv("GOBIN", bin)
	run(t, clone, "go", "install", "./cmd/...")
	runSample(t, bin)
}

// start runs a program until the test ends.
func start(t *testing.T, program string, args ...string) *bufio.Reader {
	cmd := exec.CommandContext(t.Context(), program, args...)
	cmd.Cancel = func() error { return cmd.Process.Signal(syscall.SIGTERM) }
	cmd.Stderr = t.Output()
	stdout, err := cmd.StdoutPipe()
	check(t, err)
	check(t, cmd.Start())
	t.Cleanup(func() { _ = cmd.Wait() })
	return bufio.NewReader(stdout)
}

func TestArm64WorkerGivesTheSameDigest(t *testing.T) {
	needRelease(t)
	qemu, err := exec.LookPath("qemu-aarch64-static")
	if err != nil || runtime.GOARCH != "amd64" {
		t.Skip("needs qemu-aarch64-static on amd64")
	}
	_, amd64 := install(t, "amd64")
	_, arm64 := install(t, "arm64")
	dir, coordinator := t.TempDir(), filepath.Join(amd64, "coordinator")
	run(t, dir, coordinator, "init")
	line, err := start(t, coordinator, "broker", "--listen", "127.0.0.1:0", "--store", t.TempDir()).ReadString('\n')
	check(t, err)
	url := strings.TrimSpace(strings.TrimPrefix(line, "Listening on "))
	start(t, qemu, filepath.Join(arm64, "worker"), "--nats", url)

	digest := func(flags string) string {
		var result struct{ Digest string }
		args := strings.Fields("simulate --config montevar.yaml --paths 8000 --timeout 3m --json " + flags)
		check(t, json.Unmarshal([]byte(run(t, dir, coordinator, args...)), &result))
		return result.Digest
	}
	for _, flags := range []string{"", "--importance"} {
		// With --nats the coordinator computes no path, and the broker has no other worker.
		want, got := digest(flags), digest(flags+" --nats "+url)
		t.Logf("simulate %s: amd64 %s, arm64 %s", flags, want, got)
		if want == "" || got != want {
			t.Error("the digests differ")
		}
	}
}
