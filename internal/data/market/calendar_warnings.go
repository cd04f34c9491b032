package market

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/montevar/montevar/internal/data/civil"
	"github.com/montevar/montevar/internal/diag"
)

// An alignment lists the series by how they differ from a calendar.
type alignment struct {
	alike, finer, coarser, otherWeek []string
	otherDates                       []string // of those alike
	// later have prices after the calendar's end, the latest of them on last.
	later []string
	last  civil.Date
}

func (n *alignment) note(c *Calendar, s *Series, f frequency) {
	switch {
	case f.perYear() > c.PerYear:
		n.finer = append(n.finer, s.Name)
	case f.perYear() < c.PerYear:
		n.coarser = append(n.coarser, s.Name)
	case f != c.frequency:
		n.otherWeek = append(n.otherWeek, s.Name)
	default:
		n.alike = append(n.alike, s.Name)
		if f.spacing != dailySpacing && c.misses(s) {
			n.otherDates = append(n.otherDates, s.Name)
		}
	}
	if known := countUpTo(s.Dates, cmp.Or(c.asOf, math.MaxInt32)); known > 0 && c.outlasted(s.Dates[known-1]) {
		n.later, n.last = append(n.later, s.Name), max(n.last, s.Dates[known-1])
	}
}

// misses tells whether most of a series' quotes lie over a third of a step before the calendar's next day.
func (c *Calendar) misses(s *Series) bool {
	far := 0
	for _, day := range s.Dates {
		if next := countUpTo(c.Days, day-1); next > 0 && next < len(c.Days) && 3*(c.Days[next]-day) > c.frequency.shortest {
			far++
		}
	}
	return 2*far > len(s.Dates)
}

func (n *alignment) warnings(c *Calendar) (warnings diag.Warnings) {
	f := c.frequency
	if c.named {
		n.alike = []string{c.Name}
	}
	if f.spacing != dailySpacing {
		warnings.Addf(diag.NotDaily, "not daily data: the quotes of %s are %s, so each step of a horizon or a window is a %s, and contracts age by that",
			diag.ListNames(n.alike), f.adjective, f.step)
	}
	if n.finer != nil && !c.named {
		warnings.Addf(diag.FewerDays, "the run's calendar is that of %s (%s), so %s, with more quotes, is taken on those days alone; "+
			"{calendar=%s} makes its days the run's", diag.ListNames(n.alike), f, diag.ListNames(n.finer), n.finer[0])
	}
	if n.otherWeek != nil {
		warnings.Addf(diag.OtherWeek, "the run's week is %s, and that of %s is another, which hides part of how they move together; "+
			"{calendar=%s} makes its days the run's", f, diag.ListNames(n.otherWeek), n.otherWeek[0])
	}
	if n.otherDates != nil {
		warnings.Addf(diag.OtherDates, "%s is dated on other days of each %s than the calendar, and counts as if it were not; "+
			"if its closes are really those of other days, that hides part of how the series move together", diag.ListNames(n.otherDates), f.step)
	}
	if n.coarser != nil {
		warnings.Addf(diag.CarriedPrices, "%s is quoted less often than the calendar has days, so its price stands still in between, "+
			"which distorts its tails and hides part of how it moves with the others; without {calendar} the run takes its days", diag.ListNames(n.coarser))
	}
	if n.later != nil {
		warnings.Addf(diag.CalendarEnds, "the run's calendar ends on %s, with the prices of %s, so those of %s up to %s are not used; "+
			"give newer prices, or use {calendar=%s}", c.last(), diag.ListNames(n.alike), diag.ListNames(n.later), n.last, n.later[0])
	}
	return warnings
}

// spacing is that of the series' calendar, or else its own.
func (s *Series) spacing() *spacing {
	if s.Calendar != nil {
		return s.Calendar.frequency.spacing
	}
	return s.frequency(0).spacing
}

// sparse finds a series that counts as daily for want of a regular step, though most days have no row.
func sparse(s *Series, _ bool) []anomaly {
	const widest = 2.2 // calendar days; five-day weeks have 1.45
	rows := slices.Concat(s.Dates, s.Missing)
	slices.Sort(rows)
	if s.spacing() != dailySpacing || len(rows) < 4 {
		return nil
	}
	longest, days, gaps := max(longestHoliday, 3*usualStep(rows)), 0.0, 0.0
	for i := 1; i < len(rows); i++ {
		if gap := rows[i] - rows[i-1]; gap <= longest {
			days, gaps = days+float64(gap), gaps+1
		}
	}
	if days/gaps <= widest {
		return nil
	}
	return s.whole("has a quote about every %.2g days", days/gaps)
}

// otherSpacings finds the stretches in which the quotes have another step than the series' calendar.
func otherSpacings(s *Series, _ bool) (found []anomaly) {
	const stretch = 12 // gaps
	own := s.spacing()
	var spacings []*spacing
	for next := 0; next+1 < len(s.Dates) && stretch < len(s.Dates); next += stretch {
		first := min(next, len(s.Dates)-1-stretch) // The last may overlap the one before.
		dates := s.Dates[first : first+stretch+1]
		spacing, n := spacingOf(dates), len(found)
		switch {
		case spacing == own || spacing == dailySpacing && usualStep(dates) >= longerSpacings[0].shortest:
		case n > 0 && found[n-1].last >= first && spacings[n-1] == spacing:
			found[n-1].last = first + stretch
		default:
			found, spacings = append(found, anomaly{first: first, last: first + stretch}), append(spacings, spacing)
		}
	}
	for i := range found {
		a := &found[i]
		a.size, a.text = float64(a.last-a.first), fmt.Sprintf("is %s from about %s to %s", spacings[i].adjective, s.Dates[a.first], s.Dates[a.last])
	}
	return slices.DeleteFunc(found, func(a anomaly) bool { // Thin trading can look so by chance, but the last days count most.
		return own == dailySpacing && a.last-a.first == stretch && a.last < len(s.Dates)-1
	})
}
