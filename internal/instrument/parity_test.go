package instrument_test

// Identities between the types, which hold in every market.

import (
	"math"
	"testing"

	"pgregory.net/rapid"

	"github.com/montevar/montevar/internal/data/civil"
	"github.com/montevar/montevar/internal/instrument"
	"github.com/montevar/montevar/sim"
)

func priced(positions ...sim.Position) instrument.Book {
	return must(instrument.NewBook(positions, market))
}

func TestAParBondAndAParSwapPriceAtPar(t *testing.T) {
	for _, c := range []struct {
		bond, swap sim.Position
		tolerance  float64
	}{
		{sim.Position{Asset: "RATES", Maturity: 10, Coupon: 4}, sim.Position{Asset: "RATES", Maturity: 10, Coupon: 4}, 1e-13},
		{sim.Position{Asset: "YIELD", Maturity: 3, Coupon: 4}, sim.Position{Asset: "RATES", Maturity: 1.75, Coupon: 1.1}, 1e-13},
		{sim.Position{Asset: "YIELD", Maturity: 30, Coupon: 4}, sim.Position{Asset: "BILL", Maturity: 5, Coupon: -0.3}, 1e-13},
		// Ten calendar years are three days more than 3,650, which at 4% is worth 0.03%.
		{sim.Position{Asset: "RATES", MaturityDate: "2034-01-31", Coupon: 4}, sim.Position{Asset: "RATES", MaturityDate: "2034-01-31", Coupon: 4}, 4e-4},
	} {
		c.bond.Type, c.bond.Quantity, c.swap.Type, c.swap.Quantity = "bond", 1, "swap", 1
		if b := priced(c.bond, c.swap); math.Abs(b[0].Value-1) > c.tolerance || math.Abs(b[1].Value) > c.tolerance {
			t.Errorf("%s is worth %.15g, and %s %.3g", b[0].Position.Label(), b[0].Value, b[1].Position.Label(), b[1].Value)
		}
	}
}

// The fixed leg's carry pays for the floating leg's.
func TestAParSwapOnAFlatCurveEarnsNothing(t *testing.T) {
	swap := priced(sim.Position{Type: "swap", Asset: "YIELD", Quantity: 1, Maturity: 5, Coupon: 4})
	for _, days := range []int{1, 10, 126} {
		if pnl := swap.PathPnL(civil.Calendar{}, days, func(string) []float64 { return make([]float64, days) }); math.Abs(pnl) > 1e-13 {
			t.Errorf("in %d days it makes %g", days, pnl)
		}
	}
}

func TestCouponsFallOnCalendarDates(t *testing.T) {
	want := 0.0
	for i, date := range []string{"2024-02-29", "2024-08-31", "2025-02-28", "2025-08-31"} {
		years := float64(must(civil.ParseDate(date))-market.Today) / 365
		want += (3 + 100*float64(i/3)) * math.Pow(1.02, -2*years) * math.Exp(-0.015*years)
	}
	bond := priced(sim.Position{Type: "bond", Asset: "YIELD", Quantity: 100, MaturityDate: "2025-08-31", Coupon: 6, Credit: 1.5})
	if math.Abs(bond.Value()-want) > 1e-10 {
		t.Errorf("the bond is worth %.12g, want %.12g", bond.Value(), want)
	}
}

func TestACallLessAPutIsAForward(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		forward := sim.Position{
			Type: "forward", Asset: "STOCK", Quantity: -1, FX: rapid.SampledFrom([]string{"", "1/EUR"}).Draw(t, "fx"),
			Strike: rapid.Float64Range(50, 200).Draw(t, "strike"), Maturity: rapid.Float64Range(0.001, 12).Draw(t, "maturity"), Dividend: rapid.Float64Range(-2, 8).Draw(t, "q"),
		}
		if forward.Curve = rapid.SampledFrom([]string{"", "RATES", "BILL"}).Draw(t, "curve"); forward.Curve == "" {
			forward.Rate = rapid.Float64Range(-2, 8).Draw(t, "rate")
		}
		call := forward
		call.Type, call.Quantity, call.Vol, call.VolSeries = "call", 1, rapid.Float64Range(3, 90).Draw(t, "vol"), rapid.SampledFrom([]string{"", "VIX"}).Draw(t, "series")
		put := call
		put.Type, put.Quantity = "put", -1
		book, days := priced(call, put, forward), rapid.IntRange(1, 20).Draw(t, "days")
		moves := map[string][]float64{}
		for _, name := range book.Factors() {
			moves[name] = rapid.SliceOfN(rapid.Float64Range(-0.05, 0.05), days, days).Draw(t, name)
		}
		if pnl := book.PathPnL(civil.Calendar{}, days, func(name string) []float64 { return moves[name] }); math.Abs(book.Value())+math.Abs(pnl) > 1e-10 {
			t.Fatalf("the three are worth %g, and make %g", book.Value(), pnl)
		}
	})
}

func TestGrossValueCountsNotionals(t *testing.T) {
	book := priced(
		sim.Position{Type: "future", Asset: "STOCK", Quantity: -2, Multiplier: 50, FX: "EUR"},
		sim.Position{Type: "swap", Asset: "RATES", Quantity: 3000, Maturity: 10, Coupon: 4},
		sim.Position{Type: "cash", Quantity: -400, FX: "1/EUR"},
	)
	if value, gross := book.Value(), book.GrossValue(); math.Abs(value+320) > 1e-9 || math.Abs(gross-(12_500+3000+320)) > 1e-9 {
		t.Errorf("the net value is %g, and the gross %g", value, gross)
	}
	if s := book[0].Sensitivities(); s.Notional != -12_500 || s.Delta != -12_500 || s.DeltaUnits != -100 {
		t.Errorf("the future has %+v", s)
	}
}
