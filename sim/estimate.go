package sim

import (
	"cmp"
	"fmt"
	"math"

	"github.com/montevar/montevar/internal/engine/contribution"
	"github.com/montevar/montevar/internal/engine/horizon"
	"github.com/montevar/montevar/internal/engine/tally"
)

// Result reads the risk at each level, such as 0.99, off a tally of the plan's
// paths. The tally need not hold all of them.
func (p *Plan) Result(t *Tally, levels []float64) (*Result, error) {
	s, counts := &p.stored, &t.counts
	if err := cmp.Or(s.checkTally(t), checkLevels(levels...)); err != nil {
		return nil, err
	}
	d := s.distribution(counts)
	r := &Result{
		Model: s.Model, Copula: s.Copula, From: s.From, To: s.To, AsOf: s.AsOf, Factors: s.Factors(),
		Drift: s.Drift, Calendar: s.Calendar, CommonFactors: s.CommonFactors,
		Horizon: s.Horizon, Paths: t.Paths(), Seed: s.Seed, Value: s.Books[0].Value, GrossValue: s.GrossValue,
		Risk: risks(d.losses, levels), MaxLoss: d.VaR(1),
		ClippedShare: counts.ClippedShare(), Digest: counts.Digest(s.Unit), Books: d.bookRisks(levels),
	}
	r.MeanLoss, r.MeanLossInterval = tally.MeanInterval(d.losses)
	r.addDiversification()
	r.addHorizons(s.Options, d, levels)
	if worst := d.Drawdown(); worst != nil {
		mean, _ := worst.losses.Mean()
		r.Drawdown = &Drawdown{risks(worst.losses, levels), mean, worst.VaR(1)}
	}

	warnings := counts.Warnings(levels)
	if weighted, ok := d.losses.(*tally.Weighted); ok {
		// The pilot's gain serves until the paths themselves are enough to tell.
		r.Importance = &Importance{s.Proposal.Level, cmp.Or(weighted.Gain(s.Proposal.Level), s.Proposal.Gain)}
		warnings = append(warnings, weighted.Warnings(levels, len(r.Books))...)
	}
	if len(s.Bands) > 0 {
		allocation, more := s.Allocate(counts, &s.Portfolio, s.Contributions)
		if allocation != nil {
			r.addContributions(allocation, s.Contributions)
		}
		warnings = append(warnings, more...)
	}
	r.Warnings = append(append([]string{}, s.Warnings...), warnings.Strings()...)
	return r, nil
}

func checkLevels(levels ...float64) error {
	for _, level := range levels {
		if !(level > 0 && level < 1) {
			return fmt.Errorf("the level %g is not between 0 and 1", level)
		}
	}
	return nil
}

func risks(e tally.Estimator, levels []float64) []Risk {
	risks := make([]Risk, len(levels))
	for i, level := range levels {
		risks[i] = Risk(e.Risk(level))
	}
	return risks
}

func (d *Distribution) bookRisks(levels []float64) []BookRisk {
	books := make([]BookRisk, len(d.books))
	for i, b := range d.books {
		books[i] = BookRisk{b.Name, b.Value, risks(d.book(i), levels)}
	}
	return books
}

func (r *Result) addDiversification() {
	if len(r.Books) < 2 {
		return
	}
	for i, whole := range r.Risk {
		benefit := Benefit{whole.Level, -whole.VaR, -whole.ES}
		for _, b := range r.Books {
			benefit.VaR += b.Risk[i].VaR
			benefit.ES += b.Risk[i].ES
		}
		r.Diversification = append(r.Diversification, benefit)
	}
}

func (r *Result) addHorizons(o Options, d *Distribution, levels []float64) {
	if len(o.Horizons) == 0 {
		return
	}
	daily := risks(d.At(1).losses, levels)
	for _, days := range horizon.Ascending(o.Horizons, o.Horizon) {
		h := HorizonRisk{days, risks(d.At(days).losses, levels), make([]Risk, len(levels)), d.At(days).bookRisks(levels)}
		for i, risk := range daily {
			h.RootRule[i] = risk.times(math.Sqrt(float64(days)))
		}
		r.Horizons = append(r.Horizons, h)
	}
}

func (r Risk) times(x float64) Risk {
	both := func(ends [2]float64) [2]float64 { return [2]float64{x * ends[0], x * ends[1]} }
	return Risk{r.Level, x * r.VaR, both(r.VaRInterval), x * r.ES, both(r.ESInterval)}
}

func (r *Result) addContributions(a *contribution.Allocation, level float64) {
	r.Tail = &Tail{Level: level, ES: a.ES, Books: []BookShare{}}
	books := map[string]float64{}
	for _, position := range a.Positions {
		r.Contributions = append(r.Contributions, Contribution(position))
		books[position.Book] += position.ES
	}
	for _, b := range r.Books {
		r.Tail.Books = append(r.Tail.Books, BookShare{b.Name, books[b.Name]})
	}
	for _, move := range a.Moves {
		r.Tail.Moves = append(r.Tail.Moves, FactorMove(move))
	}
}
