package table

import (
	"cmp"
	"errors"
	"math"
	"slices"
	"strings"
	"time"

	"github.com/montevar/montevar/internal/diag"
)

// A dateFormat is what Options.DateFormat says: an order, a serial format or nothing.
type dateFormat struct {
	order        order
	serialFormat *serialFormat
}

// parseDateFormat takes only the order from a pattern, as the rest can be seen in the cells.
func parseDateFormat(text string) (f dateFormat, err error) {
	if text == "" {
		return f, nil
	}
	pattern := strings.ToLower(text)
	for i, c := range serialFormats {
		if pattern == c.flag {
			return dateFormat{serialFormat: &serialFormats[i]}, nil
		}
	}
	pattern = strings.NewReplacer("%b", "m", "%e", "d", "%f", "ymd", "iso", "ymd", "2006", "y", "06", "y", "01", "m", "jan", "m", "02", "d").Replace(pattern)
	letters := []byte("dmy")
	slices.SortFunc(letters, func(a, b byte) int { return strings.IndexByte(pattern, a) - strings.IndexByte(pattern, b) })
	at := slices.IndexFunc(orders, func(o order) bool { return o.name == string(letters) })
	if at < 0 || strings.IndexByte(pattern, letters[0]) < 0 {
		return f, diag.Errorf("{date-format} is %.40q; give dmy, mdy, ymd, a pattern such as DD/MM/YYYY, excel, unix or unix-ms", text)
	}
	return dateFormat{order: orders[at]}, nil
}

// A reading is a column's dates under one order.
type reading struct {
	order order
	days  []int32
}

// Dates reads a column in which every cell is a date, as days from 1970-01-01. Times of day
// are dropped. The format is for people: "DD/MM/YYYY", "Excel serial".
func (t *Table) Dates(rows []Row, column int) (days []int32, format string, err error) {
	return t.dates(rows, column, likeliest)
}

// SureDates is Dates for a column that is no time series, so that its spacing cannot tell days from months. As they may lie
// ahead, it refuses a two-digit year from 50 on.
func (t *Table) SureDates(rows []Row, column int) (days []int32, err error) {
	if days, _, err = t.dates(rows, column, distinct); errors.Is(err, errAmbiguous) {
		return nil, diag.Errorf("%w, or write it as YYYY-MM-DD", err)
	}
	for i, day := range days {
		const year2000 = 10_957
		if s, _ := splitDate(rows[i].Cell(column), order{}); day < year2000 && !slices.ContainsFunc(s.parts[:], func(part string) bool { return len(part) == 4 }) {
			return nil, rows[i].Errorf("the century of %.40q is unknown; write its year with four digits", rows[i].Cell(column))
		}
	}
	return days, err
}

func (t *Table) dates(rows []Row, column int, choose func([]reading) []reading) (days []int32, format string, err error) {
	given, err := parseDateFormat(t.options.DateFormat)
	if err != nil || len(rows) == 0 {
		return nil, "", err
	}
	first := rows[0].Cell(column)
	if s, ok := splitDate(first, given.order); !ok || !s.valid() {
		if c := cmp.Or(given.serialFormat, serialFormatOf(first)); c != nil && !IsDate(first) {
			days, err = c.days(rows, column)
			if err == nil && given.serialFormat == nil && c.perDay == 1 && skipsMondays(days) {
				return nil, "", rows[0].Errorf("as Excel serials, dates such as %.40q fall on Saturdays and never on Mondays, so they may count from another day, "+
					"as R's do; write them as YYYY-MM-DD, or give {date-format=excel}", first)
			}
			return days, c.name, err
		}
	}
	var readings []reading
	for _, o := range orders {
		if given.order == o || given.order.name == "" {
			readings = append(readings, reading{o, make([]int32, len(rows))})
		}
	}
	var example writtenDate
	var witness Row // the last that ruled an order out
	for i, row := range rows {
		cell := row.Cell(column)
		s, ok := splitDate(cell, given.order)
		if !ok || !s.valid() {
			s, ok = splitDate(cell, order{})
		}
		if !ok || !s.valid() {
			return nil, "", row.Errorf("%.40q is not a date; write it as YYYY-MM-DD", cell)
		}
		if i == 0 {
			example = s
		}
		before, fixed := len(readings), s.fixedOrder(given.order)
		readings = slices.DeleteFunc(readings, func(r reading) bool {
			r.days[i], ok = s.day(cmp.Or(fixed, r.order))
			return !ok
		})
		switch {
		case len(readings) == 0 && given.order.name != "":
			return nil, "", row.Errorf("%.40q is not a date in the order %s; correct it, or {date-format}", cell, given.order.name)
		case len(readings) == 0:
			return nil, "", row.Errorf("%.40q has its day and month in another order than %.40q on line %d; write all dates one way", cell, witness.Cell(column), witness.Line)
		case len(readings) < before:
			witness = row
		}
	}
	readings = choose(readings)
	if len(readings) > 1 {
		return nil, "", ambiguous(rows, column, readings[len(readings)-2], readings[len(readings)-1])
	}
	days, o := readings[0].days, cmp.Or(example.fixedOrder(given.order), readings[0].order)
	if len(example.parts[o.year]) == 2 && slices.Max(days)-slices.Min(days) > 99*365 {
		return nil, "", rows[0].Errorf("the two-digit years cross from 49 to 50, so their century is unknown; write them with four digits")
	}
	if slices.Min(days) > (2400-1970)*365 {
		return nil, "", rows[0].Errorf("%.40q is centuries ahead; if the years are of the Buddhist era, take 543 from each", first)
	}
	if moveEast(days, utcParts(rows, column)) {
		return days, example.format(o) + ", eastern midnights in UTC", nil
	}
	return days, example.format(o), nil
}

