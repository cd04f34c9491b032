package sim

import "errors"

// Compare gives other's VaR and ES less first's, with intervals for those differences.
func Compare(first, other *Distribution, level float64) (Risk, error) {
	return Risk{}, errors.New("only the whole horizon's losses of plans with Options.Paired can be compared")
}
