package instrument

// What becomes of a position that is held for some steps: it ages, and may be settled.

import (
	"math"

	"github.com/montevar/montevar/internal/data/civil"
)

// Expires tells whether the position is ever settled.
func (p *Priced) Expires() bool { return !math.IsInf(p.instrument.Expiry(), 1) }

// SettlementStep is the step at whose close the position turns into cash of its own
// currency: the nearest to its expiry. If it never expires, that is beyond any horizon.
func (p *Priced) SettlementStep(c civil.Calendar) int { return c.StepAt(p.instrument.Expiry()) }

// Age is the years by which the position has aged after some steps. From its settlement on that
// is its whole life, so an expiry that was rounded down leaves no time value.
func (p *Priced) Age(c civil.Calendar, steps int) float64 {
	if steps >= p.SettlementStep(c) {
		return p.instrument.Expiry()
	}
	return c.Years(steps)
}

// PathPnL is the P&L of holding the book along one path. moves gives a factor's change on each of
// the steps. A position's own factors move until it is settled, and its currency moves to the end.
func (b Book) PathPnL(c civil.Calendar, steps int, moves func(factor string) []float64) (total float64) {
	change := func(f Factor, steps int) (sum float64) {
		for _, move := range moves(f.Name)[:steps] {
			sum += move
		}
		return sum
	}
	var changes []float64
	for i := range b {
		p := &b[i]
		changes = changes[:0]
		for _, f := range p.Factors {
			changes = append(changes, f.Sign*change(f, min(steps, p.SettlementStep(c))))
		}
		if p.Curve != nil {
			p.Curve.Move(changes[p.firstQuote():])
		}
		pnl := float64(p.Units * p.instrument.PnL(p.Age(c, steps), 0)(changes)) // Unfused, as in PnL.
		if p.Foreign() {
			pnl += p.currencyPnL(pnl, change(p.FX, steps))
		}
		total += pnl
	}
	return total
}
