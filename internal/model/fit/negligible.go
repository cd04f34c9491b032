package fit

import (
	"cmp"
	"maps"
	"math"
	"slices"

	"github.com/montevar/montevar/internal/data/market"
	"github.com/montevar/montevar/internal/instrument"
)

// findNegligible marks the series on which no book of the Positions has any risk to speak of: the smallest, as long as each has
// under 1% of the largest's and together they have under 0.2% of all. sds are the series' standard deviations.
func (o Options) findNegligible(series []*market.Series, windows []market.Returns, sds []float64) []bool {
	const ofLargest, ofAll = 0.01, 0.002
	quotes, large := map[string]instrument.Quote{}, map[string]float64{}
	for i, s := range series {
		quotes[s.Name] = instrument.Quote{Price: s.CloseOn(cmp.Or(o.AsOf, math.MaxInt32)), Absolute: windows[i].Absolute}
		large[s.Name] = 20 * sds[i] // It reaches options far from the money.
		if !windows[i].Absolute {
			large[s.Name] = min(large[s.Name], defaultMaxMove)
		}
	}
	marks, matters := make([]bool, len(series)), map[string]bool{}
	whole, err := instrument.NewBook(o.Positions, instrument.Market{Quotes: quotes, Curves: o.Curves, Today: o.AsOf})
	if err != nil { // There are no positions, or their valuation will refuse them.
		return marks
	}
	for _, book := range append(whole.SubBooks(), instrument.SubBook{Book: whole}) {
		risks := standaloneRisks(book.Book, large)
		names := slices.SortedFunc(maps.Keys(risks), func(a, b string) int { return cmp.Or(cmp.Compare(risks[a], risks[b]), cmp.Compare(a, b)) })
		var all, smallest float64
		for _, name := range names {
			all += risks[name]
		}
		for _, name := range names {
			if smallest += risks[name]; !(risks[name] < ofLargest*risks[names[len(names)-1]] && smallest < ofAll*all) {
				matters[name] = true
			}
		}
	}
	for i, s := range series {
		marks[i] = !matters[s.Name]
	}
	return marks
}

// standaloneRisks is the most that a book gains or loses when each of its factors alone makes a large move, either way.
func standaloneRisks(book instrument.Book, large map[string]float64) map[string]float64 {
	pnls := map[string][2]float64{}
	for i := range book {
		for _, moved := range book[i : i+1].Factors() {
			pnl := book[i : i+1].PnL(instrument.Scenarios{Count: 2, Changes: func(name string) []float64 {
				if name != moved {
					return []float64{0, 0}
				}
				return []float64{-large[name], large[name]}
			}})
			pnls[moved] = [2]float64{pnls[moved][0] + pnl[0], pnls[moved][1] + pnl[1]}
		}
	}
	risks := make(map[string]float64, len(pnls))
	for name, pnl := range pnls {
		risks[name] = max(math.Abs(pnl[0]), math.Abs(pnl[1]))
	}
	return risks
}
