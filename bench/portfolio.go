package main

import (
	"context"
	"errors"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"strings"

	"github.com/montevar/montevar/internal/data/civil"
	"github.com/montevar/montevar/internal/format"
	"github.com/montevar/montevar/internal/model/fit"
	"github.com/montevar/montevar/internal/num/stream"
	"github.com/montevar/montevar/internal/output/text"
)

var portfolios = benchmark{
	name:  "portfolio",
	about: "real stocks, long and short, over ten days under the default model: our whole process, from the price files on",
	run:   runPortfolio,
}

const (
	contracts, books = 5000, 20
	// setUpPaths is one block, so that a run of so many does all but simulate.
	setUpPaths = 64
)

func runPortfolio(ctx context.Context, l *lab) error {
	files, err := filepath.Abs(testData(""))
	if err != nil {
		return err
	}
	panel, yields := filepath.Join(files, "panel_sp500.csv"), filepath.Join(files, "yields.csv")
	if _, err := os.Stat(panel); err != nil {
		fmt.Printf("Skipped: there is no %s; set MONTEVAR_TESTDATA.\n", panel)
		return nil //nolint:nilerr // the other benchmarks need no real prices
	}
	asOf, err := l.writePortfolios(panel)
	if err != nil {
		return err
	}
	stocks := []string{"--prices", panel, "--portfolio", "stocks.csv"}
	mixed := []string{"--prices", panel, "--prices", yields, "--portfolio", "mixed.csv"}
	multi := []string{"--prices", panel, "--prices", yields, "--prices", filepath.Join(files, "vix.csv"), "--curve", treasuryCurve, "--portfolio", "multi-asset.csv"}
	runs := []struct {
		name  string
		args  []string
		paths float64
		best  simulation
	}{
		{name: "stocks, set-up alone", args: stocks, paths: setUpPaths},
		{name: "stocks", args: stocks, paths: l.paths / 4},
		{name: "stocks, --contributions", args: append(stocks, "--contributions"), paths: l.paths / 4},
		{name: "with options and bonds", args: mixed, paths: l.paths / 4},
		{name: "with options and bonds, --contributions", args: append(mixed, "--contributions"), paths: l.paths / 4},
		{name: "with a curve and moving volatility", args: multi, paths: l.paths / 4},
		{name: "with a curve and moving volatility, --contributions", args: append(multi, "--contributions"), paths: l.paths / 4},
	}
	for round := range l.repeat {
		for i := range runs {
			s, err := l.simulateWith(ctx, 10, runs[i].paths, append(runs[i].args, "--as-of", asOf.String())...)
			if err != nil {
				return err
			}
			if round == 0 || s.seconds < runs[i].best.seconds {
				runs[i].best = s
			}
		}
	}
	table := text.Table{Header: []string{"Run", "Factors", "Paths", "Seconds", "CPU, s", "Peak, MB", "99% ES"}, Labels: 1}
	for _, r := range runs {
		s := r.best
		table.Add(r.name, format.Count(s.Factors), format.Number(r.paths), fmt.Sprintf("%.2f", s.seconds), fmt.Sprintf("%.2f", s.cpuSeconds),
			fmt.Sprintf("%.0f", float64(s.peakBytes)/1e6), format.Number(s.Risk[0].ES))
		if !s.contributionsAddUp() {
			return errors.New(r.name + ": the contributions miss ES by more than 0.1%")
		}
	}
	ratios := text.Table{Header: []string{"Ratio", "Of seconds", "Of CPU", "Goal"}, Labels: 1}
	add := func(name string, a, b int, goal string) {
		x, y := runs[a].best, runs[b].best
		ratios.Add(name, fmt.Sprintf("%.2f", x.seconds/y.seconds), fmt.Sprintf("%.2f", x.cpuSeconds/y.cpuSeconds), goal)
	}
	add("reading, fitting and set-up, to the whole", 0, 1, "under 0.25")
	add(fmt.Sprintf("with %s options and bonds in %d books, to without", format.Count(contracts), books), 3, 1, "under 2")
	add(fmt.Sprintf("with %s bonds and swaps on a curve and %s options with moving volatility, to without", format.Count(curveContracts), format.Count(movingOptions)), 5, 1, "under 2")
	add("with contributions, to without: stocks", 2, 1, "at most 1.6")
	add("with contributions, to without: options and bonds", 4, 3, "at most 1.6")
	add("with contributions, to without: a curve and moving volatility", 6, 5, "at most 1.6")
	fmt.Printf("%s\n%s", &table, &ratios)
	return nil
}

func (s simulation) contributionsAddUp() bool {
	sum := 0.0
	for _, c := range s.Contributions {
		sum += c.ES
	}
	return s.Contributions == nil || math.Abs(sum/s.Risk[0].ES-1) <= 0.001
}

// writePortfolios writes stocks.csv, of which a third is short; mixed.csv, which adds four options to each bond
// on one yield and deals all into books; and multi-asset.csv, which adds the multiAssetRows instead. It returns the panel's last day.
func (l *lab) writePortfolios(panel string) (civil.Date, error) {
	series, err := longSeries(panel)
	if err != nil {
		return 0, err
	}
	random := stream.New(1, "portfolio")
	between := func(low, high float64) float64 { return low + (high-low)*random.Float64() }
	signed := func(i int, size float64) float64 { return math.Copysign(size, float64(i%3)-0.5) }
	var stocks, mixed, multi strings.Builder
	stocks.WriteString("asset,value\n")
	mixed.WriteString("asset,book,value,quantity,type,maturity,coupon,strike,vol,rate\n")
	multi.WriteString("asset,book,value,quantity,type,maturity,coupon,credit,strike,vol,vol_series,dividend,curve\n")
	for i, s := range series {
		value := signed(i, between(5e4, 5e5))
		fmt.Fprintf(&stocks, "%s,%.0f\n", s.Name, value)
		fmt.Fprintf(&mixed, "%s,book%02d,%.0f,,,,,,,\n", s.Name, i%books, value)
		fmt.Fprintf(&multi, "%s,book%02d,%.0f,,,,,,,,,,\n", s.Name, i%books, value)
	}
	tenors := []float64{1, 2, 3, 5, 7, 10, 20, 30}
	for i := range contracts {
		book := int(between(0, books))
		if i%5 == 0 {
			tenor := tenors[i/5%len(tenors)]
			fmt.Fprintf(&mixed, "%gY,book%02d,,%.0f,bond,%.2f,%.2f,,,\n", tenor, book, signed(i, between(5e4, 5e5)), tenor*between(0.7, 1), between(1, 6))
			continue
		}
		s := series[int(between(0, float64(len(series))))]
		price := s.Closes[len(s.Closes)-1]
		fmt.Fprintf(&mixed, "%s,book%02d,,%.0f,%s,%.3f,,%.4g,%.1f,2\n", s.Name, book, signed(i, between(2e4, 2e5)/price),
			[]string{"call", "put"}[i%2], between(0.02, 2), price*between(0.8, 1.2), between(15, 50))
	}
	today := fit.LastDate(series)
	return today, errors.Join(
		os.WriteFile(filepath.Join(l.dir, "multi-asset.csv"), []byte(multi.String()+multiAssetRows(series, today)), 0o666),
		os.WriteFile(filepath.Join(l.dir, "stocks.csv"), []byte(stocks.String()), 0o666),
		os.WriteFile(filepath.Join(l.dir, "mixed.csv"), []byte(mixed.String()), 0o666),
	)
}
