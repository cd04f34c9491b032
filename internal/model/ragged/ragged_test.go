package ragged

import (
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"

	"github.com/montevar/montevar/internal/model/correlation"
	"github.com/montevar/montevar/internal/num/stream"
)

const days, groups = 1000, 6

// grouped makes n series. Series i is in group i mod groups, whose members have a correlation of
// ±0.5, and ±0.25 with the others. Every fifth is inverted. With gaps, every seventh begins on day 800, and all have holidays.
func grouped(n int, gaps bool) []correlation.Series[int32] {
	random, series := stream.New(1, "grouped"), make([]correlation.Series[int32], n)
	for day := range int32(days) {
		var shared [1 + groups]float64
		for k := range shared {
			shared[k] = random.NormFloat64()
		}
		for i := range series {
			x := (shared[groups]+shared[i%groups])/2 + math.Sqrt(0.5)*random.NormFloat64()
			if !gaps || (i%7 != 0 || day >= 800) && random.Float64() > 0.02 {
				series[i].Days, series[i].Values = append(series[i].Days, day), append(series[i].Values, 3+signOf(i)*x)
			}
		}
	}
	return series
}

func signOf(i int) float64 { return math.Copysign(1, float64(i%5)-0.5) }

func TestDeflateWithoutGapsIsTheEigenvector(t *testing.T) {
	const n = 30
	series, columns := grouped(n, false), mat.NewDense(days, n, nil)
	for i, s := range series {
		columns.SetCol(i, s.Values)
	}
	var c mat.SymDense
	var eigen mat.EigenSym
	var vectors mat.Dense
	stat.CorrelationMatrix(&c, columns, nil)
	eigen.Factorize(&c, true)
	eigen.VectorsTo(&vectors)
	table, values := NewTable(t.Context(), series, true), eigen.Values(nil)
	first, vector := table.Deflate()
	second, _ := table.Deflate()
	if math.Abs(first/values[n-1]-1) > 1e-5 || math.Abs(floats.Dot(vector, mat.Col(nil, n-1, &vectors))) < 1-1e-5 || math.Abs(second/values[n-2]-1) > 0.05 {
		t.Errorf("the eigenvalues are %g and %g, want %v", first, second, values[n-2:])
	}
}

func TestLateSeriesKeepTheirLoadings(t *testing.T) {
	const n = 420
	table := NewTable(t.Context(), grouped(n, true), true)
	value, vector := table.Deflate()
	var late float64
	for i := 0; i < n; i += 7 {
		late += math.Abs(vector[i]) * math.Sqrt(value) / (n / 7)
	}
	// The mean of all series has the variance 1/4 + 1/24, and the same covariance with each. 200 days give that an error of 0.03.
	if want := math.Sqrt(0.25 + 0.25/groups); math.Abs(late-want) > 0.08 {
		t.Errorf("the late series' mean loading is %g, want %g", late, want)
	}
}

func TestClustersAreTheGroups(t *testing.T) {
	const n = 180
	table, signs := NewTable(t.Context(), grouped(n, true), true), make([]float64, n)
	for i := range signs {
		signs[i] = signOf(i)
	}
	for name, c := range map[string]struct {
		Linkage
		clusters int
	}{
		"by link":       {Linkage{Least: 0.35, Largest: n}, groups},
		"by size":       {Linkage{Largest: n / groups}, groups},
		"with signs":    {Linkage{Least: 0.35, Largest: n, Signs: signs}, groups},
		"wrong signs":   {Linkage{Least: 0.35, Largest: n, Signs: slices.Repeat([]float64{1}, n)}, 2 * groups},
		"all":           {Linkage{Least: 0.15, Largest: n}, 1},
		"kept together": {Linkage{Least: 0.9, Largest: n, Together: [][]int{{0, 6, 12}}}, n - 2},
	} {
		clusters, err := table.Clusters(t.Context(), c.Linkage)
		if err != nil || len(clusters) != c.clusters {
			t.Errorf("%s: %d clusters, want %d; %v", name, len(clusters), c.clusters, err)
		}
		for _, cluster := range clusters {
			members := cluster.Members()
			if len(members) != cluster.Size || c.clusters > 1 && slices.ContainsFunc(members, func(i int) bool { return i%groups != members[0]%groups }) {
				t.Errorf("%s: a cluster of %d is %v", name, cluster.Size, members)
			}
		}
	}
}

// The legs are opposed, so that the smaller one's links with the other two cancel.
func TestATriangleStaysTogether(t *testing.T) {
	series, random := grouped(60, false), stream.New(1, "triangle")
	for day := range days {
		first := random.NormFloat64()
		second := 0.3*random.NormFloat64() - 0.045*first
		series[0].Values[day], series[1].Values[day], series[2].Values[day] = first, second, first+second
	}
	for _, triangles := range []bool{false, true} {
		clusters, _ := NewTable(t.Context(), series, true).Clusters(t.Context(), Linkage{Least: 0.1, Largest: 20, Triangles: triangles})
		if got := slices.ContainsFunc(clusters, func(c *Cluster) bool { return slices.Equal(c.Members(), []int{0, 1, 2}) }); got != triangles {
			t.Errorf("with Triangles %t, it is together: %t", triangles, got)
		}
	}
}
