package vol

import (
	"fmt"
	"math"
	"testing"

	"github.com/montevar/montevar/internal/num/optimize"
	"github.com/montevar/montevar/internal/num/stream"
)

// Jobs differ in their kind, likelihood, length and number of windows, so that lanes are idle, wait, and pass a request by.
// A wild day makes the product of the variances underflow, and a stale stretch makes fits fall back.
func TestLanesChangeNoBit(t *testing.T) {
	type job struct {
		Options
		window, fits int
		spoil        func(returns []float64)
	}
	jobs := []job{
		{Options{Kind: "gjr"}, 1000, 30, nil},
		{Options{Kind: "garch"}, 1000, 10, func(r []float64) { r[1003] = 3 }},
		{Options{Kind: "gjr"}, 250, 40, func(r []float64) { clear(r[200:280]) }},
		{Options{Kind: "ewma"}, 1000, 5, nil},
		{Options{Kind: "gjr", QuasiLikelihood: "t"}, 300, 3, nil},
		{Options{Kind: "tgarch"}, 300, 3, nil},
		{Options{Kind: "constant"}, 2, 3, nil},
		{Options{Kind: "gjr"}, 1000, 20, nil},
	}
	run := func(number int, lane *Lane) (printed []string) {
		j, random, variance := jobs[number], stream.New(uint64(number), "lanes"), 1e-4
		returns := make([]float64, j.window+j.fits)
		for i := range returns {
			returns[i] = math.Sqrt(variance) * random.NormFloat64()
			variance = 2e-6 + 0.1*returns[i]*returns[i] + 0.88*variance
		}
		if j.spoil != nil {
			j.spoil(returns)
		}
		fitter, err := NewFitter(j.Options)
		if err != nil {
			t.Fatal(err)
		}
		fitter.UseLane(lane)
		var last Fitted
		for day := range j.fits {
			last, err = fitter.Refit(returns[day:][:j.window], last)
			printed = append(printed, fmt.Sprintf("%#v %v", last, err))
		}
		return printed
	}
	got, next, lanes := make([][]string, len(jobs)), 0, 0
	Together(func(lane *Lane) {
		for lanes++; next < len(jobs); {
			number := next
			next++
			got[number] = run(number, lane)
		}
	})
	if hasLanes && lanes != Lanes {
		t.Errorf("%d lanes ran", lanes)
	}
	for number := range jobs {
		for day, want := range run(number, nil) {
			if got[number][day] != want {
				t.Fatalf("job %d, window %d: in a lane\n%.400s\nand alone\n%.400s", number, day, got[number][day], want)
			}
		}
	}
}

// BenchmarkLanes times one evaluation of 1,000 days, alone and beside three others.
func BenchmarkLanes(b *testing.B) {
	random, o := stream.New(1, "lanes"), objective{squared: true, likelihood: &likelihoods[0]}
	for range 1000 {
		o.returns = append(o.returns, random.NormFloat64())
	}
	x := optimize.Vector{omega: 0.02, alpha: 0.03, gamma: 0.1, beta: 0.9}
	b.Run("alone", func(b *testing.B) {
		for b.Loop() {
			o.Evaluate(&optimize.Point{X: x})
		}
	})
	b.Run("together", func(b *testing.B) {
		left := b.N
		Together(func(lane *Lane) {
			own := o
			for own.lane = lane; left > 0; left-- {
				own.Evaluate(&optimize.Point{X: x})
			}
		})
	})
}
