package instrument

import (
	"math"
	"testing"

	"github.com/montevar/montevar/internal/data/civil"
)

func TestAContractIsSettledAtItsNearestStep(t *testing.T) {
	quotes := map[string]Quote{"STOCK": {Price: 100}, "EUR": {Price: 2}, "YIELD": {Price: 4, Absolute: true}}
	moves := map[string][]float64{ // The stock closes at 95, 90, 80 and 120, and the euro gains 10% on the last step.
		"STOCK": {math.Log(0.95), math.Log(90.0 / 95), math.Log(80.0 / 90), math.Log(120.0 / 80)},
		"EUR":   {0, 0, 0, math.Log(1.1)},
		"YIELD": {1, 1, 1, 1},
	}
	put := func(months float64, fx string) Position {
		return Position{Type: "put", Asset: "STOCK", Quantity: 1, Strike: 100, Vol: 30, Rate: 5, Maturity: months / 12, FX: fx}
	}
	for _, c := range []struct {
		position Position
		steps    int
		worth    float64 // at the end
	}{
		{put(0.1, ""), 4, 5},
		{put(1.6, ""), 4, 10},
		{put(2.4, ""), 4, 10},
		{put(2.4, ""), 2, 10},
		{put(3, "EUR"), 4, 20 * 2.2},
		{Position{Type: "bond", Asset: "YIELD", Quantity: 100, Coupon: 6, Maturity: 3.4 / 12}, 3, 103},
		{Position{Type: "bond", Asset: "YIELD", Quantity: 100, Maturity: 5.0 / 12}, 4, 100 * math.Pow(1.04, -1.0/6)},
		{Position{Asset: "STOCK", Quantity: 1, FX: "1/EUR"}, 4, 120 / 2.2},
	} {
		book, err := NewBook([]Position{c.position}, Market{Quotes: quotes})
		if err != nil {
			t.Fatal(err)
		}
		pnl := book.PathPnL(civil.Calendar{Step: civil.Month}, c.steps, func(factor string) []float64 { return moves[factor] })
		if got := book.Value() + pnl; !(math.Abs(got-c.worth) < 1e-9) {
			t.Errorf("%+v is worth %g after %d months, want %g", c.position, got, c.steps, c.worth)
		}
	}
}
