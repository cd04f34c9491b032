package kernel

import (
	"slices"
	"testing"

	"github.com/montevar/montevar/internal/num/stream"
)

// BenchmarkOperations times each operation for one factor on one path.
func BenchmarkOperations(b *testing.B) {
	const n, many = 50, 500
	random := stream.New(1, "benchmark")
	tables := func(pieces, degree int) (t []Table) {
		for range n {
			t = append(t, NewTable(randomPieces(random, pieces, degree)))
		}
		return t
	}
	identity := func(size int) (lower [][]float32) {
		for i := range size {
			lower = append(lower, append(make([]float32, i), 1))
		}
		return lower
	}
	fewIntegers, manyIntegers, pairs := NewQuantised(0, identity(n), nil), NewQuantised(0, identity(many), nil), NewRows(many)
	small, large, lower, wide := tables(SmallTable, Degree), tables(1000, 0), NewTriangle(0, identity(n)), NewTriangle(0, identity(many))
	recursions := slices.Repeat([]Recursion{{MaxMove: 1, Omega: 1e-4, Rise: 0.1, Fall: -0.1, Beta: 0.9, Sigma: 0.01}}, n)
	squared := slices.Repeat([]Recursion{{MaxMove: 1, Omega: 1e-6, Rise: 0.1, Fall: -0.1, Beta: 0.9, Sigma: 0.01, Squared: true}}, n)
	z, rows, clipped := randomRows(random, many, 1), NewRows(3*n), new(Flags)
	work, sums, sigmas, exponents := rows[:n], rows[n:2*n], rows[2*n:], make([]Exponent, n)
	market, options := optionMarket(random, 0.1), slices.Repeat([]Option{newOption(1, 0.05, 0.2)}, n)

	for _, k := range available {
		run := func(name string, factors int, operation func()) {
			b.Run(k.Name+"/"+name, func(b *testing.B) {
				for b.Loop() {
					operation()
				}
				b.ReportMetric(float64(b.Elapsed())/float64(b.N*factors*Lanes), "ns/value")
			})
		}
		run("philox", n, func() { k.philox(work, [2]uint32{}, [4]uint32{}) })
		var a Address
		run("normals", n, func() { a.Block++; k.Normals(work, a) })
		run("correlate50", n, func() { k.Correlate(z[:n], nil, lower) })
		run("correlate500", many, func() { k.Correlate(z, nil, wide) })
		run("quantised50", n, func() { k.CorrelateQuantised(z[:n], pairs, &fewIntegers) })
		run("quantised500", many, func() { k.CorrelateQuantised(z, pairs, &manyIntegers) })
		run("lookup", n, func() { copy(work, z); k.Lookup(work, small) })
		run("lookupLarge", n, func() { copy(work, z); k.Lookup(work, large) })
		run("advance", n, func() { k.Advance(sums, sigmas, z[:n], recursions, clipped, true) })
		run("advanceSquared", n, func() { k.Advance(sums, sigmas, z[:n], squared, clipped, true) })
		run("grow", n, func() { k.Grow(work, z, exponents, clipped) })
		run("options", n, func() { k.AddOptions(&work[0], market, options) })
	}
}
