package browser

import (
	"bytes"
	"encoding/csv"
	"fmt"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
	"time"
)

// oddNames would be markup, a formula or too wide, if they were not kept as text.
var oddNames = []string{
	`<img src=x onerror=console.log(1)>`, `</text></svg><marquee>"&amp;'`, `=1+1`, `{{.}}</style>日経`, strings.Repeat("W", 60),
}

// A site has the coordinator, and three folders of input: sample, odd and large.
type site struct{ root string }

func newSite(t *testing.T) site {
	s := site{t.TempDir()}
	build := exec.Command("go", "build", "-o", s.root, "./cmd/coordinator")
	build.Dir = "../.."
	if output, err := build.CombinedOutput(); err != nil {
		t.Fatalf("%v: %s", err, output)
	}
	s.run(t, ".", "init", "sample")
	s.writeMarket(t, "odd", oddNames, 600, func(i int) string { return oddNames[i%3] })
	many := make([]string, 500)
	for i := range many {
		many[i] = fmt.Sprintf("STOCK%03d", i)
	}
	s.writeMarket(t, "large", many, 300, func(i int) string { return fmt.Sprint("desk ", i%40) })
	return s
}

// run takes a breach of a limit for success.
func (s site) run(t *testing.T, folder string, args ...string) {
	command := exec.Command(filepath.Join(s.root, "coordinator"), args...)
	command.Dir = filepath.Join(s.root, folder)
	if output, err := command.CombinedOutput(); err != nil && command.ProcessState.ExitCode() != 3 {
		t.Fatalf("%v: %s", err, output)
	}
}

func (s site) report(t *testing.T, folder, command string) (path string) {
	path = filepath.Join(t.TempDir(), "report.html")
	s.run(t, folder, append(strings.Fields(command), "--report", path)...)
	return path
}

// writeMarket writes random walks that share a factor, and a portfolio of them.
func (s site) writeMarket(t *testing.T, folder string, names []string, days int, book func(int) string) {
	random := rand.New(rand.NewPCG(1, 2))
	prices, portfolio := [][]string{append([]string{"date"}, names...)}, [][]string{{"asset", "book", "value"}}
	closes := make([]float64, len(names))
	for i, name := range names {
		closes[i], portfolio = 100, append(portfolio, []string{name, book(i), fmt.Sprint(random.IntN(1e6) - 2e5)})
	}
	for day := time.Date(2022, 1, 3, 0, 0, 0, 0, time.UTC); len(prices) <= days; day = day.AddDate(0, 0, 1) {
		if day.Weekday() == time.Saturday || day.Weekday() == time.Sunday {
			continue
		}
		row, common := []string{day.Format(time.DateOnly)}, random.NormFloat64()
		for i := range closes {
			closes[i] *= 1 + 0.01*(common+random.NormFloat64())
			row = append(row, fmt.Sprintf("%.4f", closes[i]))
		}
		prices = append(prices, row)
	}
	check(t, os.Mkdir(filepath.Join(s.root, folder), 0o777))
	for name, rows := range map[string][][]string{"prices.csv": prices, "portfolio.csv": portfolio} {
		var file bytes.Buffer
		check(t, csv.NewWriter(&file).WriteAll(rows))
		check(t, os.WriteFile(filepath.Join(s.root, folder, name), file.Bytes(), 0o666))
	}
}
