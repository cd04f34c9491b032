// Package civil holds the date without a time or a zone, and the step of a calendar. It is apart from package market
// so that the models, and with them the public package sim, need none of the readers of files.
package civil

import (
	"fmt"
	"time"
)

// A Date is a day, counted from 1970-01-01.
type Date int32

const secondsInDay = 24 * 60 * 60

// ParseDate reads a date such as 2008-09-12.
func ParseDate(text string) (Date, error) {
	t, err := time.Parse(time.DateOnly, text)
	if err != nil {
		return 0, fmt.Errorf("%.40q is not a date; write it as YYYY-MM-DD", text)
	}
	return Date(t.Unix() / secondsInDay), nil
}

// String gives the date as YYYY-MM-DD.
func (d Date) String() string {
	return time.Unix(int64(d)*secondsInDay, 0).UTC().Format(time.DateOnly)
}

// Weekday gives the day of the week.
func (d Date) Weekday() time.Weekday {
	return (time.Thursday + time.Weekday(d%7) + 7) % 7
}

// MarshalText writes the date as String does.
func (d Date) MarshalText() ([]byte, error) { return []byte(d.String()), nil }

// UnmarshalText reads the date as ParseDate does.
func (d *Date) UnmarshalText(text []byte) (err error) {
	*d, err = ParseDate(string(text))
	return err
}

// Months counts the whole months from the start of year 0.
func (d Date) Months() int {
	year, month, _ := time.Unix(int64(d)*secondsInDay, 0).UTC().Date()
	return 12*year + int(month) - 1
}

// AddMonths gives the same day of another month, or that month's last day if it has fewer.
func (d Date) AddMonths(months int) Date {
	year, month, day := time.Unix(int64(d)*secondsInDay, 0).UTC().Date()
	last := time.Date(year, month+time.Month(months)+1, 0, 0, 0, 0, 0, time.UTC)
	return Date(last.Unix()/secondsInDay) - Date(max(last.Day()-day, 0))
}
