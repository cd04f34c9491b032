// Package overlay stresses a model before it is simulated: its volatilities, its
// correlations, its first day, or all of it by a fit to a past crisis.
package overlay

import (
	"cmp"
	"context"
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"

	"github.com/montevar/montevar/internal/analysis/scenario/shock"
	"github.com/montevar/montevar/internal/data/table"
	"github.com/montevar/montevar/internal/diag"
	"github.com/montevar/montevar/internal/diag/suggest"
	"github.com/montevar/montevar/internal/instrument"
	"github.com/montevar/montevar/internal/instrument/curve"
	"github.com/montevar/montevar/internal/model/copula"
	"github.com/montevar/montevar/internal/model/correlation"
	"github.com/montevar/montevar/internal/model/vol"
	"github.com/montevar/montevar/sim"
)

// A Stress says how a simulation is stressed.
type Stress struct {
	Calibration *Calibration `json:"calibration,omitempty"`
	KeepWorst   int          `json:"keep_worst,omitempty"`
	VolScales   []VolScale   `json:"vol_scale,omitempty"`
	// Push is the share of the way that every correlation moves toward 1, between the series as they are held.
	Push         float64       `json:"correlation_push,omitempty"`
	Correlations []Correlation `json:"set_correlation,omitempty"`
	Shock        *FirstDay     `json:"shock,omitempty"`
}

// A VolScale multiplies the volatility of the factors that its pattern matches.
type VolScale struct {
	Pattern string  `json:"pattern"`
	Times   float64 `json:"times"`
}

// maxMultiple catches a percentage given as a multiple.
const maxMultiple = 50

// ParseVolScale reads "2", "SPX=2" or "TECH_*: 1.5".
func ParseVolScale(text string) (VolScale, error) {
	at := strings.LastIndexAny(text, "=:")
	times, err := table.Number(strings.Trim(text[at+1:], " x"))
	if err != nil || !(times > 0 && times <= maxMultiple) {
		return VolScale{}, diag.Errorf("{vol-scale=%.60q}: give a multiple above 0 and up to %d, as 2 for all factors or SPX=2 for one", text, maxMultiple)
	}
	return VolScale{cmp.Or(strings.TrimSpace(text[:max(at, 0)]), "*"), times}, nil
}

// A Correlation is one set by hand.
type Correlation struct {
	Pair  [2]string `json:"pair"`
	Asked float64   `json:"asked"`
	// Used is not Asked if those asked for contradict each other.
	Used float64 `json:"used"`
}

// ParseCorrelation reads "A,B=0.9".
func ParseCorrelation(text string) (Correlation, error) {
	at := strings.LastIndexAny(text, "=:")
	a, b, paired := strings.Cut(text[:max(at, 0)], ",")
	value, err := table.Number(strings.TrimSpace(text[at+1:]))
	if !paired || err != nil || math.Abs(value) > 1 {
		return Correlation{}, diag.Errorf("{set-correlation=%.60q}: give two series and a number from -1 to 1, as SPX,DAX=0.9", text)
	}
	return Correlation{Pair: [2]string{strings.TrimSpace(a), strings.TrimSpace(b)}, Asked: value}, nil
}

// Apply changes the volatilities and correlations of a valid model. It returns its warnings,
// and adds them to the model's as sentences.
func (s *Stress) Apply(ctx context.Context, m *sim.Model, book instrument.Book) (diag.Warnings, error) {
	held := heldFactors(m, book)
	ofVolatilities, err := s.scaleVolatilities(m, held)
	if err != nil {
		return nil, err
	}
	ofCorrelations, err := s.changeCorrelations(ctx, m, book, held)
	if err != nil {
		return nil, err
	}
	warnings := slices.Concat(ofVolatilities, ofCorrelations)
	m.Warnings = append(m.Warnings, warnings.Strings()...)
	return warnings, nil
}

// heldFactors marks the places of the factors that the positions use. A model file may have others.
func heldFactors(m *sim.Model, book instrument.Book) map[int]bool {
	used, held := book.Factors(), map[int]bool{}
	for i, f := range m.Factors {
		if _, found := slices.BinarySearch(used, f.Name); found {
			held[i] = true
		}
	}
	return held
}

