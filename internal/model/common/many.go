package common

import (
	"context"
	"math"

	"github.com/montevar/montevar/internal/model/ragged"
	"github.com/montevar/montevar/internal/num/indices"
)

// Above mostInMatrix series the search is the same, but works on a table of their returns in place of their correlation matrix.

// mostInMatrix is the most series whose correlation matrix is formed, unless [Options.FullMatrix] is set.
const mostInMatrix = 300

func (s *search) many(members []int) bool { return len(members) > mostInMatrix && !s.fullMatrix }

// tabulate is correlate without the matrix.
func tabulate(ctx context.Context, series []Series, members []int) (t *ragged.Table, sds []float64) {
	dated, sds := clipped(ctx, series, members)
	return ragged.NewTable(ctx, dated, true), sds
}

// withinMany is within for many members. It hands a cluster that is small enough back to that.
func (s *search) withinMany(ctx context.Context, members []int, loadings []float64, depth int) error {
	table, sds := tabulate(ctx, s.series, members)
	open, err := table.Clusters(ctx, ragged.Linkage{Least: leastLink, Largest: math.MaxInt, Signs: loadings})
	for ; err == nil && len(open) > 0; open = open[1:] {
		some := open[0].Members()
		group, own := indices.Pick(members, some), indices.Pick(sds, some)
		switch {
		case len(group) == 1:
		case !s.many(group) && loadings == nil:
			err = s.within(ctx, group, nil, depth)
		case !s.many(group):
			err = s.within(ctx, group, indices.Pick(loadings, some), depth)
		default:
			vector := s.dominant(table.Select(some).Deflate, group, loadings)
			if vector == nil {
				open = append(open, parts(open[0])...)
				continue
			}
			vector = s.unstandardised(group, vector, own)
			err = s.take(ctx, newFactor(s.series, group, table.Select(some).Loadings(vector), vector, own), depth)
		}
	}
	return err
}

// parts splits a cluster until it has lost a tenth of its members. Often one half is a single series, and the other fares as the whole did.
func parts(c *ragged.Cluster) (all []*ragged.Cluster) {
	for most := c.Size * 9 / 10; c.Size > most; {
		small, large := c.Halves[0], c.Halves[1]
		if small.Size > large.Size {
			small, large = large, small
		}
		all, c = append(all, small), large
	}
	return append(all, c)
}

// leadingOfMany is findLeading for many members.
func (s *search) leadingOfMany(ctx context.Context, members []int, count int) error {
	table, sds := tabulate(ctx, s.series, members)
	left := table.Select(indices.All(len(members)))
	for len(s.factors) < count && ctx.Err() == nil {
		_, vector := left.Deflate()
		s.factors = append(s.factors, newFactor(s.series, members, table.Loadings(vector), vector, sds))
	}
	return ctx.Err()
}

// alike splits members into sets that are small enough for a matrix, each of series that are related.
func (s *search) alike(ctx context.Context, members []int) (sets [][]int, err error) {
	if !s.many(members) {
		return [][]int{members}, nil
	}
	table, _ := tabulate(ctx, s.series, members)
	clusters, err := table.Clusters(ctx, ragged.Linkage{Largest: mostInMatrix, Triangles: true})
	for _, c := range clusters {
		sets = append(sets, indices.Pick(members, c.Members()))
	}
	return sets, err
}
