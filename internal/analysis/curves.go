package analysis

// The yield curves of a run, without the tenors that it cannot use.

import (
	"cmp"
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
type tenorCheck func(series string) (reason diag.Text)

// A historyUse is what an analysis needs of each tenor in the period that it uses.
type historyUse int

const (
	fitted     historyUse = iota // the last day's quote, and a history
	rolling                      // a history
	calibrated                   // the last day's quote, and enough others to fit
	replayed                     // the last day's quote, as the rest can be estimated
)

// chooseCurves adds the Input's curves to some others, and takes out the tenors that fail their curve's check. It warns of those,
// and gives the check's own warnings, if the curve is in use: by a position, or without a portfolio by a model that keeps it.
func (l *loaded) chooseCurves(others curve.Specs, checkFor func([]curve.Tenor) (tenorCheck, diag.Warnings)) (curves curve.Specs, warnings diag.Warnings, err error) {
	all, used := curve.Specs{}, map[string]bool{}
	maps.Copy(all, others)
	maps.Copy(all, l.givenCurves)
	for _, p := range l.positions {
		used[(*instrument.Position)(&p).CurveName()] = true
	}
	for _, name := range all.Names() {
		tenors, kept, reason := all.Tenors(name), map[string]float64{}, diag.Text("")
		check, own := checkFor(tenors)
		own = own.About("the curve " + name)
		for _, t := range tenors {
			if reason = check(t.Series); reason == "" {
				kept[t.Series] = t.Years
			} else {
				own.Addf(diag.MissingTenor, "the curve %s goes on without %s, %s", name, t.Series, reason)
			}
		}
		switch {
		case len(kept) > 0:
			curves, used[name] = curves.With(name, kept), used[name] || l.Portfolio == "" && l.keepsCurves
		case used[name]:
			return nil, nil, diag.Errorf("{curve}: %s has no tenor left; its last is %s, %s", name, tenors[len(tenors)-1].Series, reason)
		}
		if used[name] {
			warnings = append(warnings, own...)
		}
	}
	quotes := l.givenCurves.BySeries()
	if len(quotes) > 0 && !slices.ContainsFunc(l.givenCurves.Names(), func(name string) bool { return used[name] }) &&
		!slices.ContainsFunc(l.assets, func(asset string) bool { return quotes[asset] != nil }) {
		l.noEffect("{curve}", "no position names one, as its asset or in the column curve")
	}
	return curves, warnings, nil
}

// useCurvesOf gives a model file the run's curves. The Input's take the place of its own of the same name.
func (l *loaded) useCurvesOf(m *sim.Model) (warnings diag.Warnings, err error) {
	names := factorNames(m)
	check := func(series string) diag.Text {
		if slices.Contains(names, series) {
			return ""
		}
		return diag.Textf("which is none of the model's factors; %s", suggest.Hint(series, names))
	}
	m.Curves, warnings, err = l.chooseCurves(m.Curves, func([]curve.Tenor) (tenorCheck, diag.Warnings) { return check, nil })
	return warnings, err
}

// quotedTenors checks a curve's series against each other, in the period that the run uses.
func (l *loaded) quotedTenors(tenors []curve.Tenor) (check tenorCheck, warnings diag.Warnings) {
	names, quoted, latest := l.prices.Names(), map[string]*market.Series{}, civil.Date(math.MinInt32)
	for _, t := range tenors {
		if s, err := l.prices.Series(t.Series); err == nil {
			quoted[t.Series] = s
			if n, _ := slices.BinarySearch(s.Dates, cmp.Or(l.used.To, math.MaxInt32-1)+1); n > 0 {
				latest = max(latest, s.Dates[n-1])
			}
		}
	}
	days := curveDays(slices.Collect(maps.Values(quoted)), l.used)
	if len(days) > 0 && days[len(days)-1] < latest && l.history != rolling {
		warnings.Addf(diag.OldPrice, "most of its tenors were last quoted on %s, and stand beside others from %s; give newer prices, or {as-of=%[1]s}", days[len(days)-1], latest)
	}
	return func(series string) diag.Text {
		switch s := quoted[series]; {
		case l.keepsCurves && l.Portfolio == "" && s != nil && !slices.Contains(l.assets, series):
			return "which {asset} leaves out"
		case s != nil && len(days) > 0:
			return l.history.lack(s, days)
		case slices.Contains(names, series): // Using it will report its fault.
			return ""
		case l.prices.Has(series):
			return "which has no quotes"
		}
		return diag.Textf("which is not in the prices; %s", suggest.Hint(series, names))
	}, warnings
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

// lack says how a series fails its curve on some days. A stale quote beside fresh ones would bend the curve.
func (use historyUse) lack(s *market.Series, days []civil.Date) diag.Text {
	const longestHole = 20 // of the days
	var quoted, hole int
	var gap [2]civil.Date // the last hole that is longer
	for i, day := range days {
		if _, found := slices.BinarySearch(s.Dates, day); found {
			quoted, hole = quoted+1, 0
		} else if s.Dates[0] < day {
			if hole++; hole > longestHole {
				gap = [2]civil.Date{days[i+1-hole], day}
			}
		}
	}
	last, historic := days[len(days)-1], use == fitted || use == rolling
	const everywhere = "; it is left out on all days, so values differ from those with it"
	switch {
	case use != rolling && hole > 0 && hole < len(days) && hole <= longestHole:
		return diag.Textf("which has no quote on %s; to keep it, give {as-of=%s}", last, days[len(days)-1-hole])
	case use != rolling && hole > 0 || s.Dates[0] > last:
		return diag.Textf("which has no quote on %s", last)
	case historic && gap[1] != 0:
		return diag.Textf("which has no quotes from %s to %s"+everywhere, gap[0], gap[1])
	case historic && 2*quoted < len(days), use != replayed && quoted <= fit.MinReturns && quoted < len(days)-longestHole:
		return diag.Textf("whose quotes begin only on %s"+everywhere, s.Dates[0])
	}
	return ""
}
