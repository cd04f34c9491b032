package common

import (
	"math"
	"reflect"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"pgregory.net/rapid"

	"github.com/montevar/montevar/internal/data/civil"
	"github.com/montevar/montevar/internal/num/stream"
)

const days = 2000

// noise is independent of that of any other name or number.
func noise(name string, number int) []float64 {
	random, values := stream.New(uint64(number), name), make([]float64, days)
	for t := range values {
		values[t] = random.NormFloat64()
	}
	return values
}

// mix is the series whose returns are the weighted sum of some others.
func mix(weights []float64, parts ...[]float64) (s Series) {
	for t := range days {
		value := 0.0
		for k, part := range parts {
			value += weights[k] * part[t]
		}
		s.add(civil.Date(t), civil.Date(t+1), value)
	}
	return s
}

// market has n series with a correlation of 0.5.
func market(name string, n int) (series []Series) {
	for i := range n {
		series = append(series, mix([]float64{0.01, 0.01}, noise(name, 0), noise(name, i+1)))
	}
	return series
}

func find(t *testing.T, series []Series, count int) Structure {
	s, _, err := Find(t.Context(), series, Options{Count: count})
	if err != nil {
		t.Fatal(err)
	}
	return s
}

func groupsOf(s Structure) (groups [][]int) {
	for _, f := range s.Factors {
		groups = append(groups, f.Members)
	}
	slices.SortStableFunc(groups, slices.Compare)
	return groups
}

// Residuals in proportion to the loadings leave the principal component unbiased. A loading's relative standard error is then under 1/√days.
func TestLoadingsAreRecovered(t *testing.T) {
	want := []float64{0.5, 1.5, -1, 0.8, 1.2, 1}
	var series []Series
	for i, b := range want {
		series = append(series, mix([]float64{0.01 * b, 0.007 * b}, noise("market", 0), noise("own", i)))
	}
	for _, count := range []int{Auto, 1} {
		s := find(t, series, count)
		if len(s.Factors) != 1 || s.Spans != nil {
			t.Fatalf("got %+v", s)
		}
		for i, b := range s.Factors[0].Loadings {
			if math.Abs(b/want[i]-1) > 4/math.Sqrt(days) {
				t.Errorf("loading %d is %g, want %g", i, b, want[i])
			}
		}
	}
}

func TestGroupsOfAMixedBookAreFound(t *testing.T) {
	stocks := market("stocks", 12)
	twin := mix([]float64{1, 0.002}, stocks[3].Values, noise("twin", 0))
	inverse := mix([]float64{-2, 0.002}, stocks[5].Values, noise("inverse", 0))
	var bonds []Series // They follow the stocks a little.
	for i := range 6 {
		bonds = append(bonds, mix([]float64{0.004, -0.002, 0.001}, noise("rates", 0), noise("stocks", 0), noise("tenor", i)))
	}
	s := find(t, slices.Concat(stocks, []Series{twin, inverse}, bonds, market("alone", 1), market("apart", 1)), Auto)
	want := [][]int{{0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13}, {3, 12}, {5, 13}, {14, 15, 16, 17, 18, 19}}
	if got := groupsOf(s); !reflect.DeepEqual(got, want) || len(s.Outermost()) != 2 {
		t.Errorf("the groups are %v, of which %v are outermost", got, s.Outermost())
	}
}

func TestUnrelatedSeriesHaveNoStructure(t *testing.T) {
	var series []Series
	for i := range 150 { // more than their days
		s := mix([]float64{1}, noise("own", i))
		series = append(series, Series{Starts: s.Starts[:120], Dates: s.Dates[:120], Values: s.Values[:120]})
	}
	if s := find(t, series, Auto); s.Factors != nil || s.Spans != nil {
		t.Errorf("got %+v", s)
	}
}

