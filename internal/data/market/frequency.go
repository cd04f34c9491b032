package market

import (
	"cmp"
	"math"
	"slices"
	"time"

	"github.com/montevar/montevar/internal/data/civil"
)

// A frequency is how often a series is quoted. A daily one also has a week: so many days from a first weekday.
type frequency struct {
	*spacing
	days  int
	first time.Weekday
}

// A spacing is a step of a calendar, with the fewest and the most calendar days that one spans, holidays included.
type spacing struct {
	step, adjective   string
	shortest, longest civil.Date
	// A period is so many weeks from a Sunday, or so many months.
	weeks, months int
}

var dailySpacing = &spacing{step: civil.Day, adjective: "daily", shortest: 1, longest: longestCarry}

var longerSpacings = []*spacing{
	{step: civil.Week, adjective: "weekly", shortest: 5, longest: 9, weeks: 1},
	{step: civil.Fortnight, adjective: "fortnightly", shortest: 12, longest: 16, weeks: 2},
	{step: civil.Month, adjective: "monthly", shortest: 26, longest: 35, months: 1},
	{step: civil.Quarter, adjective: "quarterly", shortest: 85, longest: 97, months: 3},
	{step: civil.Year, adjective: "yearly", shortest: 358, longest: 372, months: 12},
}

// period numbers the week, month or other step that holds a day.
func (s *spacing) period(day civil.Date) int {
	const sunday = -719_534 // one before any date that can be written
	if s.weeks > 0 {
		return int(day-sunday) / (7 * s.weeks)
	}
	return day.Months() / s.months
}

// spacingOf is the longer one that two thirds of the gaps between the dates have, or else daily.
func spacingOf(dates []civil.Date) *spacing {
	const fewestGaps = 3
	for _, s := range longerSpacings {
		fitting := 0
		for i := 1; i < len(dates); i++ {
			if gap := dates[i] - dates[i-1]; s.shortest <= gap && gap <= s.longest {
				fitting++
			}
		}
		if fitting >= fewestGaps && 3*fitting >= 2*(len(dates)-1) {
			return s
		}
	}
	return dailySpacing
}

// frequency is that of the last quotes up to a day, or of the last of all for 0.
func (s *Series) frequency(asOf civil.Date) frequency {
	const fewest, most = 20, 120
	end := max(countUpTo(s.Dates, cmp.Or(asOf, math.MaxInt32)), min(fewest, len(s.Dates)))
	dates := s.Dates[max(0, end-most):end]
	f := frequency{spacing: spacingOf(dates)}
	if f.spacing == dailySpacing {
		f.days, f.first = weekOf(dates)
	}
	return f
}

// weekOf gives the days in a full week of daily quotes, at least five, and the weekday from which so many hold the most quotes.
func weekOf(dates []civil.Date) (days int, first time.Weekday) {
	var onWeekday [7]int
	inWeek := make([]int, len(dates)) // the quotes in the seven days that end on each
	for i, day := range dates {
		onWeekday[day.Weekday()]++
		inWeek[i] = i + 1 - countUpTo(dates, day-7)
	}
	slices.Sort(inWeek)
	days, most := max(inWeek[len(inWeek)*2/3], 5), 0
	for i := range time.Weekday(7) {
		start, held := (time.Monday+i)%7, 0
		for d := range days {
			held += onWeekday[(int(start)+d)%7]
		}
		if held > most {
			first, most = start, held
		}
	}
	return days, first
}

// opensOn tells whether a daily frequency has that weekday.
func (f frequency) opensOn(day civil.Date) bool { return int(day.Weekday()-f.first+7)%7 < f.days }

func (f frequency) String() string {
	switch {
	case f.spacing != dailySpacing:
		return f.adjective
	case f.days == 7:
		return "every day"
	}
	return f.first.String() + " to " + ((f.first + time.Weekday(f.days) - 1) % 7).String()
}

// calendar names the frequency and gives its step.
func (f frequency) calendar() civil.Calendar {
	const daysInYear = 365
	c := civil.Calendar{Name: f.String(), Step: f.step, PerYear: civil.TradingDays * f.days / 5}
	if f.days == 7 {
		c.PerYear = daysInYear
	}
	return c.Stated()
}

// perYear counts the quotes of a year.
func (f frequency) perYear() int { return f.calendar().PerYear }
