package main

import (
	"context"
	"embed"
	"encoding/json"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"runtime"
	"slices"
	"strconv"
	"strings"
	"time"
)

//go:embed peers/*.py
var peers embed.FS

// A lab is a temporary folder with our binaries, the peers and the workloads.
type lab struct {
	settings
	dir string
}

// A workload is NAME.json and NAME.csv in the lab, and the days to simulate.
type workload struct {
	name    string
	horizon int
}

func (w workload) flags() []string {
	return []string{"--fitted", w.name + ".json", "--portfolio", w.name + ".csv"}
}

// The workloads that peers/workloads.py writes.
var (
	normal500 = workload{"normal500", 1}
	stable50  = workload{"stable50", 10}
	poisson50 = workload{"poisson50", 10}
)

func (l *lab) prepare(ctx context.Context) error {
	build := exec.CommandContext(ctx, "go", "build", "-o", l.dir, "github.com/montevar/montevar/cmd/...")
	if out, err := build.CombinedOutput(); err != nil {
		return fmt.Errorf("go build: %w\n%s", err, out)
	}
	if err := os.CopyFS(l.dir, peers); err != nil {
		return err
	}
	_, err := l.measure(ctx, nil, l.python, "peers/workloads.py", ".")
	return err
}

// write puts files into the lab, by name.
func (l *lab) write(files map[string][]byte) error {
	for name, data := range files {
		if err := os.WriteFile(filepath.Join(l.dir, name), data, 0o666); err != nil {
			return err
		}
	}
	return nil
}

func (l *lab) file(name string) ([]byte, error) { return os.ReadFile(filepath.Join(l.dir, name)) }

// A cost is what a whole process took.
type cost struct {
	seconds, cpuSeconds float64
	peakBytes           int64
}

// costOf gives all but the seconds, which an ended process does not know.
func costOf(process *os.ProcessState) cost {
	return cost{cpuSeconds: (process.UserTime() + process.SystemTime()).Seconds(), peakBytes: peakBytes(process)}
}

// command runs in the lab, without the user's settings.
func (l *lab) command(ctx context.Context, program string, args ...string) *exec.Cmd {
	cmd := exec.CommandContext(ctx, program, args...)
	cmd.Dir = l.dir
	cmd.Env = slices.DeleteFunc(cmd.Environ(), func(v string) bool { return strings.HasPrefix(v, "MONTEVAR_") })
	return cmd
}

// measure runs a program in the lab, and decodes its JSON output into result unless that is nil.
func (l *lab) measure(ctx context.Context, result any, program string, args ...string) (cost, error) {
	var stderr strings.Builder
	cmd := l.command(ctx, program, args...)
	cmd.Stderr = &stderr
	began := time.Now()
	out, err := cmd.Output()
	seconds := time.Since(began).Seconds()
	if err == nil && result != nil {
		err = json.Unmarshal(out, result)
	}
	if err != nil {
		return cost{}, fmt.Errorf("%s: %w\n%s", cmd, err, &stderr)
	}
	c := costOf(cmd.ProcessState)
	c.seconds = seconds
	return c, nil
}

// A simulation is one run of ours, at the 99% level.
type simulation struct {
	cost
	Factors       int    `json:"factors"`
	Digest        string `json:"digest"`
	Contributions []struct {
		ES float64 `json:"es"`
	} `json:"contributions"`
	Risk [1]struct {
		ES       float64    `json:"es"`
		VaR      float64    `json:"var"`
		Interval [2]float64 `json:"var_ci"`
	} `json:"risk"`
	Execution struct {
		Kernel string `json:"kernel"`
	} `json:"execution"`
}

func (l *lab) simulate(ctx context.Context, w workload, paths float64) (simulation, error) {
	return l.simulateWith(ctx, w.horizon, paths, w.flags()...)
}

func (l *lab) simulateWith(ctx context.Context, horizon int, paths float64, flags ...string) (s simulation, err error) {
	args := []string{"simulate", "--json", "--level", "0.99", "--horizon", strconv.Itoa(horizon), "--paths", fmt.Sprint(paths)}
	s.cost, err = l.measure(ctx, &s, filepath.Join(l.dir, "coordinator"), append(args, flags...)...)
	return s, err
}

// machine describes the hardware, to stand beside the figures.
func machine() string {
	about := fmt.Sprintf("%d CPUs, %s %s/%s", runtime.NumCPU(), runtime.Version(), runtime.GOOS, runtime.GOARCH)
	info, _ := os.ReadFile("/proc/cpuinfo") // Linux alone has it
	if model := regexp.MustCompile(`model name\s*: (.*)`).FindSubmatch(info); model != nil {
		return fmt.Sprintf("%s, %s", model[1], about)
	}
	return about
}
