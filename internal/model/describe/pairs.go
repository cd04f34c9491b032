package describe

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/montevar/montevar/internal/data/civil"
	"github.com/montevar/montevar/internal/data/market"
	"github.com/montevar/montevar/internal/model/correlation"
	"github.com/montevar/montevar/internal/model/dist"
	"github.com/montevar/montevar/internal/num/cores"
	"github.com/montevar/montevar/internal/num/special"
)

// MostPairs is how many pairs are tested for joint normality. If there are more, the most and the least
// correlated are tested, half of each.
const MostPairs = 500

// Dependence describes the pairs of series.
type Dependence struct {
	// Correlation is Pearson's, of the returns that end on the same days, in the order of the
	// series. It is nil for a pair that shares under ten, or of which one does not vary.
	Correlation [][]*float64 `json:"correlation"`
	// Measured counts the pairs that have a correlation.
	Measured        int      `json:"pairs_measured"`
	MeanCorrelation *float64 `json:"mean_correlation,omitempty"`
	// Pairs are those tested, the most correlated first.
	Pairs []Pair `json:"pairs"`
}

// A Pair is two series on the days that they share. If they are jointly normal then, after
// whitening, the squared radius is χ² with 2 degrees of freedom and the angle is uniform.
type Pair struct {
	Names       [2]string `json:"names"`
	Days        int       `json:"days"`
	Correlation float64   `json:"correlation"`
	// Radius and Angle are Kolmogorov-Smirnov tests. Perfectly correlated series have none.
	Radius *Test `json:"radius,omitempty"`
	Angle  *Test `json:"angle,omitempty"`
}

func dependenceOf(ctx context.Context, series []Series) (d Dependence, err error) {
	if d.Correlation, err = correlations(ctx, series); err != nil {
		return d, err
	}
	type link struct {
		i, j int
		rho  float64
	}
	var links []link
	mean := 0.0
	for i, row := range d.Correlation {
		for j, rho := range row {
			if j > i && rho != nil {
				links, mean = append(links, link{i, j, *rho}), mean+*rho
			}
		}
	}
	d.Measured = len(links)
	if d.Measured > 0 {
		mean /= float64(d.Measured)
		d.MeanCorrelation = &mean
	}
	slices.SortFunc(links, func(a, b link) int { return cmp.Or(cmp.Compare(b.rho, a.rho), a.i-b.i, a.j-b.j) })
	if len(links) > MostPairs {
		links = slices.Delete(links, MostPairs/2, len(links)-MostPairs/2)
	}
	d.Pairs = make([]Pair, len(links))
	return d, cores.Each(ctx, len(links), func(k int) error {
		a, b := series[links[k].i], series[links[k].j]
		x, y := shared(a.Moves, b.Moves)
		p := Pair{Names: [2]string{a.Name, b.Name}, Days: len(x), Correlation: links[k].rho}
		p.Radius, p.Angle = jointNormality(x, y, p.Correlation)
		d.Pairs[k] = p
		return nil
	})
}

func correlations(ctx context.Context, series []Series) ([][]*float64, error) {
	matrix := make([][]*float64, len(series))
	var places []int // of the series that vary
	var tracks []correlation.Series[civil.Date]
	for i, s := range series {
		matrix[i] = make([]*float64, len(series))
		if z, _, _ := standardise(s.Moves.Values); len(z) >= fewest {
			places, tracks = append(places, i), append(tracks, correlation.Series[civil.Date]{Days: s.Moves.Dates, Values: z})
		}
	}
	if tracks == nil {
		return matrix, nil
	}
	e, err := correlation.Align(ctx, tracks).Sample(ctx)
	if err != nil {
		return nil, err
	}
	// The estimate has stand-ins for the pairs with few days, and 0 for those that it cannot measure.
	for _, pair := range e.Sparse {
		e.Matrix[pair[0]][pair[1]] = 0
	}
	for a, i := range places {
		for b := a; b < len(places); b++ {
			j, rho, ok := places[b], &e.Matrix[a][b], true
			if *rho == 0 {
				x, y := shared(series[i].Moves, series[j].Moves)
				*rho, ok = pearson(x, y)
				ok = ok && len(x) >= fewest
			}
			if ok {
				matrix[i][j], matrix[j][i] = rho, rho
			}
		}
	}
	return matrix, nil
}

// shared gives the returns that end on the same days.
func shared(a, b market.Returns) (x, y []float64) {
	for i, j := 0, 0; i < len(a.Dates) && j < len(b.Dates); {
		switch {
		case a.Dates[i] < b.Dates[j]:
			i++
		case a.Dates[i] > b.Dates[j]:
			j++
		default:
			x, y = append(x, a.Values[i]), append(y, b.Values[j])
			i, j = i+1, j+1
		}
	}
	return x, y
}

// jointNormality whitens along the principal axes, (x ± y)/√(2 ± 2ρ), so that the order of the two does not matter.
func jointNormality(x, y []float64, rho float64) (radius, angle *Test) {
	const perfect = 1 - 1e-9
	x, _, _ = standardise(x)
	y, _, _ = standardise(y)
	if x == nil || y == nil || math.Abs(rho) > perfect {
		return nil, nil
	}
	radii, angles := make([]float64, len(x)), make([]float64, len(x))
	for i := range x {
		u, v := (x[i]+y[i])/math.Sqrt(2+2*rho), (x[i]-y[i])/math.Sqrt(2-2*rho)
		radii[i], angles[i] = -math.Expm1(-(u*u+v*v)/2), 0.5+math.Atan2(v, u)/(2*math.Pi)
	}
	return uniformity(radii), uniformity(angles)
}

// uniformity tests whether u is uniform between 0 and 1, which is whether Φ⁻¹(u) is normal.
func uniformity(u []float64) *Test {
	for i, p := range u {
		u[i] = special.NormalQuantile(min(max(p, 1e-15), 1-1e-15))
	}
	test := Test(dist.KolmogorovSmirnov(dist.Normal{}, u))
	return &test
}
