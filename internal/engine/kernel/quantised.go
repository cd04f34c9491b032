package kernel

import "math"

// The triangular product in 16-bit integers, two of which fill a lane. It is up to twice as fast
// as in float32, and its sums are exact, so their order cannot change a bit.

const (
	// DrawStep is what a normal draw is rounded to. An int16 then holds ±8.
	DrawStep = 1.0 / 4096
	// widestSum is how many of its standard deviations a row's sum may reach before it
	// wraps around an int32. The chance of that is 2e-23.
	widestSum = 10
)

// A Quantised is a [Triangle] whose entries are rounded to whole steps, of about 2e-5 of their row's length.
// The precise rows have a second set of entries for what that leaves, and are as exact as float32.
type Quantised struct {
	size, shared        int
	precise             []int32
	entries, remainders []uint32 // as packPanels lays them out
}

// NewQuantised takes a matrix as [NewTriangle] does, and the numbers of its precise rows in ascending order.
func NewQuantised(shared int, lower [][]float32, precise []int32) Quantised {
	requireTriangle(shared, lower)
	rows, remainders := make([]quantisedRow, len(lower)), make([]quantisedRow, len(precise))
	for i, row := range lower {
		rows[i] = quantise(row)
	}
	for k, i := range precise {
		require(HasRow(i, len(lower)) && (k == 0 || i > precise[k-1]), "the precise rows are missing or out of order")
		left := make([]float32, len(lower[i]))
		for column, x := range lower[i] { // The product is exact in float64, so fusing cannot change it.
			left[column] = float32(float64(x) - float64(rows[i].steps[column])*float64(rows[i].step))
		}
		remainders[k] = quantise(left)
	}
	return Quantised{len(lower), shared, precise, packPanels(shared, rows), packPanels(shared, remainders)}
}

// A quantisedRow is steps times step.
type quantisedRow struct {
	steps []int16
	step  float32
}

// EntryStep is what the entries of a row are rounded to: the least step at which neither an entry nor the row's sum overflows.
func EntryStep(row []float32) float32 {
	const least = 1e-20 // for a row of zeros
	var largest, squares float64
	for _, x := range row {
		largest, squares = max(largest, math.Abs(float64(x))), squares+float64(x)*float64(x)
	}
	return float32(max(largest/math.MaxInt16, widestSum*math.Sqrt(squares)/DrawStep/math.MaxInt32, least))
}

func quantise(row []float32) quantisedRow {
	q := quantisedRow{make([]int16, len(row)), EntryStep(row)}
	for column, x := range row {
		q.steps[column] = int16(math.RoundToEven(float64(x) / float64(q.step)))
	}
	return q
}

// pairsOf counts the rows that n rows fill as integers.
func pairsOf(n int) int { return (n + 1) / 2 }

// packPanels lays out rows of ascending length in the order that multiply reads them. Each panel has the
// number of its pairs of columns, then each pair's entries in each row, and then what 1 in each row's sum stands for.
func packPanels(shared int, rows []quantisedRow) (packed []uint32) {
	for top, end := range panels(len(rows)) {
		height, pairs := end-top, pairsOf(shared)+pairsOf(len(rows[end-1].steps)-shared)
		packed = append(packed, uint32(pairs))
		start := len(packed)
		packed = append(packed, make([]uint32, height*pairs)...)
		for r, row := range rows[top:end] {
			for column, steps := range row.steps {
				if column >= shared {
					column += shared % 2 // The triangle's own columns begin a pair.
				}
				packed[start+column/2*height+r] |= uint32(uint16(steps)) << (column % 2 * 16)
			}
			packed = append(packed, math.Float32bits(row.step*DrawStep))
		}
	}
	return packed
}

// WorkRows counts the rows that CorrelateQuantised needs to work in.
func (q *Quantised) WorkRows() int { return pairsOf(q.shared) + pairsOf(q.size) + len(q.precise) }

// Share puts the shared draws at the start of work, for any number of calls of CorrelateQuantised.
func (k *Kernel) Share(work, shared []Row) {
	require(len(work) >= pairsOf(len(shared)), "there are too few rows to work in")
	k.pair(work, shared)
}

// CorrelateQuantised is Correlate for standard normal draws. work is as Share left it, if the matrix has shared columns.
func (k *Kernel) CorrelateQuantised(rows, work []Row, q *Quantised) {
	require(len(rows) == q.size && len(work) >= q.WorkRows(), "the matrix does not fit the rows")
	k.pair(work[pairsOf(q.shared):], rows)
	k.multiply(rows, work, q.entries)
	remainders := work[q.WorkRows()-len(q.precise) : q.WorkRows()]
	k.multiply(remainders, work, q.remainders)
	for i, row := range q.precise {
		for lane, x := range &remainders[i] {
			rows[row][lane] += x
		}
	}
}

// pair rounds two rows at a time to DrawStep, and puts the first in the low half of each lane of dst.
func pair(dst, rows []Row) {
	const rounder = 3 << 22 * DrawStep // adding it leaves the steps in the low bits
	clear(dst[:pairsOf(len(rows))])
	for r := range rows {
		words := dst[r/2].words()
		for lane, x := range &rows[r] {
			words[lane] |= math.Float32bits(x+rounder) & 0xffff << (r % 2 * 16)
		}
	}
}

func multiply(dst, pairs []Row, packed []uint32) {
	low, high := func(word uint32) int32 { return int32(int16(word)) }, func(word uint32) int32 { return int32(word) >> 16 }
	for top, end := range panels(len(dst)) {
		var sums [panelRows][Lanes]int32
		columns := pairs[:packed[0]]
		packed = packed[1:]
		for column := range columns {
			for r, entries := range packed[:end-top] {
				sum, a, b := &sums[r], low(entries), high(entries)
				for lane, draws := range columns[column].words() {
					sum[lane] += a*low(draws) + b*high(draws)
				}
			}
			packed = packed[end-top:]
		}
		for r, unit := range packed[:end-top] {
			for lane, sum := range &sums[r] {
				dst[top+r][lane] = float32(sum) * math.Float32frombits(unit)
			}
		}
		packed = packed[end-top:]
	}
}
