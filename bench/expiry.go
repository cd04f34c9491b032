package main

import (
	"context"
	"fmt"
	"os"
	"path/filepath"
	"strings"

	"github.com/montevar/montevar/internal/data/civil"
	"github.com/montevar/montevar/internal/format"
	"github.com/montevar/montevar/internal/num/stream"
	"github.com/montevar/montevar/internal/output/text"
)

var expiry = benchmark{
	name:  "expiry",
	about: "1,000 options that expire on the ten days of the horizon, beside the same with half a year more: our whole process",
	run:   runExpiry,
}

const (
	expiringOptions, expiryDays = 1000, 10
	// factorPaths times l.paths is the paths times the underlyings, so that each run takes about as long.
	factorPaths = 20
)

func runExpiry(ctx context.Context, l *lab) error {
	table := text.Table{Header: []string{"Underlyings", "Paths", "None expires, s", "All expire, s", "Ratio", "Of CPU", "Goal"}}
	for _, underlyings := range []int{1, 50, 1000} {
		if err := l.writeOptionBooks(underlyings); err != nil {
			return err
		}
		paths := l.paths * factorPaths / float64(underlyings)
		var best [2]simulation
		for round := range l.repeat {
			for i, book := range []string{"lasting.csv", "expiring.csv"} {
				s, err := l.simulateWith(ctx, expiryDays, paths, "--fitted", "underlyings.json", "--portfolio", book)
				if err != nil {
					return err
				}
				if round == 0 || s.seconds < best[i].seconds {
					best[i] = s
				}
			}
		}
		table.Add(format.Count(underlyings), format.Number(paths), fmt.Sprintf("%.2f", best[0].seconds), fmt.Sprintf("%.2f", best[1].seconds),
			fmt.Sprintf("%.2f", best[1].seconds/best[0].seconds), fmt.Sprintf("%.2f", best[1].cpuSeconds/best[0].cpuSeconds), "at most 2")
	}
	fmt.Print(&table)
	return nil
}

// writeOptionBooks writes a model of so many stocks and two books of options on them. Each
// option has a strike of its own, and a stock's options are spread over as many days as they can be.
func (l *lab) writeOptionBooks(underlyings int) error {
	factors, rows := make([]string, underlyings), make([]string, underlyings)
	for i := range underlyings {
		factors[i] = fmt.Sprintf(`{"name": "S%04d", "price": 100, "law": {"kind": "t", "nu": 6}, `+
			`"filter": {"kind": "gjr", "omega": 4e-6, "alpha": 0.03, "gamma": 0.1, "beta": 0.9, "sigma": 0.015}}`, i)
		rows[i] = "[" + strings.Repeat("0.3,", i) + "1" + strings.Repeat(",0.3", underlyings-1-i) + "]"
	}
	files := map[string]string{"underlyings.json": fmt.Sprintf(`{"version": 1, "factors": [%s], "copula": {"kind": "t", "nu": 8, "correlation": [%s]}}`,
		strings.Join(factors, ","), strings.Join(rows, ","))}
	for name, more := range map[string]float64{"expiring.csv": 0, "lasting.csv": 0.5} {
		random, book := stream.New(1, "options"), []byte("asset,type,quantity,maturity,strike,vol\n")
		for i := range expiringOptions {
			stock := i % underlyings
			day := 1 + (stock+i/underlyings)%expiryDays
			book = fmt.Appendf(book, "S%04d,%s,%.0f,%.6f,%.2f,%.1f\n", stock, []string{"call", "put"}[random.Intn(2)],
				100*random.NormFloat64(), more+civil.Calendar{}.Years(day), 80+40*random.Float64(), 15+35*random.Float64())
		}
		files[name] = string(book)
	}
	for name, content := range files {
		if err := os.WriteFile(filepath.Join(l.dir, name), []byte(content), 0o666); err != nil {
			return err
		}
	}
	return nil
}
