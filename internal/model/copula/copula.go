// Package copula holds the copulas, which link the factors' innovations on each day: their
// entries in the model file, their fits, and how they are drawn. A copula is one file that
// registers a [Family].
package copula

import (
	"context"
	"fmt"
	"maps"
	"slices"

	"github.com/montevar/montevar/internal/diag"
	"github.com/montevar/montevar/internal/diag/suggest"
	"github.com/montevar/montevar/internal/model/correlation"
	"github.com/montevar/montevar/internal/model/structured"
)

// A Spec is a copula's entry in the model file. It converts to and from sim.Copula.
type Spec struct {
	Kind        string
	Nu          float64
	Correlation [][]float64
	Shrinkage   float64
	Ranks       [][]float64
	Params      map[string]float64
	DCC         map[string]float64
	Loadings    [][]float64
	Blocks      []structured.Block
}

// A Family is a kind of copula.
type Family struct {
	Kind string
	// Params are its parameters beside the correlations or ranks.
	Params []Param

	// Correlated says that it has a correlation matrix, which may be shrunk, stressed and shown.
	Correlated bool
	// Resampled says that it draws whole past days, which its Ranks hold.
	Resampled bool
	// JointlyNormal says that normal factors are multivariate normal under it, as the delta-normal approach assumes.
	JointlyNormal bool
	// Shiftable says that its scores come from normal draws, whose mean importance sampling may shift.
	Shiftable bool

	// fit estimates an entry for the fitter's series, and leaves any warnings with the fitter.
	fit func(ctx context.Context, f *fitter) (Spec, error)
	// draw is given a valid entry, cut down to the factors that are simulated.
	draw func(s Spec) (Draw, diag.Warnings)
}

var families = map[string]Family{}

func register(f Family) { families[f.Kind] = f }

// Kinds lists the kinds of copula in alphabetical order.
func Kinds() []string { return slices.Sorted(maps.Keys(families)) }

// Lookup finds a family by its kind.
func Lookup(kind string) (Family, error) {
	f, ok := families[kind]
	if !ok {
		return Family{}, fmt.Errorf("unknown copula %q; %s", kind, suggest.Hint(kind, Kinds()))
	}
	return f, nil
}

// Family is that of a valid entry.
func (s Spec) Family() Family { return families[s.Kind] }

// Check refuses an entry that is not a copula of that many factors, and says what is wrong in the model file's terms.
func (s Spec) Check(factors int) error {
	f, err := Lookup(s.Kind)
	if err != nil {
		return err
	}
	if err := s.checkParams(f); err != nil {
		return err
	}
	switch {
	case f.Resampled:
		return s.checkRanks(factors)
	case s.Ranks != nil:
		return fmt.Errorf(`the %s copula has no "ranks"; remove them, or make the kind "historical"`, f.Kind)
	}
	return s.checkCorrelations(factors)
}

// Select is the copula of the factors at these places, in that order.
func (s Spec) Select(places []int) Spec {
	if s.Correlation != nil {
		s.Correlation = correlation.Submatrix(s.Correlation, places)
	}
	if s.Structured() {
		s = s.with(s.structure().Index().Select(places))
	}
	if s.Ranks != nil {
		ranks := make([][]float64, len(places))
		for i, place := range places {
			ranks[i] = s.Ranks[place]
		}
		s.Ranks = ranks
	}
	return s
}
