package sim

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"
	"sync/atomic"

	"github.com/montevar/montevar/internal/cores"
	"github.com/montevar/montevar/internal/kernel"
)

// HorizonRisk is the whole portfolio's risk over one horizon.
type HorizonRisk struct {
	Horizon int    `json:"horizon"`
	Risk    []Risk `json:"risk"`
	// RootRule is the first day's risk times √Horizon, which is the rule of thumb for Risk.
	RootRule []Risk `json:"root_rule"`
}

// A Drawdown describes each path's largest loss from today's value, at the close of any day up to
// the horizon. It is 0 on a path that never loses. It is not measured from a later peak.
type Drawdown struct {
	Risk     []Risk  `json:"risk"`
	MeanLoss float64 `json:"mean_loss"`
	MaxLoss  float64 `json:"max_loss"`
}

// These bound the size of a tally, and that of a plan to some 30 MB of tables for the earlier days.
const (
	maxHorizons   = 256
	maxAgedCurves = 25_000
	maxAgedPieces = 1_000_000
)

func (o Options) checkHorizons() error {
	if len(o.Horizons) > maxHorizons {
		return fmt.Errorf("%d horizons are too many; use at most %d", len(o.Horizons), maxHorizons)
	}
	for _, days := range o.Horizons {
		if days < 1 || days > o.Horizon {
			return fmt.Errorf("a horizon of %d days is out of range; use 1 to the longest, %d", days, o.Horizon)
		}
	}
	return nil
}

// ascending lists each of the days once.
func ascending(days []int, more ...int) []int {
	return slices.Compact(slices.Sorted(slices.Values(slices.Concat(days, more))))
}

// talliedDays come before the horizon. The √h rule needs the first.
func (o Options) talliedDays() []int {
	if len(o.Horizons) == 0 {
		return nil
	}
	days := ascending(o.Horizons, 1, o.Horizon)
	return days[:len(days)-1]
}

// valuedDays are those before the horizon on which the portfolio is valued.
func (o Options) valuedDays() (days []int) {
	if !o.Drawdown {
		return o.talliedDays()
	}
	for day := 1; day < o.Horizon; day++ {
		days = append(days, day)
	}
	return days
}

// interims counts a tally's histograms of earlier days and of the drawdown.
func (o Options) interims() int {
	if o.Drawdown {
		return len(o.talliedDays()) + 1
	}
	return len(o.talliedDays())
}

// basketCurves counts the curves that the books' losses need. The rest serve contributions.
func (p *program) basketCurves() int {
	if len(p.Baskets) == 0 {
		return 0
	}
	return p.Baskets[len(p.Baskets)-1][1]
}

// age tabulates the bundles' profits on each valued day, as a plan with that horizon would.
func (p *program) age(ctx context.Context, bundles []bundle) error {
	days := p.valuedDays()
	tooLarge := fmt.Errorf("the bonds and options need too many tables to be valued on %d days; "+
		"use fewer horizons or books, or a shorter horizon for the drawdown", len(days)+1)
	if len(days)*len(bundles) > maxAgedCurves {
		return tooLarge
	}
	p.aged = make([][]kernel.Piece, len(days)*len(bundles))
	excess := make([]float64, len(p.aged))
	var pieces atomic.Int64
	err := cores.Each(ctx, len(p.aged), func(i int) (err error) {
		if pieces.Load() <= maxAgedPieces {
			p.aged[i], _, excess[i], err = p.tabulate(bundles[i%len(bundles)], days[i/len(bundles)])
			pieces.Add(int64(len(p.aged[i])))
		}
		return err
	})
	if pieces.Load() > maxAgedPieces {
		err = cmp.Or(ctx.Err(), tooLarge)
	}
	if i, share := roughest(excess); err == nil && share > 0 {
		p.warn("%s: the table of its profit on day %d is off by up to %.2g of it",
			bundles[i%len(bundles)][0].Position.Label(), days[i/len(bundles)], share)
	}
	return err
}

// A watch values the whole portfolio on its way to the horizon, and counts what it sees.
type watch struct {
	valued, tallied []int
	counters        []counter  // one for each tallied day, and one for the drawdown
	worst           kernel.Row // each path's largest loss so far
	drawdown        bool
	from, to        int64 // the lanes that count
}

// newWatch gives nil if there is nothing to watch for.
func (p *program) newWatch() *watch {
	if p.interims() == 0 {
		return nil
	}
	return &watch{valued: p.valuedDays(), tallied: p.talliedDays(), counters: make([]counter, p.interims()), drawdown: p.Drawdown}
}

// look sees a block after that many days.
func (w *watch) look(b *block, days int) {
	place, valued := slices.BinarySearch(w.valued, days)
	if !valued {
		return
	}
	clipped := b.clipped // Only the horizon's valuation may mark a path.
	b.revalue(b.agedTables[place*b.program.basketCurves():])
	b.clipped = clipped

	losses := b.loss(b.program.Books[0])
	if i, tallied := slices.BinarySearch(w.tallied, days); tallied {
		w.counters[i].add(losses[w.from:w.to])
	}
	if w.drawdown {
		w.deepen(losses)
	}
}

func (w *watch) deepen(losses *kernel.Row) {
	for lane, loss := range losses {
		w.worst[lane] = max(w.worst[lane], loss)
	}
}

// end takes the losses at the horizon, and makes ready for the next block.
func (w *watch) end(losses *kernel.Row) {
	if w.drawdown {
		w.deepen(losses)
		w.counters[len(w.tallied)].add(w.worst[w.from:w.to])
		w.worst = kernel.Row{}
	}
}

// addInterims gives a result its horizons and drawdown.
func (r *Result) addInterims(o Options, d *Distribution, levels []float64) {
	if worst := d.Drawdown(); worst != nil {
		mean, _ := worst.losses.mean()
		r.Drawdown = &Drawdown{risks(worst.losses, levels), mean, worst.VaR(1)}
	}
	if len(o.Horizons) == 0 {
		return
	}
	daily := risks(d.At(1).losses, levels)
	for _, days := range ascending(o.Horizons, o.Horizon) {
		h := HorizonRisk{days, risks(d.At(days).losses, levels), make([]Risk, len(levels))}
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
