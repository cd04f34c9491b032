package table

import (
	"regexp"
	"strconv"
	"strings"
	"sync"
	"time"
	"unicode"
)

const secondsInDay = 24 * 60 * 60

// A writtenDate is a date as it is written, before the order of its parts is known.
type writtenDate struct {
	parts [3]string // digits
	named int       // the place of a month's name, from 1
	mark  string    // between the parts
}

// An order says where the parts of a date stand.
type order struct {
	name             string
	year, month, day int
}

var ymd, dmy, mdy = order{"ymd", 0, 1, 2}, order{"dmy", 2, 1, 0}, order{"mdy", 2, 0, 1}

var orders = []order{ymd, dmy, mdy}

// IsDate tells whether a cell could be a date in words or figures, 20240131 included.
func IsDate(cell string) bool {
	s, ok := splitDate(cell, order{})
	return ok && s.valid()
}

func (s writtenDate) valid() bool {
	for _, o := range orders {
		if _, ok := s.day(o); ok {
			return true
		}
	}
	return false
}

// timeOfDay matches a time and its zone.
var timeOfDay = sync.OnceValue(func() *regexp.Regexp {
	return regexp.MustCompile(`(?:[ T_,]+(?:at )?\d\d?[:h]\d\d(?::\d\d(?:[.,]\d+)?)?|[ T]\d{6}\b|T\d{6})(?:\PL?(?i:[ap]\.? ?m\.?))?` +
		`(?: ?(?:Z|Uhr|UTC|GMT|[A-Z]{1,3}T))?(?: ?[+-]\d\d(?::?\d\d)?\b)?(?: \(?[A-Z][A-Za-z_/ ]+\)?$)?`)
})

// splitDate finds the three parts of a date. Digits without marks are cut by the order given, or else as YYYYMMDD.
func splitDate(cell string, given order) (s writtenDate, ok bool) {
	if len(cell) < 6 || len(cell) > 80 {
		return s, false
	}
	if len(cell) >= 10 && cell[4] == '-' && cell[7] == '-' && (len(cell) == 10 || len(cell) > 13 && cell[13] == ':') {
		s = writtenDate{parts: [3]string{cell[:4], cell[5:7], cell[8:10]}, mark: "-"}
		return s, allDigits(s.parts[0]) && allDigits(s.parts[1]) && allDigits(s.parts[2])
	}
	if len(cell) > 11 && strings.ContainsAny(cell, " T_") {
		cell = timeOfDay().ReplaceAllString(cell, " ")
	}
	cell = withoutEra(strings.TrimSpace(cell), given)
	if digits := strings.TrimSuffix(cell, ".0"); allDigits(digits) {
		return splitCompactDate(digits, given)
	}
	if _, isNumber := plain(cell, '.'); isNumber {
		return s, false
	}
	var parts []string
	for rest := Fold(cell); rest != ""; {
		if after := strings.TrimLeft(rest, "0123456789"); after != rest {
			parts, rest = append(parts, rest[:len(rest)-len(after)]), after
		} else if after := strings.TrimLeftFunc(rest, unicode.IsLetter); after != rest {
			month, known := dateWords()[rest[:len(rest)-len(after)]]
			if !known || month > 0 && s.named > 1 {
				return s, false
			}
			if month > 0 {
				if s.named == 1 { // the earlier "mar." was a weekday: martes or mardi
					parts = parts[1:]
				}
				parts = append(parts, strconv.Itoa(month))
				s.named = len(parts)
			}
			rest = after
		} else if after := strings.TrimLeft(rest, " \u00a0\u202f-–/.,'"); after != rest && (len(parts) > 0 || rest[0] != '-') {
			if len(parts) == 1 {
				s.mark = rest[:1]
			}
			rest = after
		} else {
			return s, false
		}
	}
	if len(parts) == 4 && s.named == 1 { // a leading "mar." was a weekday
		parts, s.named = parts[1:], 0
	}
	if len(parts) != 3 {
		return s, false
	}
	s.parts = [3]string(parts)
	if s.named > 0 || !strings.Contains("-/.", s.mark) {
		s.mark = " "
	}
	return s, true
}

func splitCompactDate(digits string, given order) (writtenDate, bool) {
	n := len(digits)
	switch {
	case given.year == 2 && (n == 6 || n == 8):
		return writtenDate{parts: [3]string{digits[:2], digits[2:4], digits[4:]}}, true
	case given == ymd && n == 6:
		return writtenDate{parts: [3]string{digits[:2], digits[2:4], digits[4:]}}, true
	case n == 8 || n == 14 && digits[8:10] < "24":
		return writtenDate{parts: [3]string{digits[:4], digits[4:6], digits[6:8]}}, digits > "18" && digits < "21"
	}
	return writtenDate{}, false
}

// day counts from 1970-01-01. Two-digit years run from 1950 to 2049.
func (s writtenDate) day(o order) (day int32, ok bool) {
	y, m, d := s.parts[o.year], s.parts[o.month], s.parts[o.day]
	if len(y) != 2 && len(y) != 4 || len(m) > 2 || len(d) > 2 || s.named > 0 && s.named != o.month+1 {
		return 0, false
	}
	year, _ := strconv.Atoi(y)
	month, _ := strconv.Atoi(m)
	date, _ := strconv.Atoi(d)
	if len(y) == 2 {
		year = 1950 + (year+50)%100
	}
	t := time.Date(year, time.Month(month), date, 0, 0, 0, 0, time.UTC)
	return int32(t.Unix() / secondsInDay), year >= 1000 && month >= 1 && month <= 12 && t.Day() == date
}

// format describes how the date is written, as DD/MM/YYYY.
func (s writtenDate) format(o order) string {
	var parts [3]string
	parts[o.year], parts[o.month], parts[o.day] = strings.Repeat("Y", len(s.parts[o.year])), "MM", "DD"
	if s.named > 0 {
		parts[o.month] = "Month"
	}
	return strings.Join(parts[:], s.mark)
}

// DateCell writes a date that a file stored as one, with its time of day if it has any.
func DateCell(t time.Time) string { return strings.TrimSuffix(t.Format(time.DateTime), " 00:00:00") }

var dateInText = sync.OnceValue(func() *regexp.Regexp {
	return regexp.MustCompile(`\d{1,4}[-/.年] ?\d\d?[-/.月] ?\d{1,4}|\d\d?[- ]?[A-Za-z]{3,9}[- ]?\d{2,4}|[A-Za-z]{3,9} \d\d?,? \d{4}`)
})

// DateIn gives the first date in a title, as it is written, or "".
func DateIn(title string) string {
	for _, found := range dateInText().FindAllString(title, 5) {
		if IsDate(found) {
			return found
		}
	}
	return ""
}
