// Package shock reads moves written by hand, such as "BANK_*: -30%", and finds the factors that they reach.
package shock

import (
	"fmt"
	"math"
	"regexp"
	"strings"
	"unicode/utf8"

	"github.com/montevar/montevar/internal/data/table"
	"github.com/montevar/montevar/internal/diag"
	"github.com/montevar/montevar/internal/instrument/curve"
)

// MaxName is the most characters in a name or a pattern.
const MaxName = 256

// A unit says how a shock's size applies to today's level x.
type unit int

const (
	still       unit = iota // x
	percent                 // x·(1 + size/100)
	times                   // x·size
	points                  // x + size
	basisPoints             // x + size/100, for a yield in percent
	target                  // size
)

// A Shock moves the series that its pattern matches.
type Shock struct {
	// Pattern is a name, in which * stands for any text and ? for one character.
	Pattern string
	// Source is what errors begin with, such as "scenarios.yaml line 3".
	Source diag.Text

	size float64
	unit unit
}

var (
	sizeSyntax = regexp.MustCompile(`^(x|×|=|to)? *([-+]?[0-9.]+(?:e[-+]?[0-9]+)?) *([a-z%×]*)$`)
	units      = map[string]unit{
		"%": percent, "x": times, "×": times, "bp": basisPoints, "bps": basisPoints, "=": target, "to": target,
		"pt": points, "pts": points, "pp": points, "point": points, "points": points,
	}
)

// Parse reads "SPX: -30%" or "10Y=+200bp".
func Parse(text string) (Shock, error) {
	at := strings.LastIndex(text, ":")
	if at < 0 {
		at = strings.Index(text, "=")
	}
	if at < 0 {
		return Shock{}, fmt.Errorf("%.60q is not a shock; write a series and its move, as in \"SPX: -30%%\"", text)
	}
	return New(strings.TrimSpace(text[:at]), text[at+1:], strings.TrimSpace(text))
}

// New reads a move such as "-30%". Its errors begin with the source.
func New(pattern, size, source string) (s Shock, err error) {
	const forms = "-30% (of today's level), +200bp (a yield), +5pt (in the series' own unit), x1.5 or \"to 2500\""
	s = Shock{Pattern: pattern, Source: diag.Textf("%s", source)}
	if utf8.RuneCountInString(pattern) > MaxName {
		return s, diag.Errorf("%.300s: the name %.40q… is longer than the limit of %d characters; shorten it", source, pattern, MaxName)
	}
	size = strings.TrimSpace(size)
	parts := sizeSyntax.FindStringSubmatch(strings.ToLower(strings.ReplaceAll(size, "−", "-")))
	if parts == nil {
		return s, s.errorf("%.40q is not a move; write %s", size, forms)
	}
	if s.size, err = table.Number(parts[2]); err != nil {
		return s, s.errorf("%w", err)
	}
	name := parts[1] + parts[3]
	u, known := units[name]
	switch {
	case name == "" && s.size == 0:
	case name == "":
		return s, s.errorf("%s has no unit, and could mean several things; write %s", size, forms)
	case !known:
		return s, s.errorf("%.40q is not a move; write %s", size, forms)
	case math.Abs(s.size) > 1e12:
		return s, s.errorf("%s is too large a move; check its exponent", size)
	}
	s.unit = u
	return s, nil
}

// Scale is the shock that multiplies what its pattern matches.
func Scale(pattern string, multiple float64, source diag.Text) Shock {
	return Shock{Pattern: pattern, Source: source, size: multiple, unit: times}
}

// Size is the shock's number, in its own unit.
func (s Shock) Size() float64 { return s.size }

// CheckForVol refuses a unit that does not suit implied volatility.
func (s Shock) CheckForVol() error {
	if s.unit == basisPoints {
		return s.errorf("write implied volatility in points, as +10pt, or relative to today's, as +50%% or x1.5")
	}
	return nil
}

func (s Shock) errorf(format string, args ...any) error {
	return diag.Errorf("%s: %w", s.Source, diag.Errorf(format, args...))
}

// Difference is what the shock adds to a level.
func (s Shock) Difference(level float64) float64 {
	switch s.unit {
	case percent:
		return level * (s.size / 100)
	case times:
		return level * (s.size - 1)
	case basisPoints:
		return s.size / 100
	case target:
		return s.size - level
	}
	return s.size
}

// A Factor is what a shock needs to know of a series.
type Factor struct {
	Name     string
	Price    float64 // today's; 0 if unknown
	Absolute bool    // it changes by differences
	Yield    bool    // it is a yield or a credit spread, in percent
	Vol      bool    // it moves an implied volatility
	Curves   []curve.Place
	Inverted bool // the portfolio holds it mostly as 1/Name
}

// move is the factor's change under the shock: a log return, or a difference if it is absolute.
func (s Shock) move(f Factor) (float64, error) {
	relative := s.unit == percent || s.unit == times
	switch {
	case s.unit == still:
		return 0, nil
	case s.unit == percent && f.Yield:
		return 0, s.errorf("%s is a yield, so %+g%% could mean two things; write %+.6gbp to add to it, or x%.6g to scale it", f.Name, s.size, 100*s.size, 1+s.size/100)
	case s.unit == basisPoints && !f.Absolute:
		return 0, s.errorf("basis points are for yields, and %s is taken as a price; write %+.6g%%, or give {absolute=%[1]s}", f.Name, s.size/100)
	case f.Absolute && relative && f.Price <= 0:
		return 0, s.errorf("%s is zero, negative or unknown today, so a share of it means little; write the move in points, as -5pt", f.Name)
	case f.Absolute:
		return s.Difference(f.Price), nil
	case relative:
		f.Price = 1
	case f.Price <= 0:
		return 0, s.errorf("%s has no price today; write the move in percent", f.Name)
	}
	change := s.Difference(f.Price) / f.Price
	if change < -1 {
		return 0, s.errorf("this takes %s below zero; a price falls by 100%% at most, unless it is in {absolute}", f.Name)
	}
	return max(math.Log1p(change), TotalLoss), nil
}
