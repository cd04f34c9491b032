package sim

import (
	"math"
	"math/big"

	"github.com/montevar/montevar/internal/kernel"
)

// fixedOne is 1 in fixed point. Whole numbers add up alike in any order.
const fixedOne = 1 << 34

// bandSums add up the parts of all losses over some paths of one band. The
// parts are the rows of gains short of the baskets, and then the curves.
type bandSums struct {
	paths int64
	parts []big.Int // none without paths
}

func (p *program) parts() int { return p.grownRows() + len(p.Curves) }

func (s *bandSums) add(other bandSums) {
	if s.paths == 0 && other.paths > 0 {
		s.parts = make([]big.Int, len(other.parts))
	}
	s.paths += other.paths
	for i := range other.parts {
		s.parts[i].Add(&s.parts[i], &other.parts[i])
	}
}

// A collector gathers each band's paths until they fill a block, and then values and sums them.
type collector struct {
	*valuer
	bands      []bandSums
	waiting    [][]float32 // for each band, path after path, the factors' sums of returns
	term       big.Int
	overflowed bool
}

// newCollector gives nil if the plan has no bands.
func (p *Plan) newCollector(k *kernel.Kernel) *collector {
	n := len(p.program.Bands)
	if n == 0 {
		return nil
	}
	return &collector{valuer: p.newValuer(k, 0), bands: make([]bandSums, n), waiting: make([][]float32, n)}
}

// collect takes what it needs of the lanes from..to of a block.
func (c *collector) collect(number uint64, sums []kernel.Row, losses *kernel.Row, from, to int) {
	bands, lowest := c.program.Bands, 0
	for lowest < len(bands)-1 && bands[lowest].skips(number) {
		lowest++
	}
	low, _ := edges(bands[lowest].From - 1)
	threshold := float32(low)
	for lane := from; lane < to; lane++ {
		if losses[lane] < threshold {
			continue
		}
		i := bandOf(bands, keyOf(losses[lane]))
		if i < 0 || bands[i].skips(number) {
			continue
		}
		waiting := c.waiting[i]
		for row := range sums {
			waiting = append(waiting, sums[row][lane])
		}
		if c.waiting[i] = waiting; len(waiting) == len(sums)*kernel.Lanes {
			c.flush(i)
		}
	}
}

func (b band) skips(block uint64) bool { return b.Every > 1 && block%b.Every != 0 }

// flush sums a band's waiting paths.
func (c *collector) flush(band int) {
	g, s, waiting := c.program, &c.bands[band], c.waiting[band]
	n := len(g.Filters)
	lanes := len(waiting) / n
	if lanes == 0 {
		return
	}
	for row := range n {
		for lane := range lanes {
			c.gains[row][lane] = waiting[lane*n+row]
		}
	}
	if s.paths == 0 {
		s.parts = make([]big.Int, g.parts())
	}
	s.paths, c.waiting[band] = s.paths+int64(lanes), waiting[:0]

	c.grow()
	for row := range g.grownRows() {
		c.add(&s.parts[row], c.gains[row][:lanes])
	}
	for first := 0; first < len(g.Curves); first += curvesAtOnce {
		rows := c.curves(c.curveTables, first, len(g.Curves))
		for i := range rows {
			c.add(&s.parts[g.grownRows()+first+i], rows[i][:lanes])
		}
	}
}

// add cuts each value to fixed point on its own, so that its neighbours cannot matter.
func (c *collector) add(sum *big.Int, values []float32) {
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

func (c *collector) addLarge(sum *big.Int, x float64) {
	if x-x != 0 {
		c.overflowed = true
		return
	}
	big.NewFloat(x).Int(&c.term)
	sum.Add(sum, &c.term)
}

// finish gives the sums of all that was collected, and whether they are finite.
func (c *collector) finish() ([]bandSums, bool) {
	for band := range c.bands {
		c.flush(band)
	}
	return c.bands, !c.overflowed
}
