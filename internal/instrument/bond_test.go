package instrument

import (
	"math"
	"testing"

	"pgregory.net/rapid"

	"github.com/montevar/montevar/internal/data/civil"
)

func bondAt(t failer, yield, coupon, maturity float64) *Priced {
	return held(t, Position{Asset: "Y", Type: "bond", Quantity: 100, Coupon: coupon, Maturity: maturity}, map[string]Quote{"Y": {Price: yield, Absolute: true}})
}

// sumOfFlows values 100 of face value payment by payment, some years on. What is paid by then counts in full.
func sumOfFlows(yield, coupon, maturity, years float64) (worth float64) {
	for i := 0.0; maturity-i/2 > 1e-10; i++ {
		flow := coupon / 2
		if i == 0 {
			flow += 100
		}
		worth += flow * math.Pow(1+yield/200, -2*max(maturity-i/2-years, 0))
	}
	return worth
}

func TestBondsMatchTextbooks(t *testing.T) {
	for _, c := range []struct{ yield, coupon, maturity, price float64 }{
		{11, 10, 20, 91.977},   // Fabozzi, Bond Markets, chapter 2
		{6.8, 10, 20, 134.704}, // the same
		{9.4, 0, 15, 25.212},   // the same
		{0, 4, 10, 140},        // the sum of the payments
		{-1, 0, 1, 100 / 0.995 / 0.995},
	} {
		near(t, "the price", bondAt(t, c.yield, c.coupon, c.maturity).Value, c.price, 5e-4)
	}
	p := bondAt(t, 9, 9, 5)
	near(t, "the modified duration", -100*p.Exposure(0)/p.Value, (1-math.Pow(1.045, -10))/0.09, 1e-12) // a par bond's closed form
}

func TestParBondsAreWorthPar(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		rate := rapid.Float64Range(0, 50).Draw(t, "rate")
		near(t, "the price", bondAt(t, rate, rate, float64(rapid.IntRange(1, 200).Draw(t, "payments"))/2).Value, 100, 1e-10)
	})
}

func TestBondsAreTheirCashFlows(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		yield, change := rapid.Float64Range(-3, 30).Draw(t, "yield"), rapid.Float64Range(-3, 3).Draw(t, "change")
		coupon, maturity := rapid.Float64Range(0, 15).Draw(t, "coupon"), float64(rapid.IntRange(1, 600).Draw(t, "months"))/12
		years := float64(rapid.IntRange(0, 600).Draw(t, "days")) / civil.TradingDays
		p, today := bondAt(t, yield, coupon, maturity), sumOfFlows(yield, coupon, maturity, 0)
		near(t, "the value", p.Value, today, 1e-11*today)
		near(t, "the P&L", p.pnl(move{Asset: change, Years: years}), sumOfFlows(yield+change, coupon, maturity, years)-today, 1e-10*today)
		near(t, "the exposure", p.Exposure(0), slopeOf(func(x float64) float64 { return p.pnl(move{Asset: x}) }), 1e-7*today)
	})
}

func TestABondIsFlatBelowTheLowestYield(t *testing.T) {
	c := bondAt(t, 3, 3, 100).Lower()[0].Profile(0)
	if c.Low != -53 || c.At(-500) != c.At(c.Low) || math.IsInf(c.At(-500), 0) {
		t.Errorf("it is %g at %g, and %g far below", c.At(c.Low), c.Low, c.At(-500))
	}
}
