package instrument

import (
	"slices"

	"github.com/montevar/montevar/internal/instrument/curve"
)

// Scenarios are moves of the market from today's quotes.
type Scenarios struct {
	Count int
	// Changes gives a factor's change in each scenario.
	Changes func(factor string) []float64
	// Currencies, if not nil, takes its place for the positions' FX.
	Currencies func(factor string) []float64
	// Years is the time that passes in each, and Vol the change of implied volatility in percentage points.
	Years, Vol float64
}

// PnL revalues the book in full under each scenario.
func (b Book) PnL(s Scenarios) []float64 {
	total, moves := make([]float64, s.Count), moves{Scenarios: s}
	if s.Currencies == nil {
		s.Currencies = s.Changes
	}
	for i := range b {
		p := &b[i]
		unit, changes, n := p.instrument.PnL(s.Years, s.Vol), moves.of(p), len(p.Factors)
		var fx []float64
		if p.Foreign() {
			fx = s.Currencies(p.FX.Name)
		}
		for t := range total {
			pnl := float64(p.Units * unit(changes[t*n:][:n])) // Unfused, so that opposite positions cancel to the bit.
			if fx != nil {
				pnl += p.currencyPnL(pnl, fx[t])
			}
			total[t] += pnl
		}
	}
	return total
}

// UnmetCurves names the curves whose quotes, in some scenario, no zero rates can meet.
func (b Book) UnmetCurves(s Scenarios) []string {
	moves := moves{Scenarios: s}
	for i := range b {
		if c := b[i].Curve; c != nil {
			moves.zerosOf(c)
		}
	}
	return moves.unmet
}

// moves are scenarios as instruments see them. Each curve is built once for all its positions.
type moves struct {
	Scenarios
	zeros   map[*curve.Curve][]float64
	unmet   []string
	scratch []float64
}

// of lists the changes of a position's factors, scenario by scenario. The next call may overwrite them.
func (m *moves) of(p *Priced) []float64 {
	n, own := len(p.Factors), p.firstQuote()
	switch {
	case n == 1 && own == 1 && p.Factors[0].Sign > 0:
		return m.Changes(p.Factors[0].Name)
	case n > 0 && own == 0:
		return m.zerosOf(p.Curve)
	}
	m.scratch = slices.Grow(m.scratch[:0], n*m.Count)[:n*m.Count]
	for k, f := range p.Factors[:own] {
		for t, change := range m.Changes(f.Name) {
			m.scratch[t*n+k] = f.Sign * change
		}
	}
	if p.Curve != nil {
		zeros := m.zerosOf(p.Curve)
		for t := range m.Count {
			copy(m.scratch[t*n+own:(t+1)*n], zeros[t*(n-own):])
		}
	}
	return m.scratch
}

// zerosOf lists the changes of a curve's zero rates, scenario by scenario.
func (m *moves) zerosOf(c *curve.Curve) []float64 {
	if zeros, known := m.zeros[c]; known {
		return zeros
	}
	n, met := len(c.Tenors), true
	zeros := make([]float64, n*m.Count)
	for k, tenor := range c.Tenors {
		for t, change := range m.Changes(tenor.Series) {
			zeros[t*n+k] = change
		}
	}
	for changes := range slices.Chunk(zeros, n) {
		met = c.Move(changes) && met
	}
	if !met {
		m.unmet = append(m.unmet, c.Name)
	}
	if m.zeros == nil {
		m.zeros = map[*curve.Curve][]float64{}
	}
	m.zeros[c] = zeros
	return zeros
}
