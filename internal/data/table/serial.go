package table

import (
	"math"
	"slices"
	"strconv"
	"strings"
	"time"
)

// A serialFormat writes a time as one number.
type serialFormat struct {
	flag, name string
	perDay     float64
	epoch      float64 // 1970-01-01
	from, to   float64 // the range in which it is recognised without being named
}

var serialFormats = []serialFormat{
	{"excel", "Excel serial", 1, 25569, 1e4, 73051}, // 1927 to 2099
	{"unix", "Unix seconds", secondsInDay, 0, 1e8, 4.1e9},
	{"unix-ms", "Unix milliseconds", secondsInDay * 1e3, 0, 1e11, 4.1e12},
	{"unix-us", "Unix microseconds", secondsInDay * 1e6, 0, 1e14, 4.1e15},
	{"unix-ns", "Unix nanoseconds", secondsInDay * 1e9, 0, 1e17, 4.1e18},
}

// IsSerial tells whether a cell could be an Excel serial, or Unix seconds or milliseconds. Many prices
// could too, so it is a date only if its column's name or place says so.
func IsSerial(cell string) bool { return serialFormatOf(cell) != nil }

func serialFormatOf(cell string) *serialFormat {
	if x, ok := parseSerial(cell); ok {
		for i, c := range serialFormats {
			if c.from <= x && x < c.to {
				return &serialFormats[i]
			}
		}
	}
	return nil
}

func parseSerial(cell string) (float64, bool) {
	if !decimal(cell) {
		return 0, false
	}
	x, err := strconv.ParseFloat(strings.Replace(cell, ",", ".", 1), 64)
	return x, err == nil
}

// days reads a column. Unix times are taken in UTC, unless moveEast finds that they are midnights further
// east.
func (c *serialFormat) days(rows []Row, column int) ([]int32, error) {
	days := make([]int32, len(rows))
	parts := make([]float64, len(rows))
	for i, row := range rows {
		x, ok := parseSerial(row.Cell(column))
		ok = ok && x < c.to && x > -c.to/2
		if !ok {
			return nil, row.Errorf("%.40q is not a date in %s, as the others are; correct it", row.Cell(column), c.name)
		}
		day, part := math.Modf(x/c.perDay - c.epoch)
		if part < 0 {
			day, part = day-1, part+1
		}
		days[i], parts[i] = int32(day), part
	}
	if c.perDay > 1 {
		moveEast(days, parts)
	}
	return days, nil
}

func weekday(day int32) time.Weekday { return time.Unix(int64(day)*secondsInDay, 0).UTC().Weekday() }

// moveEast corrects the dates of a market east of Greenwich, whose midnights fall on the day before in
// UTC. It recognises them as afternoon times that include Sundays and never Fridays, and adds a day. Parts
// are fractions of a day. They may be 0 too, as London's midnights are in winter.
func moveEast(days []int32, parts []float64) (moved bool) {
	for i, part := range parts {
		if part == 0 {
			continue
		}
		day := weekday(days[i])
		if part < 0.45 || day >= time.Friday {
			return false
		}
		moved = moved || day == time.Sunday
	}
	for i, part := range parts {
		if moved && part > 0 {
			days[i]++
		}
	}
	return moved
}

// utcParts gives each cell's time as a fraction of a day, or nil unless all are said to be in UTC.
func utcParts(rows []Row, column int) (parts []float64) {
	for _, row := range rows {
		cell := row.Cell(column)
		colon := strings.IndexByte(cell, ':')
		if colon < 2 || !slices.ContainsFunc([]string{"Z", "+00:00", "+0000", "+00", "UTC", "GMT"}, func(zone string) bool { return strings.HasSuffix(cell, zone) }) {
			return nil
		}
		t, err := time.Parse("15:04", cell[colon-2:min(colon+3, len(cell))])
		if err != nil {
			return nil
		}
		parts = append(parts, float64(60*t.Hour()+t.Minute())/(24*60))
	}
	return parts
}

// skipsMondays tells whether weeks of daily dates have Saturdays but no Mondays, as day numbers from another origin do.
func skipsMondays(days []int32) bool {
	var count [7]int
	for _, day := range days {
		count[weekday(day)]++
	}
	span := int(slices.Max(days) - slices.Min(days))
	return span >= 21 && span < 2*len(days) && count[time.Monday] == 0 && count[time.Saturday] > 0 && count[time.Wednesday] > 0
}
