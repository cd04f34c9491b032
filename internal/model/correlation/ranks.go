package correlation

import (
	"cmp"
	"context"
	"slices"

	"github.com/montevar/montevar/internal/num/cores"
	"github.com/montevar/montevar/internal/num/special"
)

// Ranks returns rank/(n+1) for each of n finite values. Ties share their mid-rank.
func Ranks(values []float64) []float64 {
	ranks := make([]float64, len(values))
	order := ascending(values)
	for first := 0; first < len(order); {
		end := first + 1
		for end < len(order) && values[order[end]] == values[order[first]] {
			end++
		}
		for _, i := range order[first:end] {
			ranks[i] = float64(first+1+end) / 2 / float64(len(values)+1)
		}
		first = end
	}
	return ranks
}

// ascending lists the values' indices, the least value's first.
func ascending(values []float64) []int32 {
	order := make([]int32, len(values))
	for i := range order {
		order[i] = int32(i)
	}
	slices.SortFunc(order, func(a, b int32) int { return cmp.Compare(values[a], values[b]) })
	return order
}

// Scores aligns the series' normal scores, Φ⁻¹ of their [Ranks]. The only error is the context's.
func Scores[Day ~int32](ctx context.Context, series []Series[Day]) (*Panel, error) {
	scores := make([]Series[Day], len(series))
	err := cores.Each(ctx, len(series), func(i int) error {
		values := Ranks(series[i].Values)
		for k, rank := range values {
			values[k] = special.NormalQuantile(rank)
		}
		scores[i] = Series[Day]{series[i].Days, values}
		return nil
	})
	if err != nil {
		return nil, err
	}
	return Align(ctx, scores), nil
}