func TestASumIsSpannedByItsTerms(t *testing.T) {
	stocks := market("stocks", 5)
	for _, rounding := range []float64{0, 1e-4} {
		index := mix([]float64{0.25, 0.25, 0.5, rounding}, stocks[0].Values, stocks[2].Values, stocks[3].Values, noise("rounding", 0))
		for place, legs := range map[int][]int{0: {1, 3, 4}, 5: {0, 2, 3}} {
			spans := find(t, slices.Insert(slices.Clone(stocks), place, index), Auto).Spans
			if len(spans) != 1 || spans[0].Series != place || spans[0].Exact != (rounding == 0) || !slices.Equal(spans[0].Legs, legs) ||
				!floats.EqualApprox(spans[0].Loadings, []float64{0.25, 0.25, 0.5}, 1e-9+4*rounding/0.01/math.Sqrt(days)) {
				t.Errorf("with the index at %d and a rounding of %g, got %+v", place, rounding, spans)
			}
		}
	}
}

// holidays joins the returns of some days to the next.
func holidays(s Series, closed func(t int) bool) (open Series) {
	start, move := s.Starts[0], 0.0
	for t, day := range s.Dates {
		move += s.Values[t]
		if !closed(t) {
			open.add(start, day, move)
			start, move = day, 0
		}
	}
	return open
}

func TestSplittingLosesNoMoveAndLooksAtNoLaterDay(t *testing.T) {
	const n, length = 5, 60
	whole := market("stocks", n)
	s := find(t, whole, 2)
	rapid.Check(t, func(t *rapid.T) {
		series, earlier := make([]Series, n), make([]Series, n)
		eve := civil.Date(rapid.IntRange(2, length).Draw(t, "eve"))
		for i := range series {
			closed := rapid.SliceOfN(rapid.IntRange(1, length-2), 0, 5).Draw(t, "holidays")
			series[i] = holidays(whole[i], func(t int) bool { return t >= length || slices.Contains(closed, t) })
			earlier[i] = until(series[i], eve)
		}
		factors, residuals := s.Split(t.Context(), series)
		for i, own := range series {
			sum := floats.Sum(residuals[i].Values)
			for k, f := range s.Factors {
				sum += f.Loadings[i] * floats.Sum(factors[k].Values)
			}
			if want := floats.Sum(own.Values); math.Abs(sum-want) > 1e-12 {
				t.Fatalf("the parts of series %d add up to %g, want %g", i, sum, want)
			}
		}
		factorsThen, residualsThen := s.Split(t.Context(), earlier)
		for k, now := range slices.Concat(factors, residuals) {
			if then := slices.Concat(factorsThen, residualsThen)[k]; !slices.Equal(until(now, eve).Values, then.Values) {
				t.Fatalf("later days change part %d", k)
			}
		}
	})
}

func until(s Series, day civil.Date) Series {
	n, _ := slices.BinarySearch(s.Dates, day+1)
	return Series{Starts: s.Starts[:n], Dates: s.Dates[:n], Values: s.Values[:n]}
}

// Twins on two calendars have no residual, on whichever days they are compared.
func TestAHolidayLeavesNoResidual(t *testing.T) {
	moves := mix([]float64{0.01}, noise("twins", 0))
	series := []Series{holidays(moves, func(t int) bool { return t%20 == 3 }), holidays(moves, func(t int) bool { return t%30 == 7 })}
	_, residuals := Structure{Factors: []Factor{{Members: []int{0, 1}, Weights: []float64{0.5, 0.5}, Loadings: []float64{1, 1}, Scales: []float64{0.01, 0.01}}}}.Split(t.Context(), series)
	for _, r := range residuals {
		if len(r.Values) != days-100-67 || floats.Norm(r.Values, math.Inf(1)) > 1e-15 {
			t.Errorf("%d residuals reach %g", len(r.Values), floats.Norm(r.Values, math.Inf(1)))
		}
	}
}

