package common

import (
	"math"
	"slices"

	"github.com/montevar/montevar/internal/model/vol"
	"github.com/montevar/montevar/internal/num/indices"
)

// mostSquare caps a z², so that one series' news does not count as all the group's.
const mostSquare = 9

// A Level is the volatility that a group's residuals have in common (Herskovic, Kelly, Lustig and Van Nieuwerburgh 2016,
// Journal of Financial Economics 119), as far as their own volatility models miss it. Each of those sees one noisy
// series; together the residuals show a change far sooner.
//
// It is the EWMA of the day's mean z² over the group, relative to the window's.
type Level struct {
	usual, recent float64
	// slope is how much of the level's distance from 1 the next day bore out, over the window. It is 0 if the models miss nothing.
	slope float64
}

// NewLevel follows a window, in which each of some series has a z on its own days.
func NewLevel(z []Series) *Level {
	days := calendar(z, indices.All(len(z)))
	squares, counts := make([]float64, len(days)), make([]float64, len(days))
	for _, s := range z {
		t, _ := slices.BinarySearch(days, s.Dates[0])
		for k, day := range s.Dates {
			for days[t] < day {
				t++
			}
			squares[t], counts[t] = squares[t]+min(s.Values[k]*s.Values[k], mostSquare), counts[t]+1
		}
	}
	l := &Level{recent: 1}
	for t := range squares {
		squares[t] /= counts[t]
		l.usual += squares[t] / float64(len(days))
	}
	var products, scatter float64
	for t := 0; t < len(days) && l.usual > 0; t++ {
		products, scatter = products+(l.recent-1)*(squares[t]/l.usual-1), scatter+(l.recent-1)*(l.recent-1)
		l.add(squares[t])
	}
	if scatter > 0 {
		l.slope = max(0, min(products/scatter, 1))
	}
	return l
}

func (l *Level) add(meanSquare float64) {
	l.recent = vol.DefaultLambda*l.recent + (1-vol.DefaultLambda)*meanSquare/l.usual
}

// Advance takes in one more day's z, which is NaN for a series that has none.
func (l *Level) Advance(z []float64) {
	var sum, count float64
	for _, v := range z {
		if !math.IsNaN(v) {
			sum, count = sum+min(v*v, mostSquare), count+1
		}
	}
	if count > 0 && l.usual > 0 {
		l.add(sum / count)
	}
}

// Multiple is that of each residual's σ on the next day.
func (l *Level) Multiple() float64 { return math.Sqrt(1 + l.slope*(l.recent-1)) }
