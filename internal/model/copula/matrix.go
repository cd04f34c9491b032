package copula

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/montevar/montevar/internal/diag"
	"github.com/montevar/montevar/internal/model/correlation"
	"github.com/montevar/montevar/internal/model/structured"
)

// The correlations of a Correlated family are a full matrix, or else a structured one. These methods serve both.

// Structured tells whether the correlations are Loadings and Blocks.
func (s Spec) Structured() bool { return s.Loadings != nil }

func (s Spec) structure() structured.Matrix {
	return structured.Matrix{Loadings: s.Loadings, Blocks: s.Blocks}
}

func (s Spec) with(m structured.Matrix) Spec {
	s.Loadings, s.Blocks = m.Loadings, m.Blocks
	return s
}

// Independent is the copula of n factors that are not linked.
func Independent(n int) Spec { return Spec{Kind: Gaussian, Loadings: make([][]float64, n)} }

func (s Spec) checkCorrelations(factors int) error {
	switch {
	case !s.Structured() && s.Blocks != nil:
		return errors.New(`the copula's "blocks" need "loadings", with a row for each factor, which may be empty`)
	case !s.Structured() && len(s.Correlation) != factors:
		return fmt.Errorf(`the copula's "correlation" has %d rows, and needs one for each of the %d factors`, len(s.Correlation), factors)
	case !s.Structured():
		return correlation.Check(s.Correlation)
	case s.Correlation != nil:
		return errors.New(`the copula has both a "correlation" and "loadings"; keep one`)
	case len(s.Loadings) != factors || factors == 0:
		return fmt.Errorf(`the copula's "loadings" has %d rows, and needs one for each of the %d factors`, len(s.Loadings), factors)
	}
	return s.structure().Check()
}

// Correlations are read an entry or a sum at a time. They are safe for concurrent use.
type Correlations interface {
	At(i, j int) float64
	// Submatrix is the full matrix of some factors.
	Submatrix(places []int) [][]float64
	// Variance is that of a weighted sum of some factors.
	Variance(places []int, weights []float64) float64
}

// Correlations are those of a valid entry, or nil if it has none.
func (s Spec) Correlations() Correlations {
	switch {
	case s.Structured():
		return s.structure().Index()
	case s.Correlation != nil:
		return full(s.Correlation)
	}
	return nil
}

type full [][]float64

func (c full) At(i, j int) float64 { return c[i][j] }

func (c full) Submatrix(places []int) [][]float64 { return correlation.Submatrix(c, places) }

func (c full) Variance(places []int, weights []float64) (variance float64) {
	for a, i := range places {
		for b, j := range places {
			variance += float64(weights[a] * c[i][j] * weights[b])
		}
	}
	return variance
}

// RepairBlocks makes a structured entry valid as a simulation does, with a warning if it was not.
func (s Spec) RepairBlocks() (_ Spec, warnings diag.Warnings) {
	if !s.Structured() {
		return s, nil
	}
	m, change := s.structure().Index().Repair()
	if change > 0 {
		warnings = append(warnings, correlation.RepairWarning(change))
	}
	return s.with(m), warnings
}

// Push moves every correlation a share of the way to 1, once the flipped factors have changed sign.
func (s Spec) Push(share float64, flipped func(i int) bool) Spec {
	if !s.Structured() {
		s.Correlation = correlation.Flip(correlation.Push(correlation.Flip(s.Correlation, flipped), share), flipped)
		return s
	}
	signs := slices.Repeat([]float64{1}, len(s.Loadings))
	for i := range signs {
		if flipped(i) {
			signs[i] = -1
		}
	}
	return s.with(s.structure().Toward(share, signs))
}

// Set is [correlation.Set].
func (s Spec) Set(ctx context.Context, entries []correlation.Entry) (_ Spec, err error) {
	if !s.Structured() {
		s.Correlation, err = correlation.Set(ctx, s.Correlation, entries)
		return s, err
	}
	m, err := s.structure().Set(ctx, entries)
	return s.with(m), err
}

// Embed gives the factors at these places the correlations of another entry, which is structured if s is. See [correlation.Embed].
func (s Spec) Embed(ctx context.Context, places []int, other Spec) (_ Spec, err error) {
	if !s.Structured() {
		s.Correlation, err = correlation.Embed(ctx, s.Correlation, places, other.Correlation)
		return s, err
	}
	m, err := s.structure().Embed(ctx, places, other.structure())
	return s.with(m), err
}
