package scenario

import (
	"math"
	"slices"

	"github.com/montevar/montevar/internal/data/civil"
	"github.com/montevar/montevar/internal/data/market"
)

// longestCarry is the most calendar days that a close is carried forward. After that the price counts as missing.
const longestCarry = 10

// shortestWeek is the fewest calendar days between two closes of a weekly series.
const shortestWeek = 5

// A series is a column of the price files. It changes by differences if it is absolute and by log returns otherwise.
type series struct {
	*market.Series
	absolute bool
}

// A history is every series in the files, the portfolio's first.
type history struct {
	series   []series
	calendar []civil.Date // the days on which any is quoted
	crashes  map[civil.Date]*crash
	estimator
}

func newHistory(all []series) *history {
	quoted := make([]*market.Series, len(all))
	for i, s := range all {
		quoted[i] = s.Series
	}
	return &history{series: all, calendar: market.QuoteDays(quoted), crashes: map[civil.Date]*crash{}, estimator: newEstimator()}
}

// lastUpTo is the index of the last date on or before a day, or −1.
func lastUpTo(dates []civil.Date, day civil.Date) int {
	after, _ := slices.BinarySearch(dates, day+1)
	return after - 1
}

// closeFor is the index of the last close on or before a day, or −1 if there is none that is recent.
func (s series) closeFor(day civil.Date) int {
	i := lastUpTo(s.Dates, day)
	if i >= 0 && day-s.Dates[i] > longestCarry {
		return -1
	}
	return i
}

// gapAfter tells whether a day lies in a long gap of the series, or outside it, rather than on a quote or a holiday. i is the last close up to the day.
func (s series) gapAfter(i int, day civil.Date) bool {
	return i < 0 || s.Dates[i] < day && (i+1 == len(s.Dates) || s.Dates[i+1]-s.Dates[i] > longestCarry+1)
}

// seldomAfter tells whether a close lies among those of a weekly or slower series.
func (s series) seldomAfter(i int) bool {
	return i > 0 && i+1 < len(s.Dates) && min(s.Dates[i]-s.Dates[i-1], s.Dates[i+1]-s.Dates[i]) >= shortestWeek
}

// seldom tells whether the series is weekly or slower on the whole.
func (s series) seldom() bool {
	last := len(s.Dates) - 1
	return last > 1 && int(s.Dates[last]-s.Dates[0]) >= shortestWeek*last
}

// misses tells whether the series has no close for a day, other than for a holiday.
func (s series) misses(day civil.Date) bool {
	i := lastUpTo(s.Dates, day)
	return s.gapAfter(i, day) || s.seldomAfter(i) && period{s.Dates[i], day}.weekdays() > 0
}

func (s series) unbroken() bool {
	for i := range len(s.Dates) - 1 {
		if s.gapAfter(i, s.Dates[i]+1) || !s.absolute && s.Closes[i] <= 0 {
			return false
		}
	}
	return true
}

// life runs from the first close to the last.
func (s series) life() period { return period{s.Dates[0], s.Dates[len(s.Dates)-1]} }

// change is the log return, or the difference, between two days. It is NaN where there is no history.
func (s series) change(from, to civil.Date) float64 {
	return s.between(s.closeFor(from), s.closeFor(to))
}

// between is the change from one close to another, of which −1 is none.
func (s series) between(i, j int) float64 {
	switch {
	case i < 0 || j < 0:
		return math.NaN()
	case s.absolute:
		return s.Closes[j] - s.Closes[i]
	case min(s.Closes[i], s.Closes[j]) <= 0:
		return math.NaN()
	}
	return math.Log(s.Closes[j] / s.Closes[i])
}

// changes are those over steps of so many days, the last of which ends on the last day.
// A close is not carried into a gap, where it would pass for a calm market.
func (s series) changes(days []civil.Date, step int) []float64 {
	changes := make([]float64, 0, len(days)/step+1)
	last, previous := -1, -1
	for t := max(len(days)-1, 0) % step; t < len(days); t += step {
		for last+1 < len(s.Dates) && s.Dates[last+1] <= days[t] {
			last++
		}
		current := last
		if s.gapAfter(last, days[t]) {
			current = -1
		}
		if t >= step {
			changes = append(changes, s.between(previous, current))
		}
		previous = current
	}
	return changes
}

// check refuses a price without a logarithm among the closes that two days use, and those between.
func (s series) check(from, to civil.Date) error {
	for i, last := max(0, lastUpTo(s.Dates, from)), lastUpTo(s.Dates, to); i <= last; i++ {
		if !s.absolute && s.Closes[i] <= 0 {
			_, err := s.Returns(market.Window{AsOf: s.Dates[i], Size: 1}) // it knows the file and the line
			return err
		}
	}
	return nil
}

func indices(n int) []int {
	all := make([]int, n)
	for i := range all {
		all[i] = i
	}
	return all
}
