// Package paths simulates the risk factors, a block of kernel.Lanes paths at a time.
//
// Each day the copula draws a score for every driver, a table turns the score into the
// driver's innovation z, and its volatility model turns z into a move and the next σ.
// A factor is a driver, or else a weighted sum of drivers, which is formed only on the days that are valued.
package paths

import (
	"errors"
	"fmt"
	"slices"

	"github.com/montevar/montevar/internal/engine"
	"github.com/montevar/montevar/internal/engine/codec"
	"github.com/montevar/montevar/internal/engine/kernel"
)

// A Process is how the factors move, as a plan stores it. Call [Process.Prepare] before simulating it.
type Process struct {
	Key   uint64   `json:"Key"`   // of the random stream
	Names []string `json:"Names"` // of the factors
	// Recursions has one for each driver, on the first day. After it, LaterMeans replace their means.
	Recursions []kernel.Recursion `json:"Filters"`
	LaterMeans []float32          `json:"LaterMeans"`
	// TwoStages says that the days after the first have tables of their own.
	TwoStages bool    `json:"TwoStages,omitempty"`
	Shocks    []Shock `json:"Shocks,omitempty"`
	// Phis are the drivers' autoregressive coefficients, if any has one.
	Phis []float32 `json:"Phis,omitempty"`
	// Combinations weigh the drivers' rows and the meanRows after them, for each factor. Without them the drivers are the factors.
	Combinations [][]kernel.Term `json:"Combinations,omitempty"`

	copula    dependence
	quantiles [][]kernel.Piece // each driver's table from score to z, for each stage

	first, later step // laid out by Prepare
}

// meanRows follow the drivers' rows, and count the days that those cover: the first day, and the later ones.
const meanRows = 2

// A step moves the drivers on by a day.
type step struct {
	tables     []kernel.Table
	recursions []kernel.Recursion
}

// A Shock is a driver's first day: its move, and the σ that follows.
type Shock struct {
	Row   int32   `json:"Row"`
	Move  float32 `json:"Move"`
	Sigma float32 `json:"Sigma"`
}

// Factors counts the factors.
func (p *Process) Factors() int { return len(p.Names) }

// Drivers counts the rows that are drawn.
func (p *Process) Drivers() int { return len(p.Recursions) }

// Draws counts a day's independent normal draws: one for each driver, and then those that the copula's blocks share.
func (p *Process) Draws() int { return p.Drivers() + p.copula.shared }

func (p *Process) tableCount() int {
	if p.TwoStages {
		return 2 * p.Drivers()
	}
	return p.Drivers()
}

// AppendTables encodes what the process's JSON leaves out.
func (p *Process) AppendTables(data []byte) []byte {
	data = p.copula.append(data)
	for _, pieces := range p.quantiles {
		data = codec.AppendPieces(data, pieces)
	}
	return data
}

// ReadTables is the inverse of AppendTables.
func (p *Process) ReadTables(r *codec.Reader) {
	p.copula.read(r)
	for range p.tableCount() {
		p.quantiles = append(p.quantiles, r.Pieces())
	}
}

// Prepare checks every size and index that the kernel will rely on, and lays out the tables.
func (p *Process) Prepare() error {
	if err := p.check(); err != nil {
		return err
	}
	if slices.ContainsFunc(p.quantiles, func(pieces []kernel.Piece) bool { return !kernel.FinitePieces(pieces) }) {
		return errors.New("a table is not finite")
	}
	n, tables := p.Drivers(), kernel.NewTables(p.quantiles)
	p.first, p.later = step{slices.Clone(tables[:n]), p.Recursions}, step{tables[len(tables)-n:], slices.Clone(p.Recursions)}
	for row, mean := range p.LaterMeans {
		p.later.recursions[row].Mean = mean
	}
	zero := kernel.NewTable([]kernel.Piece{{}})
	for _, s := range p.Shocks {
		p.first.tables[s.Row] = zero // A draw that is not used must not count as clipped.
	}
	return p.copula.prepare(n)
}

func (p *Process) check() error {
	n, factors := p.Drivers(), p.Factors()
	switch {
	case factors < 1 || factors > engine.MaxFactors || n < 1 || n > maxDrivers:
		return fmt.Errorf("%d factors and %d drivers", factors, n)
	case len(p.quantiles) != p.tableCount() || len(p.LaterMeans) != n || p.Phis != nil && len(p.Phis) != n:
		return errors.New("the tables or the means do not fit the drivers")
	case p.Combinations == nil && n != factors || p.Combinations != nil && len(p.Combinations) != factors:
		return errors.New("the drivers do not fit the factors")
	}
	for _, s := range p.Shocks {
		if !kernel.HasRow(s.Row, n) {
			return fmt.Errorf("a shock names row %d of %d", s.Row, n)
		}
	}
	for _, terms := range p.Combinations {
		if err := kernel.CheckTerms(terms, n+meanRows); err != nil {
			return err
		}
	}
	return nil
}

// DayTime is roughly how many nanoseconds one day of one path takes.
func (p *Process) DayTime() float64 {
	const perDriver, perPhi = 0.4, 0.5
	day := p.copula.productTime() + perPhi*float64(len(p.Phis))
	for _, pieces := range p.quantiles[:p.Drivers()] {
		day += perDriver + kernel.LookupTime(pieces)
	}
	return day
}
