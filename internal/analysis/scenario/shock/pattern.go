package shock

import (
	"maps"
	"math"
	"slices"

	"github.com/montevar/montevar/internal/data/pattern"
	"github.com/montevar/montevar/internal/diag"
	"github.com/montevar/montevar/internal/diag/suggest"
)

// A Leader is a factor that a shock moves. It is quoted as the shock was written.
type Leader struct {
	Place int
	Quoting
	Move float64 // of the series itself: a log return, or a difference
}

// Leaders gives the factors that the shocks move, in order. The first so many factors are held,
// and a pattern reaches the others only if it finds none of those. A shock that matches nothing is refused.
func (x *Index) Leaders(shocks []Shock, held int, warnings *diag.Warnings) ([]Leader, error) {
	var unsuited []string
	winners, err := x.Assign(shocks, warnings, func(s Shock) ([]int, error) {
		places := x.Reach(s)
		switch n, _ := slices.BinarySearch(places, held); {
		case n > 0:
			return places[:n], nil
		case len(places) > 0:
			return places, nil
		case len(x.Reach(Shock{Pattern: s.Pattern})) == 0:
			return nil, x.Unmatched(s)
		}
		unsuited = append(unsuited, `"`+s.Pattern+`"`)
		return nil, nil
	})
	if err != nil {
		return nil, err
	}
	if len(unsuited) > 0 {
		warnings.Addf(diag.IdleShock, "%s moves nothing, as a pattern in %% passes over yields, and one in bp over all but yields, credit spreads and {absolute} series", suggest.Some(unsuited))
	}
	var leaders []Leader
	for _, i := range slices.Sorted(maps.Keys(winners)) {
		s, f := winners[i], x.factors[i]
		if i >= held && s.unit == basisPoints && s.Pattern == f.Name {
			f.Absolute = true // No bond says that it is a yield, but basis points do.
		}
		l := Leader{Place: i, Quoting: Quoting{f.Absolute, s.inverts(f)}}
		if l.Inverse && f.Price > 0 {
			f.Price = 1 / f.Price
		}
		move, err := s.move(f)
		if err != nil {
			return nil, err
		}
		l.Move = l.Sign() * move
		leaders = append(leaders, l)
	}
	return leaders, nil
}

// Assign gives each factor that is reached, by its place, the most specific of its shocks: a series' name beats
// its tenor's and its curve's, those beat a pattern, and a pattern beats one that spells out less. It warns of a shock that is left with no factor.
func (x *Index) Assign(shocks []Shock, warnings *diag.Warnings, reach func(Shock) ([]int, error)) (map[int]*Shock, error) {
	bySpecificity := map[int][]*Shock{}
	for j, s := range shocks {
		bySpecificity[x.specificity(s)] = append(bySpecificity[x.specificity(s)], &shocks[j])
	}
	winners := map[int]*Shock{}
	var overridden []string
	for _, specificity := range slices.Backward(slices.Sorted(maps.Keys(bySpecificity))) {
		for _, s := range bySpecificity[specificity] {
			places, err := reach(*s)
			if err != nil {
				return nil, err
			}
			before := len(winners)
			for _, i := range places {
				switch w, f := winners[i], x.factors[i]; {
				case w == nil:
					winners[i] = s
				case (w.size != s.size || w.unit != s.unit || w.inverts(f) != s.inverts(f)) && x.specificity(*w) == specificity:
					return nil, s.errorf("both %q and %q (%s) move %s, and neither is more specific; name %[4]s once, on its own", s.Pattern, w.Pattern, w.Source, f.Name)
				}
			}
			if len(places) > 0 && len(winners) == before {
				overridden = append(overridden, `"`+s.Pattern+`"`)
			}
		}
	}
	if len(overridden) > 0 {
		warnings.Addf(diag.IdleShock, "%s adds nothing: all that it matches is named again, and only the most specific entry counts, once", suggest.Some(overridden))
	}
	return winners, nil
}

func (s Shock) isPattern() bool { return pattern.Wild(s.Pattern) }

func (x *Index) specificity(s Shock) int {
	if g, named := x.groupOf(s); named {
		return math.MaxInt32 - 2 + g.rank
	}
	return pattern.Specificity(s.Pattern)
}

// inverts tells whether the shock is to 1/f. A pattern moves a series as it is held.
func (s Shock) inverts(f Factor) bool {
	return !f.Absolute && (s.Pattern == "1/"+f.Name || f.Inverted && s.isPattern())
}

// Unmatched is the error for a shock that matches no factor.
func (x *Index) Unmatched(s Shock) error {
	if s.isPattern() {
		return s.errorf("%.60q matches no series; correct it or remove it", s.Pattern)
	}
	return s.errorf("there is no series %.60q; %s", s.Pattern, suggest.Hint(s.Pattern, x.names()))
}