func (s *Stress) changeCorrelations(ctx context.Context, m *sim.Model, book instrument.Book, held map[int]bool) (diag.Warnings, error) {
	switch {
	case s.Push == 0 && s.Correlations == nil:
		return nil, nil
	case len(m.Factors) == 1:
		return nil, diag.Errorf("there is one factor, so no correlation to change; leave out {correlation-push} and {set-correlation}")
	case !copulaOf(m).Correlated:
		return nil, diag.Errorf("the %s copula replays whole past days and has no correlation to push or set; "+
			"fit with {copula=t}, or take a crisis's own days with {calibrate}", copulaOf(m).Kind)
	}
	warnings := dropCommonFactors(m, "correlations are stressed between the series themselves")
	if s.Push > 0 && len(held) == 1 {
		warnings.Addf(diag.NoEffect, "{correlation-push} has no effect: the portfolio holds only one of the model's factors")
	}
	inverted, vols := book.Inverted(), book.Playing(instrument.VolSeries) // An implied volatility rises as prices fall.
	flipped := func(i int) bool { return inverted[m.Factors[i].Name] != vols[m.Factors[i].Name] }
	*m.Copula = sim.Copula(copula.Spec(*m.Copula).Push(s.Push, flipped))
	if s.Correlations != nil {
		repairs, err := s.setCorrelations(ctx, m, held)
		if err != nil {
			return nil, err
		}
		warnings = append(warnings, repairs...)
	}
	return warnings, nil
}

// dropCommonFactors leaves each series its own model, and the correlations that the common factors implied.
func dropCommonFactors(m *sim.Model, reason diag.Text) diag.Warnings {
	if m.Common == nil {
		return nil
	}
	m.Common = nil
	start := "that the factors implied"
	if m.Copula != nil && copula.Spec(*m.Copula).Structured() {
		start = "of their own returns"
	}
	return diag.Warnings{diag.Warnf(diag.CommonFactorsDropped, "the common factors were dropped, as %s: each series has its own volatility model, "+
		"and they start from the correlations %s; that alone moves the figures, those of tight hedges and large books most", reason, start)}
}

func (s *Stress) scaleVolatilities(m *sim.Model, held map[int]bool) (warnings diag.Warnings, err error) {
	factors, curves := make([]shock.Factor, len(m.Factors)), curve.Specs(m.Curves).BySeries()
	for i, f := range m.Factors {
		factors[i] = shock.Factor{Name: f.Name, Curves: curves[f.Name]}
	}
	var shocks []shock.Shock // A scenario's rules decide what a pattern matches, and which of several wins.
	for _, v := range s.VolScales {
		shocks = append(shocks, shock.Scale(v.Pattern, v.Times, "{vol-scale}"))
	}
	index := shock.NewIndex(factors)
	var overridden diag.Warnings
	winners, err := index.Assign(shocks, &overridden, func(scale shock.Shock) ([]int, error) {
		places := index.Reach(scale)
		if len(places) == 0 {
			return nil, diag.Errorf("{vol-scale}: %.60q is none of the factors simulated; %s", scale.Pattern, suggest.Hint(scale.Pattern, factorNames(m)))
		}
		if !slices.ContainsFunc(places, func(i int) bool { return held[i] }) {
			warnings.Addf(diag.NoEffect, "{vol-scale} has no effect on %q, which the portfolio does not hold", scale.Pattern)
		}
		return places, nil
	})
	for _, w := range overridden {
		warnings.Addf(diag.NoEffect, "{vol-scale}: %s", w)
	}
	multiples := map[string]float64{}
	for i, scale := range winners {
		scaleVolatility(&m.Factors[i], scale.Size())
		multiples[m.Factors[i].Name] = scale.Size()
	}
	if m.Common != nil && len(multiples) > 0 {
		scaleMembers(m.Common, multiples)
		m.Common.Checksum = "" // Both forms of the model were scaled.
	}
	return warnings, err
}

// scaleMembers scales the whole move of each member, and leaves the common factors, and so the other members, as they are.
func scaleMembers(c *sim.Common, multiples map[string]float64) {
	for i := range c.Series {
		member := &c.Series[i]
		k := cmp.Or(multiples[member.Name], 1)
		if member.Residual != nil && k != 1 {
			scaleVolatility(member.Residual, k)
			for _, f := range c.Factors { // The member keeps its mean.
				member.Residual.Mean -= (k - 1) * member.Loadings[f.Name] * f.Mean
			}
		}
		for name := range member.Loadings { // A series that it loads on may have been scaled too.
			member.Loadings[name] *= k / cmp.Or(multiples[name], 1)
		}
	}
}