// fixedOrder gives the order that a date shows by itself, if it does. 02-Jan-24 is taken to start with its
// day.
func (s writtenDate) fixedOrder(given order) order {
	switch {
	case len(s.parts[0]) == 4:
		return ymd
	case s.named == 1:
		return mdy
	case s.named == 2 && (given != ymd || len(s.parts[2]) == 4):
		return dmy
	}
	return order{}
}

// distinct drops the readings that repeat another.
func distinct(readings []reading) []reading {
	return slices.CompactFunc(readings, func(a, b reading) bool { return slices.Equal(a.days, b.days) })
}

// likeliest drops the readings that repeat another, or that another clearly beats.
func likeliest(readings []reading) []reading {
	if readings = distinct(readings); len(readings) == 1 {
		return readings
	}
	var spacings []spacing
	for _, r := range readings {
		spacings = append(spacings, spacingOf(r.days))
	}
	var kept []reading
	for i, r := range readings {
		if !slices.ContainsFunc(spacings, func(p spacing) bool { return p.beats(spacings[i]) && !spacings[i].beats(p) }) {
			kept = append(kept, r)
		}
	}
	if len(kept) == 0 {
		return readings
	}
	return kept
}

// A spacing is how a column's dates follow each other.
type spacing struct {
	inOrder           bool
	dates             int   // different ones
	shortest, longest int32 // gaps, in days
}

func spacingOf(days []int32) spacing {
	sorted := slices.Sorted(slices.Values(days))
	p := spacing{inOrder: slices.Equal(sorted, days), shortest: math.MaxInt32}
	p.inOrder = p.inOrder || slices.IsSortedFunc(days, func(a, b int32) int { return cmp.Compare(b, a) })
	sorted = slices.Compact(sorted)
	p.dates = len(sorted)
	for i, day := range sorted[1:] {
		p.shortest, p.longest = min(p.shortest, day-sorted[i]), max(p.longest, day-sorted[i])
	}
	return p
}

// beats tells whether p is clearly the more plausible. It is false for a few dates that may be either
// daily or monthly.
func (p spacing) beats(q spacing) bool {
	daily := p.dates > 1 && p.longest <= 7
	return p.inOrder && !q.inOrder && (daily || p.dates >= 6) ||
		p.dates > 12 && 5*p.longest < q.longest || // the other has holes, as months do when read as days
		p.dates > 1 && p.longest <= 31 && q.shortest >= 300 // the other takes days for years
}

var errAmbiguous = errors.New("ambiguous, and no other settles it")

func ambiguous(rows []Row, column int, a, b reading) error {
	i := 0
	for i < len(rows)-1 && a.days[i] == b.days[i] {
		i++
	}
	inWords := func(r reading) string {
		return time.Unix(int64(r.days[i])*secondsInDay, 0).UTC().Format("2 January 2006")
	}
	return rows[i].Errorf("the date %.40q is %w; give {date-format=%s} for %s, or {date-format=%s} for %s",
		rows[i].Cell(column), errAmbiguous, a.order.name, inWords(a), b.order.name, inWords(b))
}
