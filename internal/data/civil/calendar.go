package civil

import (
	"cmp"
	"fmt"
	"math"
)

// The steps of a calendar.
const (
	Day       = "day"
	Week      = "week"
	Fortnight = "fortnight"
	Month     = "month"
	Quarter   = "quarter"
	Year      = "year"
)

// TradingDays counts those in a year of five-day weeks.
const TradingDays = 252

var stepsInYear = map[string]int{Day: TradingDays, Week: 52, Fortnight: 26, Month: 12, Quarter: 4, Year: 1}

// A Calendar says how much time one step of a run spans. The zero Calendar has trading days. It converts to sim.Calendar.
type Calendar struct {
	// Name is the series whose quote days are the run's, or describes them, as "Monday to Friday".
	Name string `json:"name,omitempty"`
	Step string `json:"step"`
	// PerYear counts the steps in a year; 0 is the usual number.
	PerYear int `json:"steps_per_year,omitempty"`
}

// Check refuses an unknown step, and a number of them that no year has.
func (c Calendar) Check() error {
	const most = 366
	switch {
	case stepsInYear[c.Unit()] == 0:
		return fmt.Errorf(`the "step" is %.40q; write day, week, fortnight, month, quarter or year`, c.Step)
	case c.PerYear < 0 || c.PerYear > most:
		return fmt.Errorf(`"steps_per_year" is %d; it must be from 1 to %d`, c.PerYear, most)
	}
	return nil
}

// Unit names one step.
func (c Calendar) Unit() string { return cmp.Or(c.Step, Day) }

// StepsInYear is PerYear, or the usual number.
func (c Calendar) StepsInYear() int { return cmp.Or(c.PerYear, stepsInYear[c.Unit()]) }

// Years is the time that some steps span.
func (c Calendar) Years(steps int) float64 { return float64(steps) / float64(c.StepsInYear()) }

// StepAt is the step nearest to a time, and at least the first. A contract that ends then is settled at its close.
func (c Calendar) StepAt(years float64) int {
	return int(min(max(math.Round(years*float64(c.StepsInYear())), 1), math.MaxInt32))
}

// Stated fills in what the calendar leaves to its defaults, for a result.
func (c Calendar) Stated() Calendar { return Calendar{c.Name, c.Unit(), c.StepsInYear()} }
