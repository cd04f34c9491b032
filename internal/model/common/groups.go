package common

import (
	"context"
	"math"
	"slices"

	"github.com/montevar/montevar/internal/model/correlation"
	"github.com/montevar/montevar/internal/num/indices"
)

// What makes a cluster of m series a group, which gets a factor. Its first two eigenvalues
// are λ₁ and λ₂, and ρ = (λ₁ − 1)/(m − 1) is in effect its mean correlation.
const (
	// leastLink is the lowest mean correlation between the cluster's halves.
	leastLink = 0.15
	// The factor's signal-to-noise ratio, m·ρ/(1 − ρ), must reach leastSignal. Among
	// residuals it must reach leastLaterSignal, as their copula already links them.
	leastSignal, leastLaterSignal = 1.5, 4
	// mostSecond is the most that λ₂ may exceed noise by, as a share of λ₁ − 1. Beyond it the cluster is two groups.
	mostSecond = 0.25
	// deepest is how many factors a series may load on: enough for a market, a sector, an industry and twins.
	deepest = 4
)

// within gives a factor to each group among some members. loadings are theirs on the factor that they last lost, if any.
func (s *search) within(ctx context.Context, members []int, loadings []float64, depth int) error {
	if s.many(members) {
		return s.withinMany(ctx, members, loadings, depth)
	}
	c, sds, err := correlate(ctx, s.series, members)
	if err != nil {
		return err
	}
	for open := clusters(links(c, loadings), leastLink); len(open) > 0; open = open[1:] {
		some := open[0].members
		group, own, left := indices.Pick(members, some), indices.Pick(sds, some), correlation.Submatrix(c, some)
		vector := s.dominant(func() (float64, []float64) { return correlation.Deflate(left) }, group, loadings)
		if vector == nil {
			open = append(open, open[0].halves...)
			continue
		}
		vector = s.unstandardised(group, vector, own)
		if err := s.take(ctx, newFactor(s.series, group, times(correlation.Submatrix(c, some), vector), vector, own), depth); err != nil {
			return err
		}
	}
	return ctx.Err()
}

// take keeps a factor, and searches what it leaves of its members.
func (s *search) take(ctx context.Context, f Factor, depth int) error {
	f.takeOut(ctx, s.series)
	s.factors = append(s.factors, f)
	if len(f.Members) > 2 && depth < deepest { // A pair's residuals mirror each other.
		return s.within(ctx, f.Members, f.Loadings, depth+1)
	}
	return nil
}

// links say how alike each pair is. A series may be quoted either way round, so at first the sign of a correlation does not count.
// Residuals add up to zero, which makes them opposed; they are alike only if they move together the way that their loadings do.
func links(c [][]float64, loadings []float64) [][]float64 {
	link := make([][]float64, len(c))
	for i, row := range c {
		link[i] = make([]float64, len(c))
		for j, r := range row {
			link[i][j] = math.Abs(r)
			if loadings != nil {
				link[i][j] = r * math.Copysign(1, loadings[i]*loadings[j])
			}
		}
	}
	return link
}

// dominant is the leading eigenvector of a cluster's correlations, if the cluster is a group, and else nil.
// deflate gives one eigenvalue and eigenvector after another. loadings are not nil among residuals.
func (s *search) dominant(deflate func() (float64, []float64), members []int, loadings []float64) []float64 {
	m, days, signal := float64(len(members)), 1, leastSignal
	if loadings != nil {
		signal = leastLaterSignal
	}
	if m < 2 {
		return nil
	}
	first, vector := deflate()
	if rho := (first - 1) / (m - 1); m*rho < signal*(1-rho) {
		return nil
	}
	for _, i := range members {
		days = max(days, len(s.series[i].Values))
	}
	root := 1 + math.Sqrt(m/float64(days)) // Its square is the largest eigenvalue of unrelated series (Marchenko and Pastur, 1967).
	if second, _ := deflate(); second-root*root > mostSecond*(first-1) {
		return nil
	}
	return vector
}

// unstandardised turns weights of standardised returns into weights of the returns themselves, since books hold money, not units
// of risk. No price counts for more than twice the median one, or under half. An absolute series has its own unit, and stays standardised.
func (s *search) unstandardised(members []int, vector, sds []float64) []float64 {
	var ofPrices []float64
	for k, i := range members {
		if !s.series[i].Absolute {
			ofPrices = append(ofPrices, sds[k])
		}
	}
	slices.Sort(ofPrices)
	for k, i := range members {
		if n := len(ofPrices); !s.series[i].Absolute {
			vector[k] *= max(0.5, min(2*sds[k]/(ofPrices[(n-1)/2]+ofPrices[n/2]), 2))
		}
	}
	return vector
}
