package sim

import (
	"errors"
	"fmt"

	"github.com/montevar/montevar/internal/kernel"
)

// A Plan is a simulation with nothing left to decide. It is immutable and safe
// for concurrent use. Make one with [Compile] or [Plan.UnmarshalBinary].
type Plan struct {
	program  *program
	triangle kernel.Triangle
	tables   []kernel.Table
	mixing   []kernel.Table // the t copula's one table
	gaps     bool           // whether the history lacks a quote
}

// A program is what a plan stores.
type program struct {
	Options
	Key uint64 // of the random stream

	Filters   []kernel.Filter  // one for each factor
	lower     []float32        // the Cholesky factor, row after row
	mixing    []kernel.Piece   // the t copula's table from a draw to the scale of all scores
	history   []float32        // in place of both, each factor's scores of past days
	pieces    [][]kernel.Piece // each factor's table from score to z
	Exponents []kernel.Exponent
	Books     []book  // the whole portfolio comes first
	Unit      float64 // the money that a loss of 1 stands for

	// For the result alone.
	Model, Copula, AsOf, From, To string
	GrossValue                    float64
	Warnings                      []string
}

type book struct {
	Name  string
	Value float64
	// Loss weighs the factors' sums of returns and, after them, the rows of Exponents.
	Loss []kernel.Term
}

func (p *program) warn(format string, args ...any) {
	p.Warnings = append(p.Warnings, fmt.Sprintf(format, args...))
}

func newPlan(p *program) (*Plan, error) {
	if err := p.check(); err != nil {
		return nil, fmt.Errorf("invalid plan: %w", err)
	}
	plan := &Plan{program: p, gaps: !finite(p.history...)}
	if len(p.lower) > 0 {
		plan.triangle = kernel.NewTriangle(len(p.Filters), p.lower)
	}
	if len(p.mixing) > 0 {
		plan.mixing = []kernel.Table{kernel.NewTable(p.mixing)}
	}
	for _, pieces := range p.pieces {
		plan.tables = append(plan.tables, kernel.NewTable(pieces))
	}
	return plan, nil
}

// check makes sure of every size and index that the kernel will rely on.
func (p *program) check() error {
	n := len(p.Filters)
	correlated := len(p.lower) == n*(n+1)/2 && len(p.history) == 0
	historical := len(p.lower) == 0 && len(p.history) >= n
	switch {
	case n < 1 || n > MaxFactors || len(p.Books) < 1 || len(p.Books) > MaxBooks+1:
		return fmt.Errorf("%d factors and %d books", n, len(p.Books))
	case !correlated && !historical || len(p.pieces) != n:
		return errors.New("the copula or the tables do not fit the factors")
	case !finite(p.lower...) || !finitePieces(p.mixing):
		return errors.New("the copula is not finite")
	case !(p.Unit > 0 && p.Unit < 1e40):
		return fmt.Errorf("a unit of %g", p.Unit)
	}
	for _, pieces := range p.pieces {
		if !finitePieces(pieces) {
			return errors.New("a table is not finite")
		}
	}
	for i := range p.Exponents {
		if err := checkTerms(p.Exponents[i][:], n); err != nil {
			return err
		}
	}
	for _, b := range p.Books {
		if err := checkTerms(b.Loss, n+len(p.Exponents)); err != nil {
			return err
		}
	}
	return p.Options.check()
}

func checkTerms(terms []kernel.Term, rows int) error {
	for _, t := range terms {
		if t.Row < 0 || int(t.Row) >= rows {
			return fmt.Errorf("a term names row %d of %d", t.Row, rows)
		}
	}
	return nil
}

// Paths is the number of paths in the whole simulation.
func (p *Plan) Paths() int64 { return p.program.Paths }

// PathTime is roughly how many nanoseconds a path takes on one core with
// AVX-512. It serves to size tasks.
func (p *Plan) PathTime() float64 {
	const perFactor, perEntry, perTable, perLargeTable, perBook, perTerm = 0.4, 0.01, 0.25, 2, 2, 0.1
	day := perEntry * float64(len(p.program.lower))
	for _, pieces := range p.program.pieces {
		day += perFactor
		if len(pieces) > kernel.SmallTable {
			day += perLargeTable
		} else if len(pieces) > 0 {
			day += perTable
		}
	}
	total := day * float64(p.program.Horizon)
	for _, b := range p.program.Books {
		total += perBook + perTerm*float64(len(b.Loss))
	}
	return total
}
