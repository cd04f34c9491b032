package ragged

import (
	"container/heap"
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/montevar/montevar/internal/model/correlation"
)

// A Cluster is one row, or the two clusters that it joins.
type Cluster struct {
	Size   int
	Halves []*Cluster
	row    int // if it has no halves
}

// Members lists the cluster's rows in ascending order.
func (c *Cluster) Members() (rows []int) {
	for open := []*Cluster{c}; len(open) > 0; open = open[1:] {
		if open = append(open, open[0].Halves...); open[0].Halves == nil {
			rows = append(rows, open[0].row)
		}
	}
	slices.Sort(rows)
	return rows
}

// A Linkage says which clusters may join. Their link is the mean correlation between their members.
type Linkage struct {
	Least   float64 // link
	Largest int     // cluster
	// Errors is how many standard errors are taken off each link. Weak links of few days then wait for the clusters to form.
	Errors float64
	// Signs, if not nil, multiply the rows. Otherwise the sign of a link does not count.
	Signs []float64
	// Together are sets of rows that begin as one cluster. None has a row of another.
	Together [][]int
	// Triangles keeps three rows together if two of them nearly span the third.
	Triangles bool
}

// Clusters joins the two clusters with the highest link, again and again. This is average linkage, but each cluster
// is tried only with its [nearest] ones, and those of its halves. The only error is the context's.
func (t *Table) Clusters(ctx context.Context, l Linkage) (done []*Cluster, err error) {
	a := agglomeration{Linkage: l, groups: make([]group, t.Rows())}
	for i := range a.groups {
		a.groups[i] = t.newGroup(i, l.Signs)
	}
	for _, rows := range l.Together {
		for _, i := range rows[1:] {
			a.join(rows[0], i)
		}
	}
	for first := true; slices.ContainsFunc(a.groups, func(g group) bool { return g.fresh }); first = false {
		edges, err := a.nearest(ctx)
		if err == nil && first && l.Triangles {
			err = a.joinTriangles(ctx, edges)
		}
		if err != nil {
			return nil, err
		}
		a.follow(edges)
	}
	for _, g := range a.groups {
		if g.Cluster != nil {
			done = append(done, g.Cluster)
		}
	}
	return done, nil
}

// An agglomeration keeps each cluster in the place of one of its rows.
type agglomeration struct {
	Linkage
	groups []group
}

// period is the days over which a group totals what scales its links.
const period = 16

// A group is a cluster with the sums over its members. Once it has joined another, it has only that one's place.
type group struct {
	*Cluster
	joined          int
	sum             []float64 // by day; a single row's is the table's own
	sign            float64   // of sum
	squares, counts []float64 // by period
	fresh           bool      // whether its nearest ones are yet to be found
}

func (t *Table) newGroup(i int, signs []float64) group {
	periods := (t.Days + period - 1) / period
	g := group{Cluster: &Cluster{Size: 1, row: i}, sum: t.Row(i), sign: 1, squares: make([]float64, periods), counts: make([]float64, periods), fresh: true}
	if signs != nil {
		g.sign = math.Copysign(1, signs[i])
	}
	share := func(day int) float64 { return 1 / float64(min(period, t.Days-day/period*period)) }
	for day, x := range g.sum {
		g.squares[day/period] += x * x
	}
	for p := range g.counts {
		g.counts[p] = 1
	}
	for _, day := range t.Gaps[i] {
		g.counts[day/period] = max(g.counts[day/period]-share(int(day)), 0)
	}
	return g
}

// link is Σxy/√(Σx²·Σy²) over all pairs of the groups' members, on the days that each pair shares. It is 0 if those are too few.
func (g *group) link(h *group) float64 {
	scale := math.Sqrt(floats.Dot(g.squares, h.counts) * floats.Dot(g.counts, h.squares))
	if g.shared(h) < correlation.MinShared || !(scale > 0) {
		return 0
	}
	return g.sign * h.sign * floats.Dot(g.sum, h.sum) / scale
}

// shared adds up the days of all pairs of the groups' members.
func (g *group) shared(h *group) float64 { return period * floats.Dot(g.counts, h.counts) }

// join puts the group at j into that at i.
func (a *agglomeration) join(i, j int) {
	g, h := &a.groups[i], &a.groups[j]
	sign := g.sign * h.sign
	if a.Signs == nil {
		sign = math.Copysign(1, floats.Dot(g.sum, h.sum))
	}
	if g.Size == 1 {
		g.sum = slices.Clone(g.sum)
	}
	floats.AddScaled(g.sum, sign, h.sum)
	floats.Add(g.squares, h.squares)
	floats.Add(g.counts, h.counts)
	g.Cluster, g.fresh = &Cluster{Size: g.Size + h.Size, Halves: []*Cluster{g.Cluster, h.Cluster}}, true
	*h = group{joined: i}
}

// find is the place of the group that holds the one that was at i.
func (a *agglomeration) find(i int) int {
	for a.groups[i].Cluster == nil {
		i = a.groups[i].joined
	}
	return i
}

// An edge is the link between the groups at two places, when their sizes added up to size.
type edge struct {
	link       float64
	i, j, size int
}

func (a *agglomeration) newEdge(i, j int) edge {
	g, h := &a.groups[i], &a.groups[j]
	e := edge{g.link(h), i, j, g.Size + h.Size}
	if a.Signs == nil {
		e.link = math.Abs(e.link)
	}
	e.link -= a.Errors / math.Sqrt(1+g.shared(h))
	return e
}

// follow joins groups along the edges, the highest link first. A joined group's link is between those
// of its halves, so an edge whose groups have grown is measured again only once it is the highest.
func (a *agglomeration) follow(open edges) {
	measured := map[[2]int]int{} // the size at which each pair last was
	for heap.Init(&open); len(open) > 0 && open[0].link > a.Least; {
		e := heap.Pop(&open).(edge)
		i, j := a.find(e.i), a.find(e.j)
		if a.groups[i].Size < a.groups[j].Size || a.groups[i].Size == a.groups[j].Size && j < i {
			i, j = j, i // The larger keeps its place, and so find takes few steps.
		}
		switch size := a.groups[i].Size + a.groups[j].Size; {
		case i == j || size > a.Largest:
		case size == e.size:
			a.join(i, j)
		case measured[[2]int{i, j}] != size:
			measured[[2]int{i, j}] = size
			heap.Push(&open, a.newEdge(i, j))
		}
	}
}

// edges are a heap with the highest link on top.
type edges []edge

func (e edges) Len() int           { return len(e) }
func (e edges) Less(i, j int) bool { return e[i].link > e[j].link }
func (e edges) Swap(i, j int)      { e[i], e[j] = e[j], e[i] }
func (e *edges) Push(x any)        { *e = append(*e, x.(edge)) }

func (e *edges) Pop() any {
	last := (*e)[len(*e)-1]
	*e = (*e)[:len(*e)-1]
	return last
}
