package paths

import (
	"encoding/binary"
	"errors"
	"iter"
	"sort"
	"sync"

	"github.com/montevar/montevar/internal/engine"
	"github.com/montevar/montevar/internal/engine/codec"
	"github.com/montevar/montevar/internal/engine/kernel"
)

// dependence is a copula.Draw in the kernel's terms. It has either blocks or history.
type dependence struct {
	shared  int            // the normal draws that all blocks weigh
	blocks  []linked       // in the order of their drivers
	mixing  []kernel.Piece // from a normal draw to the multiplier of all scores; may be empty
	history []float32      // the scores of past days, driver after driver

	// Laid out by prepare.
	mixingTable []kernel.Table // none, or one
	hasGaps     bool           // whether history lacks a score
	workRows    int            // that the quantised blocks need
}

// linked is one block of the copula: neighbouring drivers, whose scores weigh the shared draws and their own.
type linked struct {
	lower [][]float32 // each row has the shared columns, and then ends at the diagonal
	// quantised says that the product is in 16-bit integers, with twice the digits in the precise rows.
	quantised bool
	precise   []int32

	// Laid out by prepare.
	first    int // of its drivers
	integers kernel.Quantised
	triangle func() kernel.Triangle
}

// newLinked chooses the fastest product that is exact enough.
func newLinked(shared int, lower [][]float64) (l linked) {
	for _, row := range lower {
		l.lower = append(l.lower, flatten([][]float64{row}))
	}
	l.precise, l.quantised = preciseRows(shared, lower, l.lower)
	return l
}

func flatten(rows [][]float64) []float32 {
	size := 0
	for _, row := range rows {
		size += len(row)
	}
	flat := make([]float32, 0, size)
	for _, row := range rows {
		for _, x := range row {
			flat = append(flat, float32(x))
		}
	}
	return flat
}

// append writes each block's rows, and then 0 if it is not quantised, or else 1 more than the number of precise rows, and those.
func (d *dependence) append(data []byte) []byte {
	data = binary.AppendUvarint(binary.AppendUvarint(data, uint64(d.shared)), uint64(len(d.blocks)))
	for _, l := range d.blocks {
		data = binary.AppendUvarint(data, uint64(len(l.lower)))
		for _, row := range l.lower {
			data = codec.AppendFloats(data, row)
		}
		if !l.quantised {
			data = append(data, 0)
			continue
		}
		data = binary.AppendUvarint(data, uint64(1+len(l.precise)))
		for _, row := range l.precise {
			data = binary.AppendUvarint(data, uint64(row))
		}
	}
	data = codec.AppendPieces(data, d.mixing)
	return codec.AppendFloats(data, d.history)
}

func (d *dependence) read(r *codec.Reader) {
	count := func() int64 { return r.Number(int64(min(r.Left(), maxDrivers))) }
	d.shared = int(count())
	for range count() {
		var l linked
		for range count() {
			l.lower = append(l.lower, r.Floats())
		}
		precise := count() - 1
		for range precise {
			l.precise = append(l.precise, int32(r.Number(maxDrivers)))
		}
		l.quantised = precise >= 0
		d.blocks = append(d.blocks, l)
	}
	d.mixing, d.history = r.Pieces(), r.Floats()
}

// maxDrivers allows for a common factor beside each series.
const maxDrivers = 2 * engine.MaxFactors

var errMisfit = errors.New("the copula does not fit the factors")

func (d *dependence) prepare(drivers int) error {
	rows := 0
	for i := range d.blocks {
		l := &d.blocks[i]
		if err := l.prepare(d.shared); err != nil {
			return err
		}
		l.first, rows = rows, rows+len(l.lower)
		if l.quantised {
			d.workRows = max(d.workRows, l.integers.WorkRows())
		}
	}
	correlated := rows == drivers && len(d.history) == 0
	resampled := rows == 0 && d.shared == 0 && len(d.history) >= drivers
	switch {
	case !correlated && !resampled:
		return errMisfit
	case !kernel.FinitePieces(d.mixing):
		return errors.New("the copula is not finite")
	}
	d.hasGaps = !kernel.Finite(d.history...)
	if len(d.mixing) > 0 {
		d.mixingTable = []kernel.Table{kernel.NewTable(d.mixing)}
	}
	return nil
}

func (l *linked) prepare(shared int) error {
	if len(l.lower) == 0 {
		return errMisfit
	}
	for i, row := range l.lower {
		if len(row) != shared+i+1 || !kernel.Finite(row...) {
			return errors.New("a row of the copula has the wrong length, or is not finite")
		}
	}
	for i, row := range l.precise {
		if !kernel.HasRow(row, len(l.lower)) || i > 0 && row <= l.precise[i-1] {
			return errMisfit
		}
	}
	lower := l.lower
	l.triangle = sync.OnceValue(func() kernel.Triangle { return kernel.NewTriangle(shared, lower) })
	if l.quantised {
		l.integers = kernel.NewQuantised(shared, lower, l.precise)
	}
	return nil
}

// productTime is roughly how many nanoseconds the blocks' products take on one path.
func (d *dependence) productTime() (total float64) {
	const inFloats, inIntegers = 0.01, 0.005 // for an entry
	for _, l := range d.blocks {
		perRow := float64(d.shared) + float64(len(l.lower)+1)/2
		if l.quantised {
			total += inIntegers * perRow * float64(len(l.lower)+len(l.precise))
		} else {
			total += inFloats * perRow * float64(len(l.lower))
		}
	}
	return total
}

// Shiftable tells whether the scores are a function of independent normal draws, which a [Shifter] needs.
func (p *Process) Shiftable() bool { return len(p.copula.history) == 0 }

// Loadings yields the weights in a driver's score, each with the number of its draw among the [Process.Draws].
func (p *Process) Loadings(driver int) iter.Seq2[int, float32] {
	return func(yield func(int, float32) bool) { p.copula.loadings(driver, p.Drivers(), yield) }
}

func (d *dependence) loadings(driver, drivers int, yield func(int, float32) bool) {
	l := &d.blocks[sort.Search(len(d.blocks), func(i int) bool { return d.blocks[i].first > driver })-1]
	for column, weight := range l.lower[driver-l.first] {
		draw := l.first + column - d.shared
		if column < d.shared {
			draw = drivers + column
		}
		if !yield(draw, weight) {
			return
		}
	}
}

// Mixing is the table from the mixing draw to the multiplier of all scores, or nil if the copula has none.
func (p *Process) Mixing() *kernel.Table {
	if p.copula.mixingTable == nil {
		return nil
	}
	return &p.copula.mixingTable[0]
}
