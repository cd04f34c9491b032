package table

import (
	"math"
	"strconv"
	"strings"
	"time"
)

// A clock counts time in one number.
type clock struct {
	flag, name string
	perDay     float64
	epoch      float64 // 1970-01-01
	from, to   float64 // the range in which it is recognised unasked
}

var clocks = []clock{
	{"excel", "Excel serial", 1, 25569, 1e4, 73051}, // 1927 to 2099
	{"unix", "Unix seconds", secondsInDay, 0, 1e8, 4.1e9},
	{"unix-ms", "Unix milliseconds", secondsInDay * 1e3, 0, 1e11, 4.1e12},
	{"unix-us", "Unix microseconds", secondsInDay * 1e6, 0, 1e14, 4.1e15},
	{"unix-ns", "Unix nanoseconds", secondsInDay * 1e9, 0, 1e17, 4.1e18},
}

// IsSerial tells whether a cell could be an Excel serial, or Unix seconds or milliseconds.
// So could many a price: it is a date only if its column's name or place says so.
func IsSerial(cell string) bool { return clockOf(cell) != nil }

func clockOf(cell string) *clock {
	if x, ok := ticks(cell); ok {
		for i, c := range clocks {
			if c.from <= x && x < c.to {
				return &clocks[i]
			}
		}
	}
	return nil
}

func ticks(cell string) (float64, bool) {
	if !decimal(cell) {
		return 0, false
	}
	x, err := strconv.ParseFloat(strings.Replace(cell, ",", ".", 1), 64)
	return x, err == nil
}

// days reads a column. Unix times are taken in UTC, unless they then fall on Sunday afternoons and
// never on Fridays: those are the midnights of a market in the east.
func (c *clock) days(rows []Row, column int) ([]int32, error) {
	days := make([]int32, len(rows))
	var weekdays [7]int
	late := c.perDay > 1
	for i, row := range rows {
		x, ok := ticks(row.Cell(column))
		if ok = ok && x < c.to && x > -c.to/2; !ok {
			return nil, row.Errorf("%.40q is not a date in %s, as the others are; correct it", row.Cell(column), c.name)
		}
		day, part := math.Modf(x/c.perDay - c.epoch)
		if part < 0 {
			day, part = day-1, part+1
		}
		days[i], late = int32(day), late && part >= 0.45
		weekdays[time.Unix(int64(day)*secondsInDay, 0).UTC().Weekday()]++
	}
	if late && weekdays[time.Sunday] > 0 && weekdays[time.Friday]+weekdays[time.Saturday] == 0 {
		for i := range days {
			days[i]++
		}
	}
	return days, nil
}
