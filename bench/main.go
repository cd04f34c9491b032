// Bench measures montevar beside the Python programs in bench/peers.
// From the top of the checkout:
//
//	go run ./bench                           every benchmark of speed and memory
//	go run ./bench -run accuracy             backtests on real prices, as Markdown
//	go run ./bench -run speed -paths 1e6     some, with fewer paths
//
// The peers need NumPy, SciPy, pandas, Numba and OpenBLAS; on Debian,
// python3-numpy python3-scipy python3-pandas python3-numba libopenblas0-pthread.
// Machines are noisy: judge only ratios taken in one run.
package main

import (
	"cmp"
	"context"
	"errors"
	"flag"
	"fmt"
	"os"
	"os/signal"
	"path/filepath"
	"runtime/debug"
	"slices"
	"strings"

	"github.com/montevar/montevar/internal/diag/suggest"
)

// A benchmark prints its figures. It returns an error if it cannot run or its answers are wrong.
type benchmark struct {
	name, about string
	onRequest   bool // it runs only if -run names it
	run         func(context.Context, *lab) error
}

// benchmarks holds one from each file that has one.
var benchmarks = []benchmark{speed, kernels, dependence, memory, portfolios, expiry, importance, large, manyBooks, scale, fitting, backtesting, reading, scaling, crowd, accuracy, forecasts, straddle}

// settings are the flags that benchmarks read.
type settings struct {
	paths, memoryPaths float64
	repeat             int
	python, prices     string
}

// samplePrices stand in where the test data is missing.
const samplePrices = "examples/prices.csv"

// testData gives the path of a file of real prices.
func testData(name string) string {
	return filepath.Join(cmp.Or(os.Getenv("MONTEVAR_TESTDATA"), filepath.Join("..", "shared")), "data", name)
}

// defaultPrices are the stock indices of the test data.
func defaultPrices() string { return testData("indices.csv") }

func main() {
	var s settings
	chosen := flag.String("run", strings.Join(names(false), ","), "the benchmarks to run, of "+strings.Join(names(true), ", "))
	flag.Float64Var(&s.paths, "paths", 4e6, "paths of each workload; portfolio takes a quarter as many")
	flag.Float64Var(&s.memoryPaths, "memory-paths", 1e8, "paths of memory's shorter run; the longer has ten times as many")
	flag.IntVar(&s.repeat, "repeat", 3, "times to run what is timed; the fastest counts")
	flag.StringVar(&s.python, "python", "/usr/bin/python3", "the Python that runs the peers")
	flag.StringVar(&s.prices, "prices", defaultPrices(), "the prices whose first series is fitted; without the default file, the sample")
	join := flag.String("join", "", "the broker and the workload to serve as crowd's workers; crowd gives this flag itself")
	flag.Parse()

	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt)
	var err error
	if *join != "" {
		err = serveAsCrowd(ctx, *join)
	} else {
		err = run(ctx, strings.Split(*chosen, ","), s)
	}
	stop()
	if err != nil {
		fmt.Fprintln(os.Stderr, "bench:", err)
		os.Exit(1)
	}
}

func names(onRequestToo bool) (all []string) {
	for _, b := range benchmarks {
		if onRequestToo || !b.onRequest {
			all = append(all, b.name)
		}
	}
	return all
}

func run(ctx context.Context, chosen []string, s settings) error {
	if flag.NArg() > 0 {
		return fmt.Errorf("unexpected %q; choose benchmarks with -run", flag.Arg(0))
	}
	for _, name := range chosen {
		if !slices.Contains(names(true), name) {
			return fmt.Errorf("there is no benchmark %q; %s", name, suggest.Hint(name, names(true)))
		}
	}
	if s.repeat < 1 {
		return errors.New("-repeat must be 1 or more")
	}
	dir, err := os.MkdirTemp("", "montevar-bench-")
	if err != nil {
		return err
	}
	defer os.RemoveAll(dir)
	l := &lab{settings: s, dir: dir}
	if err := l.prepare(ctx); err != nil {
		return err
	}
	fmt.Println(machine())
	for _, b := range benchmarks {
		if !slices.Contains(chosen, b.name) {
			continue
		}
		fmt.Printf("\n%s: %s\n\n", b.name, b.about)
		forgetPeak()
		if err := b.run(ctx, l); err != nil {
			return fmt.Errorf("%s: %w", b.name, err)
		}
	}
	return nil
}

// forgetPeak lowers this process's peak memory to what it needs now. On Linux a
// child's peak starts from its parent's, and would show an earlier benchmark's.
func forgetPeak() {
	debug.FreeOSMemory()
	if file, err := os.OpenFile("/proc/self/clear_refs", os.O_WRONLY, 0); err == nil {
		_, _ = file.WriteString("5") // see proc(5)
		_ = file.Close()
	}
}
