package valuation

import (
	"math"
	"testing"

	"pgregory.net/rapid"

	"github.com/montevar/montevar/internal/data/civil"
	"github.com/montevar/montevar/internal/engine/kernel"
	"github.com/montevar/montevar/internal/instrument"
)

var someContract = rapid.Custom(func(t *rapid.T) instrument.Position {
	p := instrument.Position{Asset: "A", Type: rapid.SampledFrom([]string{"call", "put", "bond"}).Draw(t, "type")}
	p.Quantity = rapid.SampledFrom([]float64{-3, 1, 2}).Draw(t, "quantity")
	if p.Type == "bond" {
		p.Asset, p.Maturity, p.Coupon = "Y", rapid.Float64Range(0.01, 50).Draw(t, "maturity"), rapid.Float64Range(0, 12).Draw(t, "coupon")
	} else {
		p.Maturity, p.Strike = rapid.Float64Range(0, 5).Draw(t, "maturity"), rapid.Float64Range(20, 400).Draw(t, "strike")
		p.Vol, p.Rate = rapid.Float64Range(2, 100).Draw(t, "vol"), rapid.Float64Range(-1, 10).Draw(t, "rate")
	}
	return p
})

func TestProfilesKeepTheirPromise(t *testing.T) {
	quotes := map[string]instrument.Quote{"A": {Price: 100}, "Y": {Price: 4, Absolute: true}}
	factors := []Factor{{Name: "A", Scale: 0.02, MaxMove: 1}, {Name: "Y", Scale: 0.06, MaxMove: 6}}
	k, _ := kernel.Choose("")
	rapid.Check(t, func(r *rapid.T) {
		positions, days := rapid.SliceOfN(someContract, 1, 4).Draw(r, "positions"), rapid.SampledFrom([]int{1, 10, 250}).Draw(r, "days")
		book, err := instrument.NewBook(positions, instrument.Market{Quotes: quotes})
		if err != nil {
			r.Fatal(err)
		}
		c, err := Compile(t.Context(), book, factors, Options{Schedule: Schedule{Horizon: days}})
		if err != nil {
			r.Fatal(err)
		}
		p := &c.Portfolio
		if err := p.Prepare(len(factors), Schedule{Horizon: days}); err != nil {
			r.Fatal(err)
		}
		if n := len(p.Profiles[len(p.Profiles)-1].pieces); len(positions) == 1 && n > kernel.SmallTable || len(c.Warnings) > 0 {
			r.Fatalf("%d pieces, and the warnings %q", n, c.Warnings)
		}
		terms := newCompiler(factors, Options{}).lower(book, factors).profiles // one for each position
		v, sums, _ := p.NewValuer(k, 0)
		for farthest := 0.01; farthest < float64(days); farthest *= 1.5 {
			for lane := range kernel.Lanes {
				for row := range sums {
					sums[row][lane] = float32(min(farthest, 6) * (float64(lane)/31.5 - 1))
				}
			}
			v.Begin()
			for i := range p.Settlements {
				v.Settle(&p.Settlements[i], sums, new(kernel.Flags))
			}
			v.Revalue(new(kernel.Flags))
			for lane, loss := range v.Loss(0) {
				var want, size float64
				change := func(string) []float64 { return []float64{float64(sums[0][lane])} }
				for i, term := range terms {
					pnl := book[i : i+1].PnL(instrument.Scenarios{Count: 1, Changes: change, Years: book[i].Age(civil.Calendar{}, days)})[0]
					notional := math.Abs(term.notional)
					want, size = want-pnl, size+notional+math.Abs(pnl)
					if term.absolute {
						size += pnl * pnl / notional
					}
				}
				if got := float64(loss) * p.Unit; math.Abs(got-want) > 1.5e-5*size {
					r.Fatalf("at %g the loss is %g, want %g", sums[0][lane], got, want)
				}
			}
		}
	})
}
