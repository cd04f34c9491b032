package table

import (
	"strings"
	"unicode"
)

// Missing tells whether a cell is empty or a mark for no value, such as null, N/A or a dash.
func Missing(cell string) bool {
	if cell == "" {
		return true
	}
	if isDigit(cell[0]) {
		return false
	}
	if strings.TrimFunc(cell, func(r rune) bool { return r == '.' || r == '−' || unicode.In(r, unicode.Pd, unicode.Sc, unicode.Zs) }) == "" {
		return true
	}
	word := strings.ToLower(strings.ReplaceAll(cell, ".", ""))
	switch word {
	case "null", "(null)", "none", "nil", "nan", "nat", "na", "<na>", "n/a", "#na", "@na", "nd", "n/d", "#n/d", "nc", "n/v",
		"#nv", "ka", "k a", "n a", "s/d", "#n/b", `\n`, "missing", "#null!":
		return true
	}
	return strings.HasPrefix(word, "#n/a") // some terminals add the reason
}

// IsNumber tells whether a cell is a number under either decimal mark.
func IsNumber(cell string) bool {
	if _, ok := plain(cell, '.'); ok {
		return true
	}
	f, ok := stripUnits(cell)
	return ok && (f.withDecimal('.') != "" || f.withDecimal(',') != "")
}

// IsPercent tells whether a number is written with a percent sign.
func IsPercent(cell string) bool { return strings.Contains(cell, "%") }

// A numeral is a written number without its currency and percent signs.
type numeral struct {
	sign     string // "-" or ""
	digits   string // with their decimal and thousands marks
	exponent string // such as "e-3"
}

// stripUnits takes the sign, currency and percent sign off a cell.
func stripUnits(cell string) (f numeral, ok bool) {
	first, last := strings.IndexAny(cell, "0123456789"), strings.LastIndexAny(cell, "0123456789")
	if first < 0 || len(cell) > 400 {
		return f, false
	}
	if first > 0 && isMark(cell[first-1]) { // .5, but not Rs.5
		if before := cell[:first-1]; strings.TrimRightFunc(before, unicode.IsLetter) == before {
			first--
		}
	}
	before, after := cell[:first], cell[last+1:]
	f.digits = cell[first : last+1]
	if at := strings.IndexAny(f.digits, "eE"); at >= 0 {
		f.digits, f.exponent = f.digits[:at], strings.Replace(f.digits[at:], "−", "-", 1)
		if !allDigits(strings.TrimLeft(f.exponent[1:], "+-")) {
			return f, false
		}
	}
	if after == "." || after == ".-" || after == ",-" { // whole amounts
		f.digits, after = f.digits+after[:1], ""
	}
	if strings.Contains(before, "(") && strings.Contains(after, ")") {
		before, after = strings.Replace(before, "(", "-", 1), strings.Replace(after, ")", "", 1)
	}
	signs := 0
	for _, side := range []string{before, after} {
		unit := strings.Map(func(r rune) rune {
			switch {
			case r == '-' || r == '−' || r == '–':
				f.sign = "-"
				signs++
			case r == '+':
				signs++
			case !unicode.IsSpace(r):
				return r
			}
			return -1
		}, side)
		if unit != "" && unit != "%" && unit != "$" && !isCurrency(unit) {
			return f, false
		}
	}
	return f, signs <= 1
}

// withDecimal writes the numeral as Go does, taking decimal as its decimal mark. The result is empty if
// the other marks do not then stand between thousands (or lakhs and crores).
func (f numeral) withDecimal(decimal byte) string {
	whole, fraction, _ := strings.Cut(f.digits, string(decimal))
	if fraction != "" && !allDigits(fraction) {
		return ""
	}
	if whole != "" && !allDigits(whole) {
		mark := []rune(strings.TrimLeft(whole, "0123456789"))[0]
		if !strings.ContainsRune(".,'’ʼ", mark) && !unicode.Is(unicode.Zs, mark) {
			return ""
		}
		groups := strings.Split(whole, string(mark))
		if !grouped(groups) {
			return ""
		}
		whole = strings.Join(groups, "")
	}
	if fraction != "" {
		fraction = "." + fraction
	}
	return f.sign + whole + fraction + f.exponent
}

// grouped accepts 1,234,567 and 12,34,567.
func grouped(groups []string) bool {
	head, middle, tail := groups[0], groups[1:len(groups)-1], groups[len(groups)-1]
	size := 3
	if len(middle) > 0 && len(middle[0]) == 2 {
		size = 2
	}
	for _, group := range middle {
		if len(group) != size || !allDigits(group) {
			return false
		}
	}
	return head != "" && head[0] != '0' && len(head) <= size && len(tail) == 3 && allDigits(tail)
}

func isDigit(b byte) bool { return '0' <= b && b <= '9' }

func isMark(b byte) bool { return b == '.' || b == ',' }

func allDigits(text string) bool {
	for _, b := range []byte(text) {
		if !isDigit(b) {
			return false
		}
	}
	return text != ""
}