// The z of 40 series have a standard deviation of 0.7 or 1.2, in spells of 200 days, and so a variance of 0.965.
func TestALevelFollowsWhatResidualsShare(t *testing.T) {
	var steady, spells []Series
	for i := range 40 {
		z := noise("z", i)
		steady = append(steady, mix([]float64{1}, z))
		for t := range z {
			z[t] *= []float64{0.7, 1.2}[t/200%2]
		}
		spells = append(spells, mix([]float64{1}, z))
	}
	tolerance := 4 * math.Sqrt(0.06/1.94/2/40) // of the root of an EWMA of 40 squares a day
	if got := NewLevel(steady).Multiple(); math.Abs(got-1) > tolerance/4 {
		t.Errorf("steady z give the multiple %g", got)
	}
	l := NewLevel(spells)
	if got := l.Multiple(); math.Abs(got/(1.2/math.Sqrt(0.965))-1) > tolerance {
		t.Errorf("the last spell gives the multiple %g", got)
	}
	for range 200 {
		l.Advance([]float64{0.7, math.NaN(), -0.7})
	}
	if got := l.Multiple(); math.Abs(got/(0.7/math.Sqrt(0.965))-1) > tolerance {
		t.Errorf("a calm spell gives the multiple %g", got)
	}
}

// The euro's rate is the most volatile of the three over the window, and by far the least in its last days.
func TestACalmSeriesIsNotSpannedByTwoInTurmoil(t *testing.T) {
	euro, pound := noise("euro", 0), noise("pound", 0)
	for t := days - 5; t < days; t++ {
		pound[t] *= 10
	}
	dollarEuro, poundEuro, poundDollar := mix([]float64{0.008}, euro), mix([]float64{0.003, 0.004}, pound, euro), mix([]float64{0.003, -0.004}, pound, euro)
	for place, series := range [][]Series{{dollarEuro, poundEuro, poundDollar}, {poundDollar, dollarEuro, poundEuro}, {poundEuro, poundDollar, dollarEuro}} {
		if spans := find(t, series, Auto).Spans; len(spans) != 1 || spans[0].Series == place {
			t.Errorf("with the calm rate at %d, got %+v", place, spans)
		}
	}
}

// Two markets of 330 and 40 series, a pair of twins in the first, and a series that two others span.
func TestManySeriesHaveTheStructureThatTheirMatrixShows(t *testing.T) {
	series := slices.Concat(market("large", 330), market("small", 40))
	series[7] = mix([]float64{1, 0.002}, series[6].Values, noise("twin", 0))
	series = append(series, mix([]float64{1, -1}, series[368].Values, series[369].Values))
	for _, count := range []int{Auto, 2} {
		got, residuals, err := Find(t.Context(), series, Options{Count: count})
		want, _, _ := Find(t.Context(), series, Options{Count: count, FullMatrix: true})
		if err != nil || len(got.Spans) != 1 || !slices.EqualFunc(groupsOf(got), groupsOf(want), slices.Equal) {
			t.Fatalf("got the groups %v and %d spans, want %v; %v", groupsOf(got), len(got.Spans), groupsOf(want), err)
		}
		for _, f := range got.Factors {
			same := func(g Factor) bool {
				return slices.Equal(f.Members, g.Members) && floats.EqualApprox(f.Loadings, g.Loadings, 0.02)
			}
			if !slices.ContainsFunc(want.Factors, same) {
				t.Errorf("a factor of %d series has other loadings than the matrix gives", len(f.Members))
			}
		}
		if _, split := got.Split(t.Context(), series); !reflect.DeepEqual(residuals, split) {
			t.Error("the residuals are not those of a split")
		}
	}
}

// The elder's loading on the market doubles when its twin lists.
func TestALateTwinFollowsItsElder(t *testing.T) {
	const listed = days * 3 / 4
	series := market("stocks", 20)
	floats.AddScaled(series[3].Values[listed:], 0.01, noise("stocks", 0)[listed:])
	twin := mix([]float64{-2, 0.002}, series[3].Values, noise("twin", 0))
	series = append(series, Series{Starts: twin.Starts[listed:], Dates: twin.Dates[listed:], Values: twin.Values[listed:]})
	s := find(t, series, Auto)
	// The slope's standard error is 0.002/(0.022·√250).
	if len(s.Spans) != 1 || s.Spans[0].Series != 20 || s.Spans[0].Legs[0] != 3 || math.Abs(s.Spans[0].Loadings[0]+2) > 0.025 || s.Spans[0].Exact {
		t.Errorf("the spans are %+v", s.Spans)
	}
}
