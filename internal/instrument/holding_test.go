package instrument

import (
	"math"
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

func TestAValueAtANegativePriceIsRefused(t *testing.T) {
	if h, err := Hold([]Position{{Asset: "OIL", Value: 30}}, map[string]Quote{"OIL": {Price: -10, Absolute: true}}); err == nil {
		t.Errorf("held as %+v", h)
	}
}
