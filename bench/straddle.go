package main

import (
	"context"
	"fmt"
	"os"
	"path/filepath"
	"strings"
)

var straddle = benchmark{
	name:      "straddle",
	about:     "backtests of a delta-hedged short straddle whose implied volatility moves with the VIX, as the table of docs/accuracy.md",
	onRequest: true,
	run:       runStraddle,
}

// shortStraddle is struck at the S&P 500's close of 2018-05-18, and priced at that day's VIX. The future brings its delta to zero.
const shortStraddle = `asset,type,quantity,maturity,strike,vol,vol_series
SPX,call,-1000,0.25,2712.97,13.42,VIX
SPX,put,-1000,0.25,2712.97,13.42,VIX
SPX,future,26.76,,,,
`

func runStraddle(ctx context.Context, l *lab) error {
	vix, err := filepath.Abs(testData("vix.csv"))
	if err == nil {
		err = os.WriteFile(filepath.Join(l.dir, "straddle.csv"), []byte(shortStraddle), 0o666)
	}
	if err != nil {
		return err
	}
	printHeader("Days", "Forecast", "Due", "Exceedances", "Kupiec's p")
	for _, f := range [][3]string{
		{"1", "simulation", "--approach simulation"},
		{"1", "own P&L", ""},
		{"1", "delta-normal", "--approach delta-normal --model gjr-normal"},
		{"10", "simulation", "--approach simulation"},
	} {
		flags := strings.Fields("--portfolio straddle.csv --as-of 2018-05-18 --from 2000-01-01 --horizon " + f[0] + " " + f[2])
		results, _, err := l.backtest(ctx, append(flags, "--prices", vix, "--prices", filepath.Join(filepath.Dir(vix), "indices.csv"))...)
		if err != nil {
			return err
		}
		printRow(f[0], f[1], due(results), joined(results, marked), joined(results, func(r judged) string { return fmt.Sprintf("%.2f", r.Kupiec) }))
	}
	return nil
}
