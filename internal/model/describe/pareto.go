package describe

import (
	"math"
	"slices"
	"sync"

	"github.com/montevar/montevar/internal/data/civil"
	"github.com/montevar/montevar/internal/data/market"
	"github.com/montevar/montevar/internal/model/dist"
)

// returnPeriods are a month, a quarter, and 1, 5, 10 and 25 years, in months.
var returnPeriods = []int{1, 3, 12, 60, 120, 300}

// StepsIn counts a calendar's whole steps in some months.
func StepsIn(months int, calendar civil.Calendar) int { return months * calendar.StepsInYear() / 12 }

// A ParetoTail is P(X > x) = (Theta/x)^Alpha, fitted to the largest tenth of the
// standardised simple returns of one sign.
type ParetoTail struct {
	// Count is the returns of that sign, and Largest those that were fitted.
	Count           int           `json:"count"`
	Largest         int           `json:"largest"`
	Alpha           float64       `json:"alpha"`
	AlphaSE         float64       `json:"alpha_se"`
	Theta           float64       `json:"theta"`
	ThetaSE         float64       `json:"theta_se"`
	AndersonDarling Test          `json:"anderson_darling"`
	ReturnLevels    []ReturnLevel `json:"return_levels"`

	// Standardised are the values fitted, the largest first, and Moves their sizes as simple returns.
	Standardised, Moves []float64 `json:"-"`
}

// A ReturnLevel is exceeded once in so many days on average, counting the days of either sign.
type ReturnLevel struct {
	Days         int     `json:"days"`
	Standardised float64 `json:"standardised"`
	// Move is the size of the simple return, or of the difference.
	Move float64 `json:"move"`
}

// paretoTails fits the losses and the gains.
func paretoTails(r market.Returns, calendar civil.Calendar, nulls *paretoNulls) (losses, gains *ParetoTail) {
	simple := slices.Sorted(slices.Values(r.Values))
	if !r.Absolute {
		for i, v := range simple {
			simple[i] = math.Expm1(v)
		}
	}
	z, mean, sd := standardise(simple)
	tail := func(sign, largestPossible float64) *ParetoTail {
		x := slices.DeleteFunc(largestFirst(z, sign), func(v float64) bool { return v <= 0 })
		n, k := len(x), len(x)/10
		fitted, err := dist.FitPareto(x, k)
		if err != nil {
			return nil
		}
		t := &ParetoTail{
			Count: n, Largest: k, Alpha: fitted.Alpha, AlphaSE: fitted.StdErr.Alpha, Theta: fitted.Theta, ThetaSE: fitted.StdErr.Theta,
			AndersonDarling: Test(nulls.of(n, k).Test(fitted)), ReturnLevels: []ReturnLevel{},
			Standardised: x[:k], Moves: largestFirst(simple, sign)[:k],
		}
		for _, months := range returnPeriods {
			days := StepsIn(months, calendar)
			// p is one day in so many, as a share of the days of one sign. The fit holds only in the tail
			// that it was made on, and is not extrapolated past ten times the history.
			p := float64(len(z)) / float64(days*n)
			level := fitted.Exceeded(p)
			if move := sign*mean + sd*level; days*k >= len(z) && days <= 10*len(z) && move < largestPossible {
				t.ReturnLevels = append(t.ReturnLevels, ReturnLevel{days, level, move})
			}
		}
		return t
	}
	if r.Absolute {
		return tail(-1, math.MaxFloat64), tail(1, math.MaxFloat64)
	}
	return tail(-1, 1), tail(1, math.MaxFloat64)
}

// paretoNulls simulates the null distribution of A² once for each size of fit.
type paretoNulls struct {
	seed   uint64
	bySize sync.Map // [2]int{n, k} to func() dist.ParetoNull
}

// of gives the null distribution for the k largest of n. Beyond 100 values it depends on k/n alone, to
// well within the error of its simulation, so a longer tail uses that of 100.
func (p *paretoNulls) of(n, k int) dist.ParetoNull {
	const settled = 100
	if k > settled {
		n, k = (n*settled+k/2)/k, settled
	}
	null, _ := p.bySize.LoadOrStore([2]int{n, k}, sync.OnceValue(func() dist.ParetoNull { return dist.NewParetoNull(n, k, p.seed) }))
	return null.(func() dist.ParetoNull)()
}
