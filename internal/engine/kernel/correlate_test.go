package kernel

import (
	"math"
	"slices"
	"testing"

	"github.com/montevar/montevar/internal/num/stream"
)

// eachTriangle visits matrices that leave each number of rows over from the panels, with odd and even columns.
// The shared draws come first.
func eachTriangle(visit func(shared int, lower [][]float32, draws []Row)) {
	random := stream.New(1, "correlate")
	for _, n := range []int{0, 1, 2, 5, 6, 7, 11, 12, 13, 50} {
		for _, shared := range []int{0, 1, 4, 7} {
			lower := make([][]float32, n)
			for i := range lower {
				for range shared + i + 1 {
					lower[i] = append(lower[i], float32(random.NormFloat64()/math.Sqrt(float64(shared+i+1))))
				}
			}
			visit(shared, lower, randomRows(random, shared+n, 1))
		}
	}
}

// checkProduct compares with the product in float64.
func checkProduct(t *testing.T, got []Row, lower [][]float32, draws []Row, tolerance func(row int) float64) {
	t.Helper()
	for r, row := range lower {
		for lane := range Lanes {
			want := 0.0
			for c, entry := range row {
				want += float64(entry) * float64(draws[c][lane])
			}
			if math.Abs(float64(got[r][lane])-want) > tolerance(r) {
				t.Fatalf("row %d of %d, with %d columns: got %g, want %g", r, len(lower), len(row), got[r][lane], want)
			}
		}
	}
}

func TestCorrelate(t *testing.T) {
	eachTriangle(func(shared int, lower [][]float32, draws []Row) {
		got := sameBits(t, func(k *Kernel) []Row {
			rows := slices.Clone(draws[shared:])
			k.Correlate(rows, draws[:shared], NewTriangle(shared, lower))
			return rows
		})
		checkProduct(t, got, lower, draws, func(int) float64 { return 2e-6 })
	})
}

func TestCorrelateQuantised(t *testing.T) {
	eachTriangle(func(shared int, lower [][]float32, draws []Row) {
		var precise []int32
		for row := 1; row < len(lower); row += 3 {
			precise = append(precise, int32(row))
		}
		q := NewQuantised(shared, lower, precise)
		got := sameBits(t, func(k *Kernel) []Row {
			rows, work := slices.Clone(draws[shared:]), randomRows(stream.New(1, "junk"), q.WorkRows(), 1)
			k.Share(work, draws[:shared])
			k.CorrelateQuantised(rows, work, &q)
			return rows
		})
		for r := range draws {
			for lane, x := range draws[r] {
				draws[r][lane] = float32(math.RoundToEven(float64(x)/DrawStep) * DrawStep)
			}
		}
		checkProduct(t, got, lower, draws, func(row int) float64 {
			if row%3 == 1 {
				return 1e-6
			}
			// Six standard deviations of a sum of uniform rounding errors, each times a normal draw.
			return 6 * float64(EntryStep(lower[row])) * math.Sqrt(float64(len(lower[row]))/12)
		})
	})
}

// The largest draws, all on the side of their weights, must not wrap a sum of 9.9 standard deviations around.
func TestQuantisedSumsReachTenStandardDeviations(t *testing.T) {
	const columns, draw = 100, 0.99
	q := NewQuantised(columns-1, [][]float32{slices.Repeat([]float32{0.1}, columns)}, nil)
	got := sameBits(t, func(k *Kernel) []Row {
		rows, work := NewRows(columns), NewRows(q.WorkRows())
		for r := range rows {
			rows[r][0], rows[r][1] = draw, -draw
		}
		rows[0][2], rows[0][3] = 6.23, -6.23
		k.Share(work, rows[1:])
		k.CorrelateQuantised(rows[:1], work, &q)
		return rows[:1]
	})
	for lane, want := range []float64{9.9, -9.9, 0.623, -0.623} {
		if math.Abs(float64(got[0][lane])/want-1) > 2e-4 {
			t.Errorf("got %g, want %g", got[0][lane], want)
		}
	}
}
