package paths

import (
	"context"
	"iter"

	"github.com/montevar/montevar/internal/engine/kernel"
	"github.com/montevar/montevar/internal/engine/valuation"
)

// A Simulation is a process and the portfolio that is valued on its paths. Both are prepared.
type Simulation struct {
	Process   *Process
	Portfolio *valuation.Portfolio
	Horizon   int // in days
}

// A Block is the state of kernel.Lanes paths. It is not safe for concurrent use.
type Block struct {
	// Valuer has valued the paths at the horizon, after Simulate.
	Valuer *valuation.Valuer
	// Sums are each factor's returns, summed over the days up to the last valuation.
	Sums []kernel.Row
	// Clipped marks the paths on which a move was clipped.
	Clipped kernel.Flags
	// AfterDay, if set, is called at the close of each day, counted from 1.
	AfterDay func(day int)

	process     *Process
	horizon     int
	settlements []valuation.Settlement
	kernel      *kernel.Kernel
	shifter     Shifter // or nil
	// z is the day's scores, and then its innovations. A valuation may overwrite it.
	z, sigmas []kernel.Row
	// mixing is one row, which is free between draws. The draws that all the copula's blocks share follow it.
	mixing []kernel.Row
	work   []kernel.Row // for the product in integers
	// sums are the drivers' moves so far, and moves the last day's, if those are needed.
	// In a process with Combinations, the meanRows follow each. In any other, sums are Sums.
	sums, moves []kernel.Row
	returns     []kernel.Row   // if kept, each day's of every factor
	probed      []kernel.Row   // for LossAt: the factors' sums after the first day, and at a settlement
	term        [1]kernel.Term // memory to work in, which spares an allocation a day
}

// NewBlock makes a block that runs on the kernel. shifter is nil for plain paths.
func (s Simulation) NewBlock(k *kernel.Kernel, shifter Shifter) *Block {
	n := s.Process.Drivers()
	rows := kernel.NewRows(s.Process.Draws() + 1)
	b := &Block{process: s.Process, horizon: s.Horizon, settlements: s.Portfolio.Settlements, kernel: k, shifter: shifter, sigmas: rows[:n], mixing: rows[n:]}
	b.Valuer, b.Sums, b.z = s.Portfolio.NewValuer(k, n)
	b.sums = b.Sums
	if s.Process.Combinations != nil {
		b.sums = kernel.NewRows(n + meanRows)
	}
	if s.Process.Phis != nil {
		b.moves = kernel.NewRows(len(b.sums))
	}
	if shifter != nil {
		b.z = shifter.Draws()[:n]
	} else {
		b.work = kernel.NewRows(s.Process.copula.workRows)
	}
	return b
}

// KeepReturns makes Simulate fill the rows that it returns: every factor's return on the first day, then on the second, and so on.
func (b *Block) KeepReturns() []kernel.Row {
	b.returns, b.moves = kernel.NewRows(b.horizon*len(b.Sums)), kernel.NewRows(len(b.sums))
	return b.returns
}

// Simulate takes the block of that number to the horizon, and values the portfolio there.
func (b *Block) Simulate(ctx context.Context, number uint64) error {
	b.Clipped = kernel.Flags{}
	b.Valuer.Begin()
	due := b.settlements
	for day := range b.horizon {
		if err := ctx.Err(); err != nil {
			return err
		}
		b.simulateDay(kernel.Address{Key: b.process.Key, Block: number, Day: uint32(day)})
		if b.returns != nil {
			later := min(day, 1)
			b.combine(b.returns[day*len(b.Sums):][:len(b.Sums)], b.moves, 1-later, later)
		}
		if len(due) > 0 && due[0].Day == day+1 {
			b.settle(&due[0])
			due = due[1:]
		}
		if b.AfterDay != nil {
			b.AfterDay(day + 1)
		}
	}
	b.SumFactors(b.horizon)
	b.Valuer.Revalue(&b.Clipped)
	return nil
}

// settle pays out the contracts that expire on the day that the block has reached. It forms only the factors that those need.
func (b *Block) settle(s *valuation.Settlement) {
	if combinations := b.process.Combinations; combinations != nil {
		b.countDays(b.sums, 1, s.Day-1)
		for _, row := range s.Factors() {
			b.kernel.Combine(&b.Sums[row], b.sums, combinations[row])
		}
	}
	b.Valuer.Settle(s, b.Sums, &b.Clipped)
}

// SumFactors brings Sums up to the day that the block has reached.
func (b *Block) SumFactors(day int) {
	if b.process.Combinations != nil {
		b.combine(b.Sums, b.sums, 1, day-1)
	}
}

// combine turns the drivers' moves over some first and later days into the factors' returns.
func (b *Block) combine(factors, drivers []kernel.Row, firstDays, laterDays int) {
	if b.process.Combinations == nil {
		copy(factors, drivers)
		return
	}
	b.countDays(drivers, firstDays, laterDays)
	for row, terms := range b.process.Combinations {
		b.kernel.Combine(&factors[row], drivers, terms)
	}
}

// countDays fills the meanRows that follow the drivers'.
func (b *Block) countDays(drivers []kernel.Row, firstDays, laterDays int) {
	fill(&drivers[len(b.z)], float32(firstDays))
	fill(&drivers[len(b.z)+1], float32(laterDays))
}

func fill(row *kernel.Row, x float32) {
	for lane := range row {
		row[lane] = x
	}
}

// A Span is the lanes From up to To of one block.
type Span struct {
	Block    uint64
	From, To int
}

// Spans yields the blocks that hold count paths, from the one numbered first.
func Spans(first, count int64) iter.Seq[Span] {
	return func(yield func(Span) bool) {
		for start := first - first%kernel.Lanes; start < first+count; start += kernel.Lanes {
			if !yield(Span{uint64(start / kernel.Lanes), int(max(first-start, 0)), int(min(first+count-start, kernel.Lanes))}) {
				return
			}
		}
	}
}
