package shock

import (
	"index/suffixarray"
	"maps"
	"slices"
	"strings"

	"github.com/montevar/montevar/internal/data/pattern"
)

// An Index finds the factors that a shock reaches, without trying it on each.
type Index struct {
	factors []Factor
	places  map[string]int
	groups  map[string]group
	// text holds all names end to end, and starts is where each begins.
	text   *suffixarray.Index
	starts []int
}

// A group is the quotes that go by the name of a curve, "USD"; of a tenor on any curve, "10Y"; or of both, "USD 10Y". Its rank is 0, 1 or 2.
type group struct {
	places []int
	rank   int
}

// NewIndex gives each factor its place in the list.
func NewIndex(factors []Factor) *Index {
	x := &Index{factors: factors, places: make(map[string]int, len(factors)), groups: map[string]group{}}
	var text []byte
	for i, f := range factors {
		x.places[f.Name], x.starts = i, append(x.starts, len(text))
		text = append(append(text, f.Name...), '\n')
		for _, on := range f.Curves {
			for rank, name := range []string{on.Curve, on.String(), on.Curve + " " + on.String()} {
				x.groups[name] = group{append(x.groups[name].places, i), rank}
			}
		}
	}
	x.text = suffixarray.New(text)
	return x
}

// Place is that of a factor that the index has.
func (x *Index) Place(name string) int { return x.places[name] }

// groupOf is the one that a shock names. Where a series has the same name, only basis points are for a curve, and nothing for a tenor.
func (x *Index) groupOf(s Shock) (g group, named bool) {
	g, named = x.groups[s.Pattern]
	_, isSeries := x.places[s.Pattern]
	return g, named && (!isSeries || g.rank == 0 && s.unit == basisPoints)
}

// Reach gives the places of the factors that a shock applies to, in order. A pattern passes over those that its unit does not
// suit, so "*": -10% leaves yields alone, and "*": +100bp prices. It passes over implied volatilities too, unless it reaches nothing else.
func (x *Index) Reach(s Shock) []int {
	if g, named := x.groupOf(s); named {
		return slices.Clone(g.places)
	}
	if !s.isPattern() {
		if i, known := x.places[s.Pattern]; known {
			return []int{i}
		}
		if i, known := x.places[strings.TrimPrefix(s.Pattern, "1/")]; known && s.inverts(x.factors[i]) {
			return []int{i}
		}
		return nil
	}
	matches := pattern.Matcher(s.Pattern)
	places := slices.DeleteFunc(x.candidates(s.Pattern), func(i int) bool {
		f := x.factors[i]
		return s.unit == percent && f.Yield || s.unit == basisPoints && !f.Absolute || !matches(f.Name)
	})
	if slices.ContainsFunc(places, func(i int) bool { return !x.factors[i].Vol }) {
		return slices.DeleteFunc(places, func(i int) bool { return x.factors[i].Vol })
	}
	return places
}

// candidates are the factors whose names hold the longest literal part of a pattern.
func (x *Index) candidates(wild string) []int {
	literals := strings.FieldsFunc(wild, func(r rune) bool { return r == '*' || r == '?' })
	longest := "\n" // which ends every name
	if len(literals) > 0 {
		longest = slices.MaxFunc(literals, func(a, b string) int { return len(a) - len(b) })
	}
	places := x.text.Lookup([]byte(longest), -1)
	for k, offset := range places {
		after, _ := slices.BinarySearch(x.starts, offset+1)
		places[k] = after - 1
	}
	slices.Sort(places)
	return slices.Compact(places)
}

func (x *Index) names() []string {
	names := make([]string, len(x.factors))
	for i, f := range x.factors {
		names[i] = f.Name
	}
	for _, name := range slices.Sorted(maps.Keys(x.groups)) {
		if _, isSeries := x.places[name]; !isSeries {
			names = append(names, name)
		}
	}
	return names
}
