package instrument

import (
	"maps"
	"math"
	"slices"
	"strings"
	"testing"
)

func TestPnLIsTheChangeInValue(t *testing.T) {
	quotes := map[string]Quote{"STOCK": {Price: 50}, "OIL": {Price: -10, Absolute: true}, "GAS": {Price: 10, Absolute: true}}
	for _, c := range []struct {
		position             Position
		change               float64
		value, pnl, exposure float64
	}{
		{Position{Asset: "STOCK", Quantity: 4}, math.Log(55.0 / 50), 200, 20, 200},
		{Position{Asset: "STOCK", Value: -200}, math.Log(55.0 / 50), -200, -20, -200},
		{Position{Asset: "1/STOCK", Quantity: 100}, math.Log(40.0 / 50), 2, 100.0/40 - 2, -2},
		{Position{Asset: "OIL", Quantity: 3}, 4, -30, 12, 3},
		{Position{Asset: "GAS", Value: 30}, 4, 30, 12, 3},
	} {
		if h := held(t, c.position, quotes); h.Value != c.value || math.Abs(h.pnl(move{Asset: c.change})-c.pnl) > 1e-12 || h.Exposure(0) != c.exposure {
			t.Errorf("%+v makes %g, want %+v", h, h.pnl(move{Asset: c.change}), c)
		}
	}
}

func TestForeignPositions(t *testing.T) {
	quotes := map[string]Quote{"STOCK": {Price: 50}, "OIL": {Price: 10, Absolute: true}, "EUR": {Price: 1.25}, "JPY": {Price: 100}}
	for _, c := range []struct {
		position      Position
		move          move
		before, after float64
	}{
		{Position{Asset: "STOCK", Quantity: 4, FX: "EUR"}, move{Asset: math.Log(1.1), FX: math.Log(0.8)}, 250, 4 * 55 * 1},
		{Position{Asset: "STOCK", Value: 2, FX: "1/JPY"}, move{Asset: math.Log(1.1), FX: math.Log(1.25)}, 2, 4 * 55 / 125.0},
		{Position{Asset: "OIL", Quantity: 300, FX: "1/JPY"}, move{Asset: -15, FX: math.Log(2)}, 30, 300 * -5 / 200.0},
		{Position{Asset: "OIL", Type: "bond", Coupon: 10, Maturity: 1, Quantity: 80, FX: "EUR"}, move{Years: 1, FX: math.Log(0.8)}, 100, 88},
	} {
		h := held(t, c.position, quotes)
		near(t, "the value", h.Value, c.before, 1e-12)
		near(t, "the P&L", h.pnl(c.move), c.after-c.before, 1e-12)
		near(t, "the exposure", Book{*h}.Exposures()[h.FX.Name], slopeOf(func(x float64) float64 { return h.pnl(move{FX: x}) }), 1e-6)
	}
}

func TestWhatHasNoMeaningIsRefused(t *testing.T) {
	quotes := map[string]Quote{"S": {Price: 50}, "BARE": {}, "OIL": {Price: -10, Absolute: true}, "INDEX": {Price: 900, Absolute: true}}
	for want, p := range map[string]Position{
		"does not tell long from short": {Asset: "OIL", Value: 30},
		"a put needs a price that":      {Asset: "OIL", Quantity: 1, Type: "put", Strike: 1, Vol: 20},
		"which a put needs":             {Asset: "BARE", Value: 1, Type: "put", Strike: 1, Vol: 20},
		"worth next to nothing":         {Asset: "S", Value: 1, Type: "put", Strike: 1, Vol: 20, Maturity: 1},
		"--absolute S":                  {Asset: "S", Value: 1, Type: "bond", Maturity: 1},
		"no yield in percent":           {Asset: "INDEX", Value: 1, Type: "bond", Maturity: 1},
		"which is absolute":             {Asset: "S", Value: 1, FX: "OIL"},
		`no "price" for "BARE"; add`:    {Asset: "S", Quantity: 1, FX: "BARE"},
		`no factor "EUR"`:               {Asset: "S", Value: 1, FX: "1/EUR"},
		"rate of S is too large":        {Asset: "S", Value: 1, Type: "put", Strike: 1, Vol: 20, Rate: math.NaN()},
	} {
		if _, err := NewBook([]Position{p}, Market{Quotes: quotes}); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%+v: got %v, want %q", p, err, want)
		}
	}
}

