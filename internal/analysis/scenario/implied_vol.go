package scenario

import (
	"slices"

	"github.com/montevar/montevar/internal/analysis/scenario/shock"
	"github.com/montevar/montevar/internal/diag"
	"github.com/montevar/montevar/internal/diag/suggest"
	"github.com/montevar/montevar/internal/instrument"
)

func hasImpliedVol(held instrument.Priced) bool { return held.Position.Traits().ImpliedVol }

func hasStillVol(held instrument.Priced) bool {
	return hasImpliedVol(held) && held.Position.VolSeries == ""
}

// volAfter is a position's implied volatility, in percent, once its series has made its move.
func (p *Portfolio) volAfter(held *instrument.Priced, moves []FactorMove) float64 {
	f, found := held.VolFactor()
	if !found {
		return held.Position.Vol
	}
	return held.Position.Vol * f.VolRatio(f.Sign*moves[p.index.Place(f.Name)].Move)
}

// vols gives what the shocks add to each position's implied volatility after the moves, in points. A shock names the position's asset.
func (p *Portfolio) vols(shocks []shock.Shock, moves []FactorMove, warnings *diag.Warnings) ([]float64, error) {
	if len(shocks) == 0 {
		return nil, nil
	}
	underlying := map[int]bool{}
	for _, held := range p.Book {
		if hasImpliedVol(held) {
			underlying[p.index.Place(held.Factors[0].Name)] = true
		}
	}
	var idle, atZero []string
	winners, err := p.index.Assign(shocks, warnings, func(s shock.Shock) ([]int, error) {
		if err := s.CheckForVol(); err != nil {
			return nil, err
		}
		places := p.index.Reach(shock.Shock{Pattern: s.Pattern})
		if len(places) == 0 {
			return nil, p.index.Unmatched(s)
		}
		if places = slices.DeleteFunc(places, func(i int) bool { return !underlying[i] }); len(places) == 0 {
			idle = append(idle, `"`+s.Pattern+`"`)
		}
		return places, nil
	})
	if err != nil {
		return nil, err
	}
	vols := make([]float64, len(p.Book))
	for i, held := range p.Book {
		if !hasImpliedVol(held) {
			continue
		}
		if s, vol := winners[p.index.Place(held.Factors[0].Name)], p.volAfter(&held, moves); s != nil {
			vols[i] = max(s.Difference(vol), -vol)
			if s.Difference(vol) < -vol {
				atZero = append(atZero, held.Position.Source)
			}
		}
	}
	if len(atZero) > 0 {
		warnings.Addf(diag.ImpliedVolAtZero, "the implied volatility of the option at %s stops at zero", suggest.Some(atZero))
	}
	if len(idle) > 0 {
		warnings.Addf(diag.IdleShock, "the shock to implied volatility reaches no option on %s", suggest.Some(idle))
	}
	return vols, nil
}

// stillVolWarnings name the stretches of history over which the book's options kept their implied volatility.
func (p *Portfolio) stillVolWarnings(outcomes []Outcome) (warnings diag.Warnings) {
	var names []string
	for _, o := range outcomes {
		if o.Kind != "shock" && !o.volShocked {
			names = append(names, o.Name)
		}
	}
	if len(names) > 0 && slices.ContainsFunc(p.Book, hasStillVol) {
		warnings.Addf(diag.ImpliedVolStill, "the implied volatility of options without a vol_series stayed still, though it jumps in a crash, so short options may lose far more; "+
			`give them one, or write the "replay" in a file of {scenarios}, with a shock such as "vol: +20pt"`)
	}
	return warnings.About(suggest.Some(names))
}
