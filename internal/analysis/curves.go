package analysis

// The yield curves of a run, without the tenors that it cannot use.

import (
	"cmp"
	"fmt"
	"maps"
	"math"
	"slices"

	"github.com/montevar/montevar/internal/data/civil"
	"github.com/montevar/montevar/internal/data/market"
	"github.com/montevar/montevar/internal/diag"
	"github.com/montevar/montevar/internal/diag/suggest"
	"github.com/montevar/montevar/internal/instrument"
	"github.com/montevar/montevar/internal/instrument/curve"
	"github.com/montevar/montevar/internal/model/fit"
	"github.com/montevar/montevar/sim"
)

// A tenorCheck says why a curve must do without one of its series, or gives "".
type tenorCheck func(series string) (reason string)

// chooseCurves adds the Input's curves to some others, and takes out the tenors that fail their curve's check.
// It warns of those, unless the positions have no use for the curve.
func (l *loaded) chooseCurves(others curve.Specs, checkFor func([]curve.Tenor) tenorCheck) (curves curve.Specs, warnings diag.Warnings, err error) {
	given, err := curve.Parse(l.Curves)
	if err != nil {
		return nil, nil, diag.Errorf("{curve}: %w", err)
	}
	all, used := curve.Specs{}, map[string]bool{}
	maps.Copy(all, others)
	maps.Copy(all, given)
	for _, p := range l.positions {
		used[(*instrument.Position)(&p).CurveName()] = true
	}
	for _, name := range all.Names() {
		tenors, kept := all.Tenors(name), map[string]float64{}
		check, reason, missing := checkFor(tenors), "", diag.Warnings{}
		for _, t := range tenors {
			if reason = check(t.Series); reason == "" {
				kept[t.Series] = t.Years
			} else {
				missing.Addf(diag.MissingTenor, "the curve %s goes on without %s, %s", name, t.Series, reason)
			}
		}
		switch {
		case len(kept) > 0:
			curves = curves.With(name, kept)
			used[name] = used[name] || l.Portfolio == "" && slices.ContainsFunc(l.assets, func(asset string) bool { return kept[asset] > 0 })
		case used[name]:
			return nil, nil, diag.Errorf("{curve}: %s has no tenor left; its last is %s, %s", name, tenors[len(tenors)-1].Series, reason)
		}
		if used[name] {
			warnings = append(warnings, missing...)
		}
	}
	if len(given) > 0 && !slices.ContainsFunc(given.Names(), func(name string) bool { return used[name] }) {
		l.noEffect("{curve}", "no position names one, as its asset or in the column curve")
	}
	return curves, warnings, nil
}

// useCurvesOf gives a model file the run's curves. The Input's take the place of its own of the same name.
func (l *loaded) useCurvesOf(m *sim.Model) (warnings diag.Warnings, err error) {
	names := factorNames(m)
	m.Curves, warnings, err = l.chooseCurves(m.Curves, func([]curve.Tenor) tenorCheck {
		return func(series string) string {
			if slices.Contains(names, series) {
				return ""
			}
			return "which is none of the model's factors; " + suggest.Hint(series, names)
		}
	})
	return warnings, err
}

// quotedTenors checks a curve's series against each other, in the period that the run uses.
func (l *loaded) quotedTenors(tenors []curve.Tenor) tenorCheck {
	names, quoted := l.prices.Names(), map[string]*market.Series{}
	for _, t := range tenors {
		if s, err := l.prices.Series(t.Series); err == nil {
			quoted[t.Series] = s
		}
	}
	days := curveDays(slices.Collect(maps.Values(quoted)), l.used)
	if l.historyOptional {
		days = days[max(len(days)-1, 0):]
	}
	return func(series string) string {
		switch s := quoted[series]; {
		case s != nil && len(days) > 0:
			return lackOfQuotes(s, days)
		case slices.Contains(names, series): // Using it will report its fault.
			return ""
		case l.prices.Has(series):
			return "which has no quotes"
		}
		return "which is not in the prices; " + suggest.Hint(series, names)
	}
}

// curveDays are those of a period on which at least half of the series that have begun are quoted.
func curveDays(series []*market.Series, used market.Period) (days []civil.Date) {
	counts := map[civil.Date]int{}
	for _, s := range series {
		for _, day := range s.Dates {
			counts[day]++
		}
	}
	for _, day := range slices.Sorted(maps.Keys(counts)) {
		begun := 0
		for _, s := range series {
			if s.Dates[0] <= day {
				begun++
			}
		}
		if 2*counts[day] >= begun && day <= cmp.Or(used.To, math.MaxInt32) {
			days = append(days, day)
		}
	}
	if used.From == 0 && used.Lead == 0 {
		return days
	}
	first, _ := slices.BinarySearch(days, cmp.Or(used.From, math.MaxInt32))
	return days[max(min(first, len(days)-1)-used.Lead, 0):]
}

// lackOfQuotes says how a series fails its curve on some days. A stale quote beside fresh ones would bend the curve.
func lackOfQuotes(s *market.Series, days []civil.Date) string {
	const longestHole = 20 // of the days
	quoted, hole := 0, 0
	var start civil.Date
	for i, day := range days {
		_, found := slices.BinarySearch(s.Dates, day)
		switch {
		case found && hole > longestHole:
			return fmt.Sprintf("which has no quotes from %s to %s", start, days[i-1])
		case found:
			quoted, hole = quoted+1, 0
		case i == len(days)-1:
			return fmt.Sprintf("which has no quote on %s", day)
		case s.Dates[0] < day:
			if hole++; hole == 1 {
				start = day
			}
		}
	}
	if 2*quoted < len(days) || quoted <= fit.MinReturns && quoted < len(days)-longestHole {
		return fmt.Sprintf("whose quotes begin only on %s", s.Dates[0])
	}
	return ""
}