func TestABookAndItsParts(t *testing.T) {
	quotes := map[string]Quote{"S": {Price: 50}, "OIL": {Price: 10, Absolute: true}, "EUR": {Price: 1.25}, "IDLE": {}}
	book, err := NewBook([]Position{
		{Asset: "S", Book: "b", Value: 100, FX: "EUR"}, {Asset: "OIL", Quantity: -3}, {Asset: "1/EUR", Book: "b", Value: 40},
	}, Market{Quotes: quotes})
	if err != nil {
		t.Fatal(err)
	}
	if book.Value() != 110 || book.GrossValue() != 170 || !slices.Equal(book.Factors(), []string{"EUR", "OIL", "S"}) {
		t.Errorf("the value is %g, gross %g, on %q", book.Value(), book.GrossValue(), book.Factors())
	}
	if got := book.Exposures(); !maps.Equal(got, map[string]float64{"S": 100, "EUR": 60, "OIL": -3}) {
		t.Errorf("the exposures are %v", got)
	}
	if subs := book.SubBooks(); len(subs) != 2 || subs[0].Name != "" || subs[1].Value() != 140 || subs[0].SubBooks() != nil {
		t.Errorf("the sub-books are %+v", subs)
	}
	if book.Additive() || !book[1:2].Additive() {
		t.Error("only the absolute series has a P&L that adds up over days")
	}
}

func TestOnlyAPositionByValueKeepsItsPnLAtNewPrices(t *testing.T) {
	for p, want := range map[Position]bool{
		{Asset: "S", Value: 1}:    true,
		{Asset: "S", Quantity: 1}: false,
		{Asset: "S", Value: 1, Type: "call", Strike: 50, Vol: 20, Maturity: 1}: false,
	} {
		at := func(price float64) Book { return Book{*held(t, p, map[string]Quote{"S": {Price: price}})} }
		if at(50).SamePnL(at(51)) != want || !at(50).SamePnL(at(50)) {
			t.Errorf("%+v: want %v", p, want)
		}
	}
}

// A backtest prices and revalues every position on every day.
func TestSpotPositionsCostNoAllocationEach(t *testing.T) {
	positions := slices.Repeat([]Position{{Asset: "S", Quantity: 1, FX: "S"}}, 100)
	quotes, changes := map[string]Quote{"S": {Price: 50}}, []float64{0.01}
	allocations := testing.AllocsPerRun(5, func() {
		book, _ := NewBook(positions, Market{Quotes: quotes})
		book.PnL(Scenarios{Count: 1, Changes: func(string) []float64 { return changes }})
	})
	if allocations > 10 {
		t.Errorf("100 positions take %g allocations", allocations)
	}
}

func BenchmarkProfile(b *testing.B) {
	for _, h := range []*Priced{bondAt(b, 4, 5, 30), optionAt(b, "put", 100, 95, 20, 3, 1)} {
		b.Run(h.Position.Type, func(b *testing.B) {
			for at := h.Lower()[0].Profile(0.04).At; b.Loop(); {
				at(0.03)
			}
		})
	}
}

type failer interface {
	Helper()
	Fatalf(format string, args ...any)
}

func held(t failer, p Position, quotes map[string]Quote) *Priced {
	t.Helper()
	book, err := NewBook([]Position{p}, Market{Quotes: quotes})
	if err != nil {
		t.Fatalf("%v", err)
	}
	return &book[0]
}

// A move is one scenario for a position with one factor.
type move struct{ Asset, FX, Years, Vol float64 }

func (p *Priced) pnl(m move) float64 {
	changes := func(factor string) []float64 {
		if factor == p.FX.Name {
			return []float64{m.FX}
		}
		return []float64{m.Asset}
	}
	return Book{*p}.PnL(Scenarios{Count: 1, Changes: changes, Years: m.Years, Vol: m.Vol})[0]
}

func near(t failer, what string, got, want, tolerance float64) {
	t.Helper()
	if !(math.Abs(got-want) <= tolerance) {
		t.Fatalf("%s is %.15g, want %.15g within %.2g", what, got, want, tolerance)
	}
}

// slopeOf is the central difference at 0.
func slopeOf(f func(float64) float64) float64 { return (f(1e-6) - f(-1e-6)) / 2e-6 }
