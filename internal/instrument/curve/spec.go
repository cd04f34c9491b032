package curve

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"
)

// The limits on curves.
const (
	MaxCurves    = 1000
	MaxTenors    = 100 // of one curve
	LongestTenor = 100 // years
)

// Specs name curves. Each gives the tenor, in years, of each series that is one of its quotes.
type Specs map[string]map[string]float64

// A Tenor is one of a curve's quotes.
type Tenor struct {
	Series string
	Years  float64
}

// Tenors are those of a curve, shortest first. Any other name is that of one yield, which makes a flat curve.
func (s Specs) Tenors(name string) []Tenor {
	if s[name] == nil {
		return []Tenor{{name, period}}
	}
	tenors := make([]Tenor, 0, len(s[name]))
	for series, years := range s[name] {
		tenors = append(tenors, Tenor{series, years})
	}
	slices.SortFunc(tenors, func(a, b Tenor) int { return cmp.Or(cmp.Compare(a.Years, b.Years), cmp.Compare(a.Series, b.Series)) })
	return tenors
}

// With sets a curve. Like append, it may change s, which may be nil.
func (s Specs) With(name string, tenors map[string]float64) Specs {
	if s == nil {
		s = Specs{}
	}
	s[name] = tenors
	return s
}

// Names are in alphabetical order.
func (s Specs) Names() []string { return slices.Sorted(maps.Keys(s)) }

// A Place is a series' on one curve.
type Place struct {
	Curve string
	Tenor
}

// BySeries gives the places of each series that is a quote.
func (s Specs) BySeries() map[string][]Place {
	places := map[string][]Place{}
	for _, name := range s.Names() {
		for series, years := range s[name] {
			places[series] = append(places[series], Place{name, Tenor{series, years}})
		}
	}
	return places
}

// Check refuses curves that cannot be built at any quotes.
func (s Specs) Check() error {
	if len(s) > MaxCurves {
		return fmt.Errorf("there are %d curves, and the limit is %d", len(s), MaxCurves)
	}
	for _, name := range s.Names() {
		if n := len(s[name]); n == 0 || n > MaxTenors {
			return fmt.Errorf("the curve %.60q has %d tenors; give it 1 to %d", name, n, MaxTenors)
		}
		tenors := s.Tenors(name)
		for k, t := range tenors {
			switch {
			case !(t.Years >= 1e-3 && t.Years <= LongestTenor):
				return fmt.Errorf("the tenor of %.60q is %g years; it must be from a day to %d years", t.Series, t.Years, LongestTenor)
			case k > 0 && t.Years-tenors[k-1].Years < 1e-3:
				return fmt.Errorf("%.60q and %.60q are both at %s on the curve %.60q; keep one, or give its tenor as SERIES@10Y", tenors[k-1].Series, t.Series, t, name)
			}
		}
	}
	return nil
}

// String gives the tenor as "10Y", "3M", "1W" or "1D".
func (t Tenor) String() string {
	for _, unit := range []string{"y", "m", "w", "d"} {
		if n := t.Years * perYear[unit]; math.Abs(n-math.Round(n)) < 1e-6 {
			return fmt.Sprintf("%.0f%s", n, strings.ToUpper(unit))
		}
	}
	return fmt.Sprintf("%.4gY", t.Years)
}

// Parse reads curves, each written as NAME=SERIES,SERIES…. A series' tenor is read from its name, or follows it, as in SERIES@10Y.
func Parse(texts []string) (Specs, error) {
	var specs Specs
	for _, text := range texts {
		name, list, found := strings.Cut(text, "=")
		if name = strings.TrimSpace(name); !found || name == "" || strings.TrimSpace(list) == "" {
			return nil, fmt.Errorf("%.60q is not a curve; write its name and its yields, as USD=3M,1Y,5Y,10Y", text)
		}
		if specs[name] != nil {
			return nil, fmt.Errorf("the curve %.60q is named twice; give all its yields at once", name)
		}
		specs = specs.With(name, map[string]float64{})
		for item := range strings.SplitSeq(list, ",") {
			t, err := parseTenor(strings.TrimSpace(item))
			if err != nil {
				return nil, fmt.Errorf("the curve %.60q: %w", name, err)
			}
			if _, repeated := specs[name][t.Series]; repeated {
				return nil, fmt.Errorf("the curve %.60q names %.60q twice; remove one", name, t.Series)
			}
			specs[name][t.Series] = t.Years
		}
	}
	return specs, specs.Check()
}

var (
	perYear = map[string]float64{"d": 365, "w": 52, "m": 12, "y": 1}

	// These match lower case. A length stands anywhere in a name, as in "10 Yr" or "USGG3M Index".
	length = regexp.MustCompile(`([0-9]+(?:\.[0-9]+)?)[ _-]?(d|days?|w|wks?|weeks?|m|mos?|mths?|months?|y|yrs?|years?)(?:[^a-z]|$)`)
	// The Federal Reserve's codes have no unit after the number: DGS10, and RIFLGFCM03_N.B.
	inYears, unitFirst = regexp.MustCompile(`^(?:d?gs|dfii|dswp)([0-9]+)$`), regexp.MustCompile(`^riflgfc([my])([0-9]+)_`)
	overnight          = regexp.MustCompile(`^(?:on|o/n|overnight)$`)
)

func parseTenor(item string) (Tenor, error) {
	if item == "" {
		return Tenor{}, errors.New("a name is empty; remove the extra comma")
	}
	if at := strings.LastIndex(item, "@"); at > 0 {
		years, ok := yearsIn(strings.TrimSpace(item[at+1:]))
		if !ok {
			return Tenor{}, fmt.Errorf("%.60q is no tenor; write a number and D, W, M or Y, as %.60s@10Y", item[at+1:], item[:at])
		}
		return Tenor{strings.TrimSpace(item[:at]), years}, nil
	}
	years, ok := yearsIn(item)
	if !ok {
		return Tenor{}, fmt.Errorf("the name %.60q does not tell its tenor; add that, as %.60s@10Y", item, item)
	}
	return Tenor{item, years}, nil
}

// yearsIn finds the one length of time that a name holds.
func yearsIn(name string) (years float64, ok bool) {
	name = strings.ToLower(name)
	number, unit := "", ""
	if m := inYears.FindStringSubmatch(name); m != nil {
		number, unit = m[1], "y"
	} else if m := unitFirst.FindStringSubmatch(name); m != nil {
		number, unit = m[2], m[1]
	} else if overnight.MatchString(name) {
		number, unit = "1", "d"
	} else if at := length.FindStringSubmatchIndex(name); at != nil && !length.MatchString(name[at[5]:]) {
		number, unit = name[at[2]:at[3]], name[at[4]:at[4]+1]
	}
	n, err := strconv.ParseFloat(number, 64)
	return n / perYear[unit], err == nil
}
