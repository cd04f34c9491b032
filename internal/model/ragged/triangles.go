package ragged

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/montevar/montevar/internal/num/cores"
)

// joinTriangles joins each three rows of which two nearly span the third, as two exchange rates do their cross rate.
// Average linkage would miss the third, whose links with the others cancel. Two sides of any triangle have a correlation
// of at least ½ in size, so it looks for the row that is most like what each such neighbour leaves of a row.
func (a *agglomeration) joinTriangles(ctx context.Context, near edges) error {
	const leastLink, spanned = 0.5, 0.9
	var pairs edges // each single row's closest
	for _, e := range near {
		switch last := len(pairs) - 1; {
		case e.size > 2 || e.link < leastLink-a.Errors/math.Sqrt(1+a.groups[e.i].shared(&a.groups[e.j])):
		case last < 0 || pairs[last].i != e.i:
			pairs = append(pairs, e)
		case e.link > pairs[last].link:
			pairs[last] = e
		}
	}
	if pairs == nil {
		return nil
	}
	sketches, thirds := make([]sketch, len(a.groups)), slices.Repeat([]int{-1}, len(pairs))
	cores.All(ctx, len(sketches), func(i int) { sketches[i] = a.groups[i].sketch() })
	err := cores.Each(ctx, len(pairs), func(p int) error {
		e := pairs[p]
		neighbour := a.groups[e.j].sum
		left := group{sum: Remainder(a.groups[e.i].sum, neighbour), sign: 1}
		third, best, own := -1, 0.0, left.sketch()
		for k, s := range sketches {
			if len(s) > 0 && k != e.i && k != e.j {
				if agreement := math.Abs(own.agreement(s)); agreement > best {
					third, best = k, agreement
				}
			}
		}
		if third >= 0 && squaredCosine(a.groups[third].sum, left.sum)+squaredCosine(a.groups[third].sum, neighbour) >= spanned {
			thirds[p] = third
		}
		return nil
	})
	for p, third := range thirds {
		if third < 0 {
			continue
		}
		for _, other := range []int{pairs[p].j, third} {
			if i, j := a.find(pairs[p].i), a.find(other); i != j && a.groups[i].Size+a.groups[j].Size <= a.Largest {
				a.join(i, j)
			}
		}
	}
	return err
}

// Remainder is what x leaves of y, on the days when neither is 0.
func Remainder(y, x []float64) []float64 {
	var xy, xx float64
	for day := range y {
		if y[day] != 0 {
			xy, xx = xy+x[day]*y[day], xx+x[day]*x[day]
		}
	}
	left := make([]float64, len(y))
	for day := range y {
		if y[day] != 0 && x[day] != 0 {
			left[day] = y[day] - xy/xx*x[day]
		}
	}
	return left
}

func squaredCosine(x, y []float64) float64 {
	xy := floats.Dot(x, y)
	return xy * xy / (floats.Dot(x, x) * floats.Dot(y, y))
}
