package sim

import (
	"fmt"
	"math"
)

// A Distribution is that of the whole portfolio's simulated losses, in its money.
// Make one with [Plan.Distribution].
type Distribution struct {
	losses   losses
	weighted *weighted // in place of losses, under importance sampling
	horizon  int
	earlier  map[int]*Distribution
	drawdown *Distribution
	pairing  *pairing
}

// Distribution reads a tally of the plan's paths. The tally need not hold all of them.
func (p *Plan) Distribution(t *Tally) (*Distribution, error) {
	if err := p.checkTally(t); err != nil {
		return nil, err
	}
	d := p.program.distribution(t)
	d.pairing = p.program.pairing(t)
	return d, nil
}

func (p *program) distribution(t *Tally) *Distribution {
	if t.masses != nil {
		return &Distribution{weighted: t.weighted(0, p.Unit), horizon: p.Horizon}
	}
	d := &Distribution{losses: t.books[0].losses(p.Unit), horizon: p.Horizon, earlier: map[int]*Distribution{}}
	for i, days := range p.talliedDays() {
		d.earlier[days] = &Distribution{losses: t.interims[i].losses(p.Unit), horizon: days}
	}
	if p.Drawdown {
		d.drawdown = &Distribution{losses: t.interims[len(t.interims)-1].losses(p.Unit), horizon: p.Horizon}
	}
	return d
}

func (p *Plan) checkTally(t *Tally) error {
	if g := p.program; len(t.books) != len(g.Books) || t.paths > g.Paths || len(t.bands) != len(g.Bands) || !t.hasParts(g.parts()) ||
		len(t.interims) != g.interims() || (t.batches != nil) != g.Paired || (t.masses != nil) != (g.Tilt != nil) {
		return fmt.Errorf("a tally of %d paths is empty, or not of this plan", t.paths)
	}
	return nil
}

// At is the distribution of the losses over that many days, or nil if they were not tallied.
// Options.Horizon always is. With Options.Horizons, so are those and the first day.
func (d *Distribution) At(horizon int) *Distribution {
	if horizon == d.horizon {
		return d
	}
	return d.earlier[horizon]
}

// Drawdown is the distribution that a [Drawdown] describes, or nil without Options.Drawdown.
func (d *Distribution) Drawdown() *Distribution { return d.drawdown }

// VaR is the quantile: the smallest loss x with P(loss ≤ x) ≥ level. It is NaN unless 0 ≤ level ≤ 1.
func (d *Distribution) VaR(level float64) float64 {
	if !(level >= 0 && level <= 1) {
		return math.NaN()
	}
	return d.estimator().quantile(level)
}

// ES is the mean of the VaRs above level. It is NaN unless 0 < level < 1.
func (d *Distribution) ES(level float64) float64 {
	if !(level > 0 && level < 1) {
		return math.NaN()
	}
	return d.estimator().risk(level).ES
}

// CDF is the probability of losing x or less.
func (d *Distribution) CDF(x float64) float64 { return d.estimator().cdf(x) }

func (d *Distribution) estimator() estimator {
	if d.weighted != nil {
		return d.weighted
	}
	return d.losses
}
