package table

// East Asian dates, with their weekdays and their years of an era.

import (
	"regexp"
	"strconv"
	"strings"
	"sync"

	"golang.org/x/text/unicode/norm"
)

// eras are Japan's and Taiwan's, each with the year before its first.
var eras = map[string]int{"S": 1925, "昭和": 1925, "H": 1988, "平成": 1988, "R": 2018, "令和": 2018, "民國": minguo, "中華民國": minguo, "": minguo}

const minguo = 1911

var (
	// eraDate matches R6.1.4, 令和元年5月7日, and Taiwan's 113/01/02, whose three digits need no name.
	eraDate = sync.OnceValue(func() *regexp.Regexp {
		return regexp.MustCompile(`^(?:([SHR]|昭和|平成|令和|(?:中華)?民國) ?(\d{1,3}|元)|(1[0-3]\d))((?:[./-]| ?年 ?)\d\d?(?:[./-]| ?月 ?)\d\d? ?日?)\*?$`)
	})
	eastWeekday = sync.OnceValue(func() *regexp.Regexp {
		return regexp.MustCompile(`[ ,]*(\([^\d()]{1,3}\)|(星期|周|週).|.(曜日|요일))$`)
	})
)

// withoutEra writes such a date with its Western year, and without a weekday. Taiwan's 1130102 could be any number, so it needs its order given.
func withoutEra(cell string, given order) string {
	if cell == "" {
		return cell
	}
	if strings.ContainsFunc(cell, func(r rune) bool { return r >= 0x2E80 }) { // East Asian scripts begin there
		cell = eastWeekday().ReplaceAllString(norm.NFKC.String(cell), "")
	} else if len(cell) == 7 && given == ymd && allDigits(cell) {
		cell = cell[:3] + "/" + cell[3:5] + "/" + cell[5:]
	} else if isDigit(cell[0]) && (len(cell) < 7 || !allDigits(cell[:3]) || isDigit(cell[3])) { // the usual case
		return cell
	}
	match := eraDate().FindStringSubmatch(cell)
	if match == nil {
		return cell
	}
	year, _ := strconv.Atoi(strings.Replace(match[2]+match[3], "元", "1", 1))
	return strconv.Itoa(eras[match[1]]+year) + match[4]
}
