package statement

// An option's terms, as its symbol or its description states them.

import (
	"regexp"
	"strconv"
	"strings"
	"time"
)

// A Contract is a listed option.
type Contract struct {
	Root, Right string // The root is empty if only a company's name stands for it.
	Expiry      string // YYYY-MM-DD
	Strike      float64
}

// ListedUnits is the multiplier of an option that the OCC clears.
const ListedUnits = 100

var contractForms = func() (forms []*regexp.Regexp) {
	parts := strings.NewReplacer("ROOT", `(?P<root>[A-Z][A-Z./]{0,5}\d?)`, "RIGHT", `(?P<right>CALL|PUT|C|P)`, "STRIKE", `\$?(?P<strike>\d[\d,]*(?:\.\d+)?)`, "DATE", `(?P<date>[\w/' ,-]{6,18}?)`)
	for _, form := range []string{
		`(?:^(?:O:|[-.24])?|\[)ROOT *(?P<date>\d{6})RIGHTSTRIKE(?:$| \d+\]$)`, // the OCC's AAPL  240920P00150000, and -AAPL240920P150
		`^ROOT(?: US)? +DATE +STRIKE ?RIGHT$`,                                 // AAPL 09/20/2024 150.00 P
		`^ROOT(?: US)? +DATE +RIGHT ?STRIKE(?: EQUITY| INDEX)?$`,              // AAPL US 09/20/24 P150
		`^(?P<root>[A-Z.]{1,6})(?P<date>\d\d?[A-Z]{3}\d\d)RIGHTSTRIKE$`,       // AAPL20SEP24P150.00
		`^RIGHT (?P<root>).* STRIKE EXP DATE$`,                                // PUT APPLE INC $150 EXP 09/20/24
		`^RIGHT \(ROOT\) .*(?P<date>[A-Z]{3} \d\d \d\d) STRIKE(?: \(100 SHS\))?$`,
	} {
		forms = append(forms, regexp.MustCompile(parts.Replace(form)))
	}
	return forms
}()

// expiryLayouts put the month first, as American brokers do.
var expiryLayouts = []string{"060102", "1/2/2006", "1/2/06", "2Jan06", "2Jan2006", "2006-01-02", "Jan 2 06", "Jan 2 '06", "Jan 2 2006", "Jan 2, 2006", "2 Jan 06", "2 Jan 2006"}

// ContractOf reads a cell that is nothing but an option's symbol or description.
func ContractOf(cell string) (c Contract, ok bool) {
	const shortest, longest = 9, 120
	if len(cell) < shortest || len(cell) > longest || !strings.ContainsAny(cell, "0123456789") || !strings.ContainsAny(cell, "CPcp") {
		return c, false
	}
	for i, form := range contractForms {
		match := form.FindStringSubmatch(strings.ToUpper(cell))
		if match == nil {
			continue
		}
		part := func(name string) string { return match[form.SubexpIndex(name)] }
		strike := strings.ReplaceAll(part("strike"), ",", "")
		c.Strike, _ = strconv.ParseFloat(strike, 64)
		if i == 0 && len(strike) >= 6 && !strings.Contains(strike, ".") { // in thousandths
			c.Strike /= 1000
		}
		for _, layout := range expiryLayouts {
			if day, err := time.Parse(layout, part("date")); err == nil {
				c.Root, c.Right, c.Expiry = part("root"), RightOf(part("right")), day.Format(time.DateOnly)
				return c, true
			}
		}
	}
	return Contract{}, false
}

var optionWords = regexp.MustCompile(`(?i)^(call|put) .*\d|\d ?(call|put)\b`)

// MentionsOption tells whether a description is an option's, whatever its form.
func MentionsOption(cell string) bool {
	return strings.ContainsAny(cell, "0123456789") && optionWords.MatchString(cell)
}

// indexRoots are the roots of weekly and afternoon-settled options on an index.
var indexRoots = map[string]string{"SPXW": "SPX", "NDXP": "NDX", "RUTW": "RUT", "VIXW": "VIX"}

// Underlying is the asset that the root stands for.
func (c Contract) Underlying() string {
	if index, ok := indexRoots[c.Root]; ok {
		return index
	}
	return c.Root
}
