package sim

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/montevar/montevar/internal/engine/tally"
	"github.com/montevar/montevar/internal/engine/valuation"
)

// A Distribution is that of the simulated losses of the whole portfolio or of a book, in the portfolio's money.
// Make one with [Plan.Distribution].
type Distribution struct {
	losses   tally.Estimator
	horizon  int
	earlier  map[int]*Distribution
	drawdown *Distribution

	// For Book: the books' names, and the losses of the i-th.
	books []valuation.Book
	book  func(i int) tally.Estimator

	// For Compare.
	batched *tally.Batched
	seed    uint64
}

// Distribution reads a tally of the plan's paths. The tally need not hold all of them.
func (p *Plan) Distribution(t *Tally) (*Distribution, error) {
	s := &p.stored
	if err := s.checkTally(t); err != nil {
		return nil, err
	}
	d := s.distribution(&t.counts)
	if s.Paired {
		d.batched, d.seed = t.counts.Batched(s.Unit, s.Floor), s.Seed
	}
	return d, nil
}

func (s *storedPlan) distribution(t *tally.Tally) *Distribution {
	d := &Distribution{losses: t.Book(0, s.Unit), horizon: s.Horizon, earlier: map[int]*Distribution{}}
	d.books, d.book = s.Books[1:], func(i int) tally.Estimator { return t.Book(1+i, s.Unit) }
	schedule := s.schedule()
	for _, stop := range schedule.Stops() {
		d.earlier[stop.Day] = &Distribution{
			losses: t.Interim(stop.First, s.Unit), horizon: stop.Day,
			books: d.books[:stop.Books], book: func(i int) tally.Estimator { return t.Interim(stop.First+1+i, s.Unit) },
		}
	}
	if s.Drawdown {
		d.drawdown = &Distribution{losses: t.Interim(schedule.Interims()-1, s.Unit), horizon: s.Horizon}
	}
	return d
}

// At is the distribution of the losses over that many days, or nil if they were not tallied.
// Options.Horizon always is. With Options.Horizons, so are those and the first day.
func (d *Distribution) At(horizon int) *Distribution {
	if horizon == d.horizon {
		return d
	}
	return d.earlier[horizon]
}

// Book is the distribution of one book's losses over the same horizon, on the same paths. The name "" stands for the positions that
// name no book. It is nil unless d is the whole portfolio's at Options.Horizon or one of Options.Horizons, and [Result.Books] would list the name.
//
// Each call reads the tally anew, so merge no more into that tally before the last call.
func (d *Distribution) Book(name string) *Distribution {
	i := slices.IndexFunc(d.books, func(b valuation.Book) bool { return b.Name == name })
	if i < 0 {
		return nil
	}
	return &Distribution{losses: d.book(i), horizon: d.horizon}
}

// Drawdown is the distribution that a [Drawdown] describes, or nil without Options.Drawdown.
func (d *Distribution) Drawdown() *Distribution { return d.drawdown }

// VaR is the quantile: the smallest loss x with P(loss ≤ x) ≥ level. It is NaN unless 0 ≤ level ≤ 1.
func (d *Distribution) VaR(level float64) float64 {
	if !(level >= 0 && level <= 1) {
		return math.NaN()
	}
	return d.losses.Quantile(level)
}

// ES is the mean of the VaRs above level. It is NaN unless 0 < level < 1.
func (d *Distribution) ES(level float64) float64 {
	if !(level > 0 && level < 1) {
		return math.NaN()
	}
	return d.losses.Risk(level).ES
}

// CDF is the probability of losing x or less.
func (d *Distribution) CDF(x float64) float64 { return d.losses.CDF(x) }

// Compare gives other's VaR and ES at a level less first's, with intervals for those differences. Both must
// come from [Plan.Distribution], of plans with Options.Paired and one seed, and hold the same paths.
//
// The more alike the two plans' losses are path by path, the narrower the intervals. Below a level
// of about 0.8, or with 64 paths or fewer, they are only as narrow as the two own intervals laid end to end.
func Compare(first, other *Distribution, level float64) (Risk, error) {
	if first == nil || other == nil || first.batched == nil || other.batched == nil {
		return Risk{}, errors.New("only losses at the horizon of plans with Options.Paired can be compared")
	}
	if err := checkLevels(level); err != nil {
		return Risk{}, err
	}
	if first.seed != other.seed {
		return Risk{}, fmt.Errorf("runs with the seeds %d and %d share no paths; give both one seed", first.seed, other.seed)
	}
	r, err := tally.Compare(first.batched, other.batched, level)
	return Risk(r), err
}
