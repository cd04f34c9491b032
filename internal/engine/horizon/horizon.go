// Package horizon values the portfolio and its books on the days before the horizon, for
// the risk over shorter holding periods and for the drawdown.
package horizon

import (
	"fmt"
	"slices"

	"github.com/montevar/montevar/internal/diag"
	"github.com/montevar/montevar/internal/engine"
	"github.com/montevar/montevar/internal/engine/valuation"
	"github.com/montevar/montevar/internal/format"
)

// A Schedule says on which days the portfolio is valued.
type Schedule struct {
	Last     int   // the horizon
	Days     []int // other holding periods, in any order
	Drawdown bool  // whether each path's largest loss on any day is wanted
	Books    int   // those beside the whole portfolio
}

// Check refuses too many days, and a day that is not within the horizon.
func (s Schedule) Check() error {
	if len(s.Days) > engine.MaxHorizons {
		return fmt.Errorf("%d horizons beside the longest are too many; use at most %d", len(s.Days), engine.MaxHorizons)
	}
	for _, days := range s.Days {
		if days < 1 || days > s.Last {
			return fmt.Errorf("a horizon of %d days is out of range; use 1 to the longest, %d", days, s.Last)
		}
	}
	return nil
}

// WithBooks are the days before the horizon on which the books are valued too: all of Days, or the earliest that the limit allows.
func (s Schedule) WithBooks() (days, left []int) {
	days = Ascending(s.Days, s.Last)
	fitting := min(len(days), engine.MaxBookHorizons/max(s.Books, 1)) - 1
	return days[:fitting], days[fitting : len(days)-1]
}

// Warnings name the days on which the books are not valued.
func (s Schedule) Warnings() (warnings diag.Warnings) {
	if _, left := s.WithBooks(); len(left) > 0 {
		which := fmt.Sprintf("%d horizons, from %d to %d", len(left), left[0], left[len(left)-1])
		if len(left) == 1 {
			which = fmt.Sprint("the horizon of ", left[0])
		}
		warnings.Addf(diag.BooksLeftOut, "the %s books have no figures at %s, as the limit is %s books times horizons; "+
			"give those in a run of their own, or merge some books", format.Count(s.Books), which, format.Count(engine.MaxBookHorizons))
	}
	return warnings
}

// Ascending lists each of the days once.
func Ascending(days []int, more ...int) []int {
	return slices.Compact(slices.Sorted(slices.Values(slices.Concat(days, more))))
}

// A Stop is a day before the horizon whose losses are counted. Among a tally's interims, the whole
// portfolio's histogram is the one numbered First, and those of that many Books follow it.
type Stop struct{ Day, First, Books int }

// Stops are in order of day. The square-root-of-time rule needs the whole portfolio's first day, even if that is not asked for.
func (s Schedule) Stops() (stops []Stop) {
	if len(s.Days) == 0 {
		return nil
	}
	days, first := Ascending(s.Days, 1, s.Last), 0
	withBooks, _ := s.WithBooks()
	for _, day := range days[:len(days)-1] {
		stop := Stop{Day: day, First: first}
		if slices.Contains(withBooks, day) {
			stop.Books = s.Books
		}
		stops, first = append(stops, stop), first+1+stop.Books
	}
	return stops
}

// Valued says on which days the portfolio is valued.
func (s Schedule) Valued() valuation.Schedule {
	valued := valuation.Schedule{Horizon: s.Last, EveryDay: s.Drawdown}
	for _, stop := range s.Stops() {
		valued.EarlierDays = append(valued.EarlierDays, stop.Day)
	}
	return valued
}

// Interims counts a tally's histograms: those of the stops, and then one for the drawdown.
func (s Schedule) Interims() (n int) {
	for _, stop := range s.Stops() {
		n += 1 + stop.Books
	}
	if s.Drawdown {
		n++
	}
	return n
}
