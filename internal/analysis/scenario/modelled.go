package scenario

import (
	"slices"

	"github.com/montevar/montevar/internal/analysis/scenario/regress"
	"github.com/montevar/montevar/internal/analysis/scenario/shock"
	"github.com/montevar/montevar/internal/diag"
	"github.com/montevar/montevar/internal/instrument"
)

// Modelled gives the moves of a model's factors under a scenario of shocks. The others follow in simple returns, as
// they do with prices, and the covariance of the factors' daily moves stands in for that of those returns.
// It is asked for only if there is a follower.
func Modelled(s Scenario, factors []shock.Factor, book instrument.Book, covariance func() (func(i, j int) float64, error)) (moves []FactorMove, warnings diag.Warnings, err error) {
	leaders, err := shock.NewIndex(factors).Leaders(s.Shocks, len(factors), &warnings)
	if err != nil {
		return nil, nil, err
	}
	moves = stillMoves(factors)
	held := setOf(book.Factors())
	var unheld []string
	for _, l := range leaders {
		m := &moves[l.Place]
		m.Move, m.Source = l.Move, Shocked
		if !held[m.Name] {
			unheld = append(unheld, m.Name)
		}
	}
	if !s.Follow || !slices.ContainsFunc(moves, func(m FactorMove) bool { return m.Source == Still && held[m.Name] }) {
		named := map[string]bool{} // A pattern sweeps up the model's other factors unasked.
		for _, given := range s.Shocks {
			named[given.Pattern] = true
		}
		if len(unheld) < len(leaders) {
			unheld = slices.DeleteFunc(unheld, func(name string) bool { return !named[name] && !named["1/"+name] })
		}
		warnUnheld(unheld, s.Follow, &warnings)
	}
	if s.Follow && len(leaders) > 0 && len(leaders) < len(factors) {
		between, err := covariance()
		if err != nil {
			return nil, nil, err
		}
		followModel(moves, factors, leaders, between)
	}
	err = checkZeros(s.Name, slices.DeleteFunc(slices.Clone(moves), func(m FactorMove) bool { return !held[m.Name] }), book, &warnings)
	return moves, warnings.About(s.Name), err
}

// followModel gives each factor that is still E[Y | X = x] = Σ_YX·Σ_XX⁻¹·x.
func followModel(moves []FactorMove, factors []shock.Factor, leaders []shock.Leader, covariance func(i, j int) float64) {
	x := make([]float64, len(leaders))
	for k, l := range leaders {
		x[k] = l.Sign() * l.Simple(l.Move) // An inverse's covariances have the opposite sign.
	}
	weights := regress.Factorise(len(x), func(a, b int) float64 { return covariance(leaders[a].Place, leaders[b].Place) }).Solve(x)
	for i, f := range factors {
		if moves[i].Source != Still {
			continue
		}
		expected, held := 0.0, f.AsHeld()
		for k, l := range leaders {
			expected += covariance(i, l.Place) * weights[k]
		}
		moves[i].Move, moves[i].Source = held.FromSimple(held.Sign()*expected), Followed
	}
}
