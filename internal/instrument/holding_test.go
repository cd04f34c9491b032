package instrument

import (
	"math"
	"strings"
	"testing"
)

func TestGainIsTheChangeInValue(t *testing.T) {
	quotes := map[string]Quote{"STOCK": {Price: 50}, "OIL": {Price: -10, Absolute: true}, "GAS": {Price: 10, Absolute: true}}
	for _, c := range []struct {
		position              Position
		change                float64
		value, gain, exposure float64
	}{
		{Position{Asset: "STOCK", Quantity: 4}, math.Log(55.0 / 50), 200, 20, 200},
		{Position{Asset: "STOCK", Value: -200}, math.Log(55.0 / 50), -200, -20, -200},
		{Position{Asset: "1/STOCK", Quantity: 100}, math.Log(40.0 / 50), 2, 100.0/40 - 2, -2},
		{Position{Asset: "OIL", Quantity: 3}, 4, -30, 12, 3},
		{Position{Asset: "GAS", Value: 30}, 4, 30, 12, 3},
	} {
		holdings, err := Hold([]Position{c.position}, quotes)
		if err != nil {
			t.Fatal(err)
		}
		if h := holdings[0]; h.Value != c.value || math.Abs(h.Gain(Move{Asset: c.change})-c.gain) > 1e-12 || h.Exposure() != c.exposure {
			t.Errorf("%+v gains %g, want %+v", h, h.Gain(Move{Asset: c.change}), c)
		}
	}
}

func TestForeignHoldings(t *testing.T) {
	quotes := map[string]Quote{"STOCK": {Price: 50}, "OIL": {Price: 10, Absolute: true}, "EUR": {Price: 1.25}, "JPY": {Price: 100}}
	for _, c := range []struct {
		position      Position
		move          Move
		before, after float64
	}{
		{Position{Asset: "STOCK", Quantity: 4, FX: "EUR"}, Move{Asset: math.Log(1.1), FX: math.Log(0.8)}, 250, 4 * 55 * 1},
		{Position{Asset: "STOCK", Value: 2, FX: "1/JPY"}, Move{Asset: math.Log(1.1), FX: math.Log(1.25)}, 2, 4 * 55 / 125.0},
		{Position{Asset: "OIL", Quantity: 300, FX: "1/JPY"}, Move{Asset: -15, FX: math.Log(2)}, 30, 300 * -5 / 200.0},
		{Position{Asset: "OIL", Type: "bond", Coupon: 10, Maturity: 1, Quantity: 80, FX: "EUR"}, Move{Years: 1, FX: math.Log(0.8)}, 100, 88},
	} {
		h := held(t, c.position, quotes)
		near(t, "the value", h.Value, c.before, 1e-12)
		near(t, "the gain", h.Gain(c.move), c.after-c.before, 1e-12)
		near(t, "the exposure", h.FXExposure(), slopeOf(func(x float64) float64 { return h.Gain(Move{FX: x}) }), 1e-6)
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
		if _, err := Hold([]Position{p}, quotes); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%+v: got %v, want %q", p, err, want)
		}
	}
}

func BenchmarkCurve(b *testing.B) {
	for _, h := range []Holding{bondAt(b, 4, 5, 30), optionAt(b, "put", 100, 95, 20, 3, 1)} {
		b.Run(h.Position.Type, func(b *testing.B) {
			for at := h.Curve(0.04).At; b.Loop(); {
				at(0.03)
			}
		})
	}
}

type failer interface {
	Helper()
	Fatalf(format string, args ...any)
}

func held(t failer, p Position, quotes map[string]Quote) Holding {
	t.Helper()
	holdings, err := Hold([]Position{p}, quotes)
	if err != nil {
		t.Fatalf("%v", err)
	}
	return holdings[0]
}

func near(t failer, what string, got, want, tolerance float64) {
	t.Helper()
	if !(math.Abs(got-want) <= tolerance) {
		t.Fatalf("%s is %.15g, want %.15g within %.2g", what, got, want, tolerance)
	}
}

// slopeOf is the central difference at 0.
func slopeOf(f func(float64) float64) float64 { return (f(1e-6) - f(-1e-6)) / 2e-6 }
