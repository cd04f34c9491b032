package portfolio

import (
	"fmt"
	"reflect"
	"testing"

	"github.com/montevar/montevar/sim"
)

// The sample has every column and type. It stands for users' files, so it never changes.
func TestSampleOfVersion1(t *testing.T) {
	const path = "testdata/portfolio-v1.csv"
	want := []sim.Position{
		{Book: "equities", Asset: "BANK", Value: 1.5e6, Spread: 0.001, SpreadSD: 0.0005},
		{Book: "equities", Asset: "ABROAD", Type: "spot", Quantity: 1000, FX: "1/CROWN"},
		{Asset: "1/CROWN", Value: -0.25 * 4e6},
		{Book: "hedges", Asset: "TECH", Type: "put", Quantity: 8000, Maturity: 0.5, Strike: 175, Vol: 32, Rate: 2, Spread: 0.03, SpreadSD: 0.01},
		{Book: "hedges", Asset: "OIL", Type: "call", Quantity: -15000, FX: "CROWN", Maturity: 0.25, Strike: 40, Vol: 35, Rate: -0.5},
		{Book: "rates", Asset: "10Y", Type: "bond", Quantity: 2e6, Maturity: 7.25, Coupon: 1.5},
	}
	for i := range want {
		want[i].Source = fmt.Sprint(path, " line ", i+2)
	}
	got, err := Reader{Capital: 4e6}.Read(path)
	if err != nil || !reflect.DeepEqual(got.Positions, want) || got.Weighted != 1 {
		t.Errorf("got %+v, %v\nwant %+v", got, err, want)
	}
}
