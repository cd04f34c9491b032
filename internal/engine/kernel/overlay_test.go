package kernel

import (
	"reflect"
	"runtime"
	"slices"
	"testing"

	"github.com/montevar/montevar/internal/num/stream"
)

// inherited names the operations that k has from the portable kernel.
func inherited(k *Kernel) (names []string) {
	own, base := reflect.ValueOf(*k), reflect.ValueOf(portable)
	for i := range own.NumField() {
		if f := own.Field(i); f.Kind() == reflect.Func && f.Pointer() == base.Field(i).Pointer() {
			names = append(names, own.Type().Field(i).Name)
		}
	}
	return names
}

// everyOperation takes a block through one day and its valuation.
func everyOperation(k *Kernel) []Row {
	rows, clipped := NewRows(10), new(Flags)
	z, sums, sigmas, growth, scratch, loss := rows[0:2], rows[2:4], rows[4:6], rows[6:8], &rows[8], &rows[9]
	table := NewTable(randomPieces(stream.New(1, "overlay"), 9, 2))
	recursion := Recursion{MaxMove: 1, Omega: 1e-4, Rise: 0.1, Fall: -0.1, Beta: 0.9, Sigma: 0.01}

	k.Normals(z, Address{Key: 1})
	k.Resample(z[:1], scratch, []float32{-1, 0.5, 2}, Address{Key: 2})
	lower := [][]float32{{1}, {0.6, 0.8}}
	k.CorrelateQuantised(z, sums, new(NewQuantised(0, lower, []int32{1})))
	k.Correlate(z, nil, NewTriangle(0, lower))
	k.Scale(z[1:], &z[0])
	k.Lookup(z, []Table{table, table})
	k.Advance(sums, sigmas, z, []Recursion{recursion, recursion}, clipped, true)
	k.Grow(growth, sums, []Exponent{{{0, 1}}, {{1, -1}}}, clipped)
	k.Combine(loss, growth, []Term{{0, -2}, {1, 3}})
	k.AddOptions(loss, rows, []Option{{Move: Term{2, 1}, Growth: 6, Vol: Term{7, 0.1}, Width: 0.1, Side: 1, Asset: 1, Strike: 1}})
	k.StepToPar(&z[0], ParRows{&z[1], &growth[0], &sigmas[0], &sigmas[1]}, &Par{Discount: 1, Slope: 1, MaxStep: 1, Low: -9, High: 9})
	return rows
}

func TestAPartialInstructionSetInheritsTheRest(t *testing.T) {
	fastest, calls := available[0], 0
	partial := overlay("partial", func(k *Kernel) {
		k.lookup = fastest.lookup
		k.correlate = func(rows, shared []Row, packed []float32) {
			calls++
			fastest.correlate(rows, shared, packed)
		}
	})
	want := everyOperation(&portable)
	if calls > 0 || portable.Name != "portable" {
		t.Fatal("the overlay changed the portable kernel")
	}
	for r, got := range everyOperation(partial) {
		if *got.words() != *want[r].words() {
			t.Errorf("row %d differs from the portable kernel's", r)
		}
	}
	if names := inherited(partial); calls != 1 || slices.Contains(names, "correlate") || !slices.Contains(names, "advance") {
		t.Errorf("its own operation ran %d times, and it inherits %v", calls, names)
	}
}

// A missing override would give the right bits, a hundred times more slowly.
func TestX86OverridesEveryOperation(t *testing.T) {
	if runtime.GOARCH != "amd64" {
		t.Skip("not x86")
	}
	for _, k := range native() {
		if names := inherited(k); names != nil {
			t.Errorf("%s runs %v in portable Go", k.Name, names)
		}
	}
}