// scaleVolatility makes every day's ε k times what it was. Each volatility model is
// σ'^p = ω + a·|ε|^p + β·σ^p, so that takes k·σ and k^p·ω; σ alone would decay back.
// A log return's clip stays. An absolute factor's is a multiple of its volatility.
func scaleVolatility(f *sim.Factor, k float64) {
	old := cmp.Or(f.Filter, &sim.Filter{Kind: "constant", Params: map[string]float64{"sigma": 1}})
	f.Filter = &sim.Filter{Kind: old.Kind, Params: maps.Clone(old.Params)}
	f.Filter.Params["sigma"] *= k
	model, _ := vol.New(old.Kind, old.Params)
	if model.Omega > 0 && model.Squared {
		f.Filter.Params["omega"] *= k * k
	} else if model.Omega > 0 {
		f.Filter.Params["omega"] *= k
	}
	if f.Absolute {
		f.MaxMove = k * cmp.Or(f.MaxMove, 1)
	}
}

func (s *Stress) setCorrelations(ctx context.Context, m *sim.Model, held map[int]bool) (warnings diag.Warnings, err error) {
	const negligible = 5e-5 // a change too small to report
	entries, signs, err := s.entries(m)
	if err != nil {
		return nil, err
	}
	set, err := copula.Spec(*m.Copula).Set(ctx, entries)
	if err != nil {
		return nil, err
	}
	before, after, asked := copula.Spec(*m.Copula).Correlations(), set.Correlations(), map[[2]int]bool{}
	*m.Copula = sim.Copula(set)
	var missed, moved float64
	for k, e := range entries {
		if pair := s.Correlations[k].Pair; !held[e.I] || !held[e.J] {
			warnings.Addf(diag.NoEffect, "{set-correlation} of %s and %s has no effect but through a repair of the matrix: the portfolio does not hold both", pair[0], pair[1])
		}
		used := after.At(e.I, e.J)
		s.Correlations[k].Used, missed, asked[[2]int{e.I, e.J}] = signs[k]*used, max(missed, math.Abs(used-e.Value)), true
	}
	for _, e := range entries { // The others keep their correlations with each other.
		for j := range m.Factors {
			for _, i := range []int{e.I, e.J} {
				if !asked[[2]int{min(i, j), max(i, j)}] {
					moved = max(moved, math.Abs(after.At(i, j)-before.At(i, j)))
				}
			}
		}
	}
	if missed > negligible {
		warnings.Addf(diag.ContradictoryCorrelations, "the correlations of {set-correlation} cannot all hold; "+
			"they were repaired to the nearest that can, which differ by up to %.2g", missed)
	}
	if moved > negligible {
		warnings.Addf(diag.RepairedCorrelation, "the correlations of {set-correlation} do not fit the others; "+
			"the matrix was repaired around them, and the largest change is %.2g", moved)
	}
	return warnings, nil
}

// entries are between the factors as quoted. A sign is −1 where one of the pair is an inverse.
func (s *Stress) entries(m *sim.Model) (entries []correlation.Entry, signs []float64, err error) {
	for _, c := range s.Correlations {
		a, signA, errA := findFactor(m, c.Pair[0])
		b, signB, errB := findFactor(m, c.Pair[1])
		if err := cmp.Or(errA, errB); err != nil {
			return nil, nil, diag.Errorf("{set-correlation}: %w", err)
		}
		e := correlation.Entry{I: min(a, b), J: max(a, b), Value: signA * signB * c.Asked}
		switch {
		case a == b:
			return nil, nil, diag.Errorf("{set-correlation}: %s is paired with itself; name two series", c.Pair[0])
		case slices.ContainsFunc(entries, func(other correlation.Entry) bool { return other.I == e.I && other.J == e.J }):
			return nil, nil, diag.Errorf("{set-correlation}: the pair %s,%s is set twice; keep one", c.Pair[0], c.Pair[1])
		}
		entries, signs = append(entries, e), append(signs, signA*signB)
	}
	return entries, signs, nil
}

// findFactor gives the place of NAME, or of 1/NAME with the sign −1.
func findFactor(m *sim.Model, name string) (place int, sign float64, err error) {
	names := factorNames(m)
	place = slices.Index(names, name)
	if place >= 0 {
		return place, 1, nil
	}
	plain := strings.TrimPrefix(name, "1/")
	place = slices.Index(names, plain)
	switch {
	case place < 0:
		return 0, 0, fmt.Errorf("%.60q is none of the factors simulated; %s", plain, suggest.Hint(plain, names))
	case m.Factors[place].Absolute:
		return 0, 0, fmt.Errorf("%s is absolute, so it has no inverse; name the series itself", plain)
	}
	return place, -1, nil
}

// copulaOf is the family of the copula of a valid model of several factors.
func copulaOf(m *sim.Model) copula.Family { return copula.Spec(*m.Copula).Family() }

func factorNames(m *sim.Model) []string {
	names := make([]string, len(m.Factors))
	for i, f := range m.Factors {
		names[i] = f.Name
	}
	return names
}
