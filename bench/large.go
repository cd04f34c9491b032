package main

import (
	"context"
	"fmt"
	"math"

	"github.com/montevar/montevar/internal/format"
	"github.com/montevar/montevar/internal/output/text"
	"github.com/montevar/montevar/internal/testutil/stocks"
)

var large = benchmark{
	name:  "large",
	about: "made-up stocks, 30% of them listed late and with 2% holidays, from their prices under the default model over ten days",
	run:   runLarge,
}

func runLarge(ctx context.Context, l *lab) error {
	table := text.Table{Header: []string{"Stocks", "Paths", "Seconds", "Set-up, s", "Growth", "Path, CPU µs", "Growth", "Peak, MB"}}
	var small pathCost
	for _, n := range []int{500, 5000} {
		held := []byte("asset,value\n")
		for i := range n {
			held = fmt.Appendf(held, "%s,%d\n", stocks.Name(i), valueOf(i))
		}
		prices := stocks.Market{Stocks: n, Days: 1300, Late: 0.3, Holidays: 0.02}.CSV()
		if err := l.write(map[string][]byte{"market.csv": prices, "held.csv": held}); err != nil {
			return err
		}
		forgetPeak()
		p, err := l.timePath(ctx, 10, math.Ceil(l.paths/4), "--prices", "market.csv", "--portfolio", "held.csv")
		if err != nil {
			return err
		}
		growth := func(now, before float64) string {
			if before == 0 {
				return ""
			}
			return fmt.Sprintf("%.1f", now/before)
		}
		table.Add(format.Count(n), format.Number(p.paths), fmt.Sprintf("%.1f", p.seconds), fmt.Sprintf("%.2f", p.setUp), growth(p.setUp, small.setUp),
			fmt.Sprintf("%.1f", 1e6*p.each), growth(p.each, small.each), fmt.Sprintf("%.0f", float64(p.peakBytes)/1e6))
		small = p
	}
	fmt.Print(&table)
	return nil
}

// valueOf is that of the i-th position. One in seven is short.
func valueOf(i int) int {
	if i%7 == 3 {
		return -1000 * (1 + i%5)
	}
	return 1000 * (1 + i%5)
}
