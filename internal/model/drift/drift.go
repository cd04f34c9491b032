// Package drift holds the rules for a factor's mean return over a horizon. A window's
// mean is mostly noise, and a horizon multiplies it, so the default rule keeps it for one day.
package drift

import (
	"errors"
	"math"
	"strconv"
	"strings"

	"github.com/montevar/montevar/internal/data/civil"
)

// The rules that have names.
const (
	FirstDay = "first-day" // the fitted mean on the first day, and none after it
	Fitted   = "fitted"    // the fitted mean on every day
	Zero     = "zero"      // a mean of zero on every day
)

// A Rule says which days keep the fitted mean. The zero Rule keeps it on all.
type Rule struct {
	// ReplacesFirst and ReplacesLater tell whether the first day, and those after it, have Daily in its place.
	ReplacesFirst, ReplacesLater bool
	// Daily is a price's mean log return. Absolute series and exchange rates have none.
	Daily float64
}

// Parse reads a rule's name, or a return a year such as "7%", which compounds: Daily is ln(1.07) over the calendar's steps in a year.
func Parse(text string, calendar civil.Calendar) (Rule, error) {
	const least, most = -99, 1000 // percent
	switch text {
	case Fitted:
		return Rule{}, nil
	case FirstDay:
		return Rule{ReplacesLater: true}, nil
	case Zero:
		return Rule{ReplacesFirst: true, ReplacesLater: true}, nil
	}
	number, inPercent := strings.CutSuffix(text, "%")
	percent, err := strconv.ParseFloat(strings.TrimSpace(number), 64)
	if !inPercent || err != nil || !(percent >= least && percent <= most) {
		return Rule{}, errors.New("write first-day, fitted, zero, or a return a year with its percent sign, from -99% to 1000%")
	}
	return Rule{ReplacesFirst: true, ReplacesLater: true, Daily: math.Log1p(percent/100) / float64(calendar.StepsInYear())}, nil
}

// Over is the sum of the mean returns of some days.
func (r Rule) Over(days int, fitted float64) float64 {
	first, later := fitted, fitted
	if r.ReplacesFirst {
		first = r.Daily
	}
	if r.ReplacesLater {
		later = r.Daily
	}
	return first + float64(days-1)*later
}

// Replaces tells whether any of that many days loses the fitted mean.
func (r Rule) Replaces(days int) bool { return r.ReplacesFirst || r.ReplacesLater && days > 1 }
