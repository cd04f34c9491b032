package contribution

import (
	"math"
	"math/big"

	"github.com/montevar/montevar/internal/engine"
	"github.com/montevar/montevar/internal/engine/kernel"
	"github.com/montevar/montevar/internal/engine/paths"
	"github.com/montevar/montevar/internal/engine/tally"
	"github.com/montevar/montevar/internal/engine/valuation"
)

// fixedOne is 1 in fixed point. Whole numbers add up alike in any order.
const fixedOne = 1 << 34

// A Collector gathers each band's paths until they fill a block, and then values and sums them.
type Collector struct {
	bands      []Band
	parts      int
	valuer     *valuation.Valuer
	input      []kernel.Row // the valuer's
	sums       []tally.BandSums
	waiting    [][]float32 // for each band, path after path, its rows of input
	term       big.Int
	overflowed bool
}

// NewCollector gives nil if the plan has no bands.
func (p *Plan) NewCollector(k *kernel.Kernel, portfolio *valuation.Portfolio) *Collector {
	n := len(p.Bands)
	if n == 0 {
		return nil
	}
	c := &Collector{bands: p.Bands, parts: portfolio.Parts(), sums: make([]tally.BandSums, n), waiting: make([][]float32, n)}
	c.valuer, _, _ = portfolio.NewValuer(k, 0)
	c.input = c.valuer.Path()
	return c
}

// Collect takes the paths of a span whose loss lies in a band. rows are those of [valuation.Valuer.Path].
func (c *Collector) Collect(span paths.Span, rows []kernel.Row, losses *kernel.Row) {
	bands, lowest := c.bands, 0
	for lowest < len(bands)-1 && bands[lowest].skips(span.Block) {
		lowest++
	}
	low, _ := tally.Edges(bands[lowest].From - 1)
	threshold := float32(low)
	for lane := span.From; lane < span.To; lane++ {
		if losses[lane] < threshold {
			continue
		}
		i := bandOf(bands, tally.Key(losses[lane]))
		if i < 0 || bands[i].skips(span.Block) {
			continue
		}
		waiting := c.waiting[i]
		for row := range rows {
			waiting = append(waiting, rows[row][lane])
		}
		c.waiting[i] = waiting
		if len(waiting) == len(rows)*kernel.Lanes {
			c.flush(i)
		}
	}
}

// Finish gives the sums of all that was collected.
func (c *Collector) Finish() ([]tally.BandSums, error) {
	for band := range c.bands {
		c.flush(band)
	}
	if c.overflowed {
		return nil, engine.ErrOverflow
	}
	return c.sums, nil
}

// flush sums a band's waiting paths.
func (c *Collector) flush(band int) {
	s, waiting, n := &c.sums[band], c.waiting[band], len(c.input)
	lanes := len(waiting) / n
	if lanes == 0 {
		return
	}
	for row := range n {
		for lane := range lanes {
			c.input[row][lane] = waiting[lane*n+row]
		}
	}
	if s.Paths == 0 {
		s.Parts = make([]big.Int, c.parts)
	}
	s.Paths += int64(lanes)
	c.waiting[band] = waiting[:0]
	c.valuer.EachPart(func(part int, values *kernel.Row) { c.add(&s.Parts[part], values[:lanes]) })
}

// add truncates each value to fixed point on its own, so that its neighbours cannot matter.
func (c *Collector) add(sum *big.Int, values []float32) {
	const small = 1 << 56 // a row of these fits an int64
	var total int64
	for _, value := range values {
		if x := float64(value) * fixedOne; math.Abs(x) < small {
			total += int64(x)
		} else {
			c.addLarge(sum, x)
		}
	}
	sum.Add(sum, c.term.SetInt64(total))
}

func (c *Collector) addLarge(sum *big.Int, x float64) {
	if x-x != 0 {
		c.overflowed = true
		return
	}
	big.NewFloat(x).Int(&c.term)
	sum.Add(sum, &c.term)
}
