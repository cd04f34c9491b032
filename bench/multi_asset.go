package main

import (
	"fmt"
	"math"
	"strings"

	"github.com/montevar/montevar/internal/data/civil"
	"github.com/montevar/montevar/internal/data/market"
	"github.com/montevar/montevar/internal/num/stream"
)

const (
	curveContracts, movingOptions = 2000, 3000
	treasuryCurve                 = "USD=3M,6M,1Y,2Y,3Y,5Y,7Y,10Y,20Y,30Y"
)

// multiAssetRows are bonds and swaps on the Treasury curve, each with its own maturity, and options on the
// stocks whose volatility moves with the VIX and which that curve discounts. They are dealt into books.
func multiAssetRows(series []*market.Series, today civil.Date) string {
	random := stream.New(1, "multi-asset")
	between := func(low, high float64) float64 { return low + (high-low)*random.Float64() }
	var rows strings.Builder
	for i := range curveContracts + movingOptions {
		book, sign := random.Intn(books), math.Copysign(1, float64(i%3)-0.5)
		if i < curveContracts {
			kind, credit := "swap", ""
			if i%4 != 0 {
				kind, credit = "bond", fmt.Sprintf("%.2f", between(0.1, 3))
			}
			fmt.Fprintf(&rows, "USD,book%02d,,%.0f,%s,%s,%.2f,%s,,,,,\n", book, sign*between(5e4, 5e5), kind, today+civil.Date(between(1, 30*365)), between(1, 6), credit)
			continue
		}
		s := series[random.Intn(len(series))]
		price := s.Closes[len(s.Closes)-1]
		fmt.Fprintf(&rows, "%s,book%02d,,%.0f,%s,%s,,,%.4g,%.1f,VIX,%.1f,USD\n", s.Name, book, sign*between(2e4, 2e5)/price,
			[]string{"call", "put"}[i%2], today+civil.Date(between(1, 2*365)), price*between(0.8, 1.2), between(15, 50), between(0.5, 4))
	}
	return rows.String()
}
