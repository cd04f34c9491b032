package shock

import (
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/montevar/montevar/internal/data/pattern"
	"github.com/montevar/montevar/internal/diag"
)

var shockable = []Factor{{Name: "A", Price: 50}, {Name: "AB", Price: 2}, {Name: "10Y", Price: 4, Absolute: true, Yield: true}, {Name: "OIL", Price: 20, Absolute: true}}

func movesOf(text string) (map[string]float64, error) {
	var shocks []Shock
	for part := range strings.SplitSeq(text, ";") {
		s, err := Parse(part)
		if err != nil {
			return nil, err
		}
		shocks = append(shocks, s)
	}
	leaders, err := NewIndex(shockable).Leaders(shocks, len(shockable), new(diag.Warnings))
	moves := map[string]float64{}
	for _, l := range leaders {
		moves[shockable[l.Place].Name] = l.Move
	}
	return moves, err
}

func TestShocksAsPeopleWriteThem(t *testing.T) {
	for text, want := range map[string]map[string]float64{
		"A: -30%; 10Y=+200bp":      {"A": math.Log(0.7), "10Y": 2},
		"A: to 40; 10Y: x1.5":      {"A": math.Log(0.8), "10Y": 2},
		"A: −5 pts; OIL: -150%":    {"A": math.Log(0.9), "OIL": -30},
		"1/AB: +25%":               {"AB": -math.Log(1.25)},
		"*: -10%; A*: -20%; AB: 0": {"A": math.Log(0.8), "AB": 0, "OIL": -2},
		"*Y: -25bp; A?: 2x":        {"10Y": -0.25, "AB": math.Ln2},
	} {
		if got, err := movesOf(text); err != nil || !maps.EqualFunc(got, want, func(a, b float64) bool { return math.Abs(a-b) < 1e-14 }) {
			t.Errorf("%s: got %v, %v; want %v", text, got, err, want)
		}
	}
	for text, want := range map[string]string{
		"A: -0.3": "no unit", "10Y: +2%": "+200bp", "A: 50bp": "+0.5%", "A: -101%": "below zero", "Z*: 1%": "matches no series",
		"OLI: 1%": `"OIL"`, "A*: 1%; *B: 2%": "neither is more specific", "A: 1%; A: 2%": "neither", "A: 3 apples": "not a move",
	} {
		if _, err := movesOf(text); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want %s", text, err, want)
		}
	}
}

func TestTheIndexFindsWhatAPatternMatches(t *testing.T) {
	var factors []Factor
	for i := range 300 {
		factors = append(factors, Factor{Name: fmt.Sprintf("%c%d_é", 'A'+i%3, i)})
	}
	index := NewIndex(factors)
	for _, text := range []string{"*", "A*", "*1_é", "*11*", "??_?", "B?0*é", "*é*A*", "C2_é", "Z*"} {
		var want []int
		for i, f := range factors {
			if pattern.Matcher(text)(f.Name) {
				want = append(want, i)
			}
		}
		if got := index.Reach(Shock{Pattern: text}); !slices.Equal(got, want) {
			t.Errorf("%s reaches %v, want %v", text, got, want)
		}
	}
}
