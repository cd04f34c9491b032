package table

import (
	"regexp"
	"strings"
	"unicode"

	"golang.org/x/text/currency"
)

// A unit is what a heading or a cell says that a number is in: "days", "bp", "EUR m". The zero value says nothing.
type unit struct {
	word     string // in lower case, without spaces or the currency
	currency string
}

var (
	// multiples and ratios are powers of ten.
	multiples = byWord(map[int]string{
		3: "000 000s k t tsd thousand thousands 千 천", 4: "万 萬 만", 5: "lakh lakhs lacs", 7: "cr crore crores", 6: "000000 m mm mn mln mio million millions 百万 백만", 8: "亿 億 억", 9: "b bn mrd billion billions",
	})
	ratios = byWord(map[int]string{-2: "% %pa percent pct", -3: "‰", -4: "bp bps basispoints"})
	// periods are so many to a year. An m is a month in a column of times, and a million in one of amounts.
	periods = byWord(map[float64]string{
		1: "y yr yrs year years", 12: "m mo month months", 365.0 / 7: "w wk wks week weeks", 365: "calendardays " + dayWords, 252: tradingDayWords,
	})
	tradingDays = byWord(map[int]string{1: dayWords + " " + tradingDayWords})
)

const dayWords, tradingDayWords = "d day days", "tradingdays businessdays"

func byWord[T comparable](words map[T]string) map[string]T {
	meanings := map[string]T{}
	for meaning, list := range words {
		for word := range strings.FieldsSeq(list) {
			meanings[word] = meaning
		}
	}
	return meanings
}

var wideBrackets = strings.NewReplacer("（", "(", "）", ")", "％", "%", "［", "[", "］", "]")

var unitFillers = strings.NewReplacer(" of ", "", " in ", "", " ", "", "'", "", "’", "", ".", "", ",", "")

// parseUnit reads a word, a currency, or a currency and a multiple in either order.
func parseUnit(text string) (u unit, ok bool) {
	text = unitFillers.Replace(strings.TrimPrefix(strings.TrimSpace(text), "in "))
	if word := strings.ToLower(text); multiples[word] != 0 || ratios[word] != 0 || periods[word] != 0 {
		return unit{word: word}, word != "t" // a thousand in TEUR, but tonnes alone
	}
	if text == "" || isCurrency(text) {
		return unit{currency: strings.ToUpper(text)}, true
	}
	for at := range text {
		for _, u := range []unit{{text[:at], text[at:]}, {text[at:], text[:at]}} {
			if word := strings.ToLower(u.word); multiples[word] != 0 && isCurrency(u.currency) {
				return unit{word, strings.ToUpper(u.currency)}, true
			}
		}
	}
	return unit{}, false
}

// splitHeading takes the unit off "Market value (EUR m)" or "Weight %". One that is unknown stays in the name.
func splitHeading(heading string) (name string, u unit) {
	const longest = 100
	name, heading = wideBrackets.Replace(heading), wideBrackets.Replace(heading)
	if at := strings.IndexAny(heading, "(["); at > 0 && len(heading) < longest {
		if inBrackets, ok := parseUnit(strings.Trim(heading[at:], "()[] ")); ok {
			name, u = heading[:at], inBrackets
		}
	}
	for _, r := range name {
		switch sign := string(r); {
		case u.word == "" && (r == '%' || r == '‰'):
			u.word = sign
		case u.currency == "" && unicode.Is(unicode.Sc, r):
			u.currency = sign
		}
	}
	return name, u
}

// WithoutUnit gives "Market value" for "Market value (EUR m)".
func WithoutUnit(heading string) string {
	name, _ := splitHeading(heading)
	return name
}

// cutUnit takes a word off the end of a cell, as in 30 days, 6M or 25bp.
func cutUnit(cell string) (number, word string) {
	end := strings.LastIndexAny(cell, "0123456789") + 1
	if end == len(cell) || len(cell)-end > 20 {
		return cell, ""
	}
	return cell[:end], strings.ToLower(unitFillers.Replace(cell[end:]))
}

var (
	currencyWords = []string{"kr", "zł", "zl", "kč", "ft", "fr", "sfr", "rs", "rp", "lei", "tl", "gbx", "rmb", "euro", "円", "元", "원", "руб"}
	currencySign  = regexp.MustCompile(`^([A-Z]{0,3})\p{Sc}([A-Z]{0,3})$`)
)

// isCurrency accepts $, US$, EUR and kr, but not M€ or $BN, which change a number's size.
func isCurrency(text string) bool {
	for _, word := range currencyWords {
		if strings.EqualFold(strings.TrimSuffix(text, "."), word) {
			return true
		}
	}
	if letters := currencySign.FindStringSubmatch(text); letters != nil {
		return multiples[strings.ToLower(letters[1])] == 0 && multiples[strings.ToLower(letters[2])] == 0
	}
	_, err := currency.ParseISO(text)
	return err == nil
}
