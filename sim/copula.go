package sim

import (
	"errors"
	"fmt"

	"github.com/montevar/montevar/internal/correlation"
	"github.com/montevar/montevar/internal/suggest"
)

func (c *Copula) check(factors int) error {
	switch {
	case c == nil && factors == 1:
		return nil
	case c == nil:
		return errors.New(`a model of several factors needs a "copula", such as {"kind": "gaussian", "correlation": [[1, 0], [0, 1]]}`)
	case c.Kind != "gaussian":
		return fmt.Errorf("unknown copula %q; %s", c.Kind, suggest.Hint(c.Kind, []string{"gaussian"}))
	case len(c.Correlation) != factors:
		return fmt.Errorf(`the copula's "correlation" has %d rows, and needs one for each of the %d factors`, len(c.Correlation), factors)
	}
	return correlation.Check(c.Correlation)
}

// link puts into the program what ties its factors together.
func (p *program) link(c *Copula, factors []factor) {
	if c == nil {
		p.lower = []float32{1}
		return
	}
	p.Copula = c.Kind
	matrix := make([][]float64, len(factors))
	for i, row := range factors {
		matrix[i] = make([]float64, len(factors))
		for j, column := range factors {
			matrix[i][j] = c.Correlation[row.place][column.place]
		}
	}
	lower, change := correlation.Cholesky(matrix)
	if change > 0 {
		p.warn("the correlation matrix is indefinite, and was repaired: the nearest valid one changes an entry by up to %.3g", change)
	}
	p.lower = make([]float32, 0, len(factors)*(len(factors)+1)/2)
	for _, row := range lower {
		for _, entry := range row {
			p.lower = append(p.lower, float32(entry))
		}
	}
}
