package instrument

// A maturity is years or a date. With a date, time is days/365.

import (
	"errors"
	"fmt"
	"slices"

	"github.com/montevar/montevar/internal/data/civil"
	"github.com/montevar/montevar/internal/diag"
)

const (
	daysInYear = 365
	// longest is the maturity, in years, beyond which it must be a date or a number of days.
	longest = 150
	// rounding is the years within which a payment counts as due.
	rounding = 5e-10
)

// YearsLeft is the time from a day to the position's maturity, or 0 if it has none. It refuses a contract that has expired by then.
func (p Position) YearsLeft(today civil.Date) (float64, error) {
	if p.MaturityDate == "" {
		return p.Maturity, nil
	}
	end, err := civil.ParseDate(p.MaturityDate)
	switch {
	case err != nil:
		return 0, fmt.Errorf("the maturity of %s: %w", p.Subject(), err)
	case today == 0:
		return 0, errors.New(`a maturity that is a date counts from the model's "as_of", which is missing or no date; add it, as "2024-12-31"`)
	case end <= today:
		return 0, diag.Errorf("the %s on %s ended on %s, so it has expired by the as-of date, %s; remove it, or give an earlier {as-of}", p.Type, p.Asset, end, today)
	case end-today > longest*daysInYear:
		return 0, fmt.Errorf("the %s on %s ends on %s, which is over %d years away; check the year", p.Type, p.Asset, end, longest)
	}
	return float64(end-today) / daysInYear, nil
}

// Earlier gives the position that had, so many days ago, the time left that this one has today.
func (p Position) Earlier(days civil.Date) Position {
	if p.MaturityDate == "" {
		return p
	}
	if end, err := civil.ParseDate(p.MaturityDate); err == nil {
		p.MaturityDate = (end - days).String()
	}
	return p
}

// end is the maturity in a label.
func (p Position) end() string {
	if p.MaturityDate != "" {
		return p.MaturityDate
	}
	return fmt.Sprintf("%.3gy", p.Maturity)
}

// hasTimeLeft is true of any date, as only pricing knows the day.
func (p Position) hasTimeLeft() bool { return p.MaturityDate != "" || p.Maturity > rounding }

func (p Position) likelyDays() diag.Warning {
	return diag.Warnf(diag.LikelyDays, "the maturity of %g is read as years; for %[1]g calendar days write %.3g", p.Maturity, p.Maturity/daysInYear)
}

func longExpiryWarning(p Position) (warnings diag.Warnings) {
	if p.Maturity > 10 || p.Maturity == 7 { // a week is far more usual than seven years
		warnings = append(warnings, p.likelyDays())
	}
	return warnings
}

// couponTimes gives the years to each coupon, six months apart and counted back from maturity, and the share of the first one's period that is still to run.
func (p *Priced) couponTimes(today civil.Date) (times []float64, firstShare float64) {
	back := func(periods int) float64 { return p.Years - float64(periods)/2 }
	if p.Position.MaturityDate != "" {
		end, _ := civil.ParseDate(p.Position.MaturityDate) // It has been priced.
		back = func(periods int) float64 { return float64(end.AddMonths(-6*periods)-today) / daysInYear }
	}
	times = make([]float64, 0, int(2*p.Years)+2)
	start := p.Years
	for ; start > rounding; start = back(len(times)) {
		times = append(times, start)
	}
	slices.Reverse(times)
	return times, times[0] / (times[0] - start)
}
