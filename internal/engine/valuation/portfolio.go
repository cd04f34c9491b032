// Package valuation turns the factors' returns on simulated paths into the losses of a
// portfolio and its books. It knows positions only by their [instrument.KernelTerm]s.
//
// [Compile] nets those terms, and a [Valuer] runs them on a block of paths. A linear term is
// one weight. Any other is revalued in full: through a table of its P&L profile if it
// has one factor, and otherwise by formula.
package valuation

import (
	"cmp"
	"encoding/binary"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/montevar/montevar/internal/engine"
	"github.com/montevar/montevar/internal/engine/codec"
	"github.com/montevar/montevar/internal/engine/kernel"
)

// A Portfolio is positions in the kernel's terms, as a plan stores them. It works on rows of gains:
//
//	each factor's sum of returns;  the fixings of each of Settlements;  the balance of each account;
//	eˣ − 1 for each of Exponents;  the total of each of Groups;  ones;  the Rates;  the last formula's value.
//
// A book's loss is a weighted sum of those up to the groups'. Call [Portfolio.Prepare] before valuing it.
type Portfolio struct {
	Exponents []kernel.Exponent `json:"Exponents"`
	// Currencies are the rows of gains that hold an exchange rate's growth.
	Currencies []int32   `json:"Currencies,omitempty"`
	Profiles   []Profile `json:"Curves,omitempty"`
	// Groups has the range of Profiles of each book that has any. The profiles after the last range serve settlements and contributions.
	Groups [][2]int `json:"Baskets,omitempty"`
	Books  []Book   `json:"Books"` // the whole portfolio comes first
	Unit   float64  `json:"Unit"`  // the money that a loss of 1 stands for

	Settlements []Settlement `json:"Settlements,omitempty"` // in order of day
	Accounts    int          `json:"Accounts,omitempty"`
	Rates       Rates        `json:"Rates,omitzero"`

	factors, fixings           int
	formulaRow                 int // the last; 0 if there is no formula
	horizon, earlierValuations int
	tables                     []kernel.Table // laid out by Prepare
}

// A Book is a sub-portfolio, or the whole.
type Book struct {
	Name  string        `json:"Name"`
	Value float64       `json:"Value"`
	Loss  []kernel.Term `json:"Loss"` // weighs the rows of gains
}

// A Profile is a P&L of Weight × table(a row of gains) × its currency's e^fx. The row is a yield's
// change, or a price's growth eᴿ − 1, in which a payoff is linear on both sides of its strike.
type Profile struct {
	Row      int32   `json:"Row"`
	Currency int     `json:"Currency,omitempty"` // counts Currencies from 1; 0 is the base currency
	Weight   float32 `json:"Weight"`
	pieces   []kernel.Piece
	aged     []snapshot // of earlier days, ascending; without any, it does not age

	// Formula says that the day's formula takes the place of the table and its row.
	Formula  bool      `json:"Formula,omitempty"`
	formulas []formula // ascending
}

// pathRows counts the rows of gains that come before the accounts.
func (p *Portfolio) pathRows() int { return p.factors + p.fixings }

// keptRows counts the rows of gains that last from one day to the next.
func (p *Portfolio) keptRows() int { return p.pathRows() + p.Accounts }

// linearRows counts the rows of gains that come before the groups'.
func (p *Portfolio) linearRows() int { return p.keptRows() + len(p.Exponents) }

func (p *Portfolio) onesRow() int { return p.linearRows() + len(p.Groups) }

// groupedProfiles counts the profiles that the books' losses need.
func (p *Portfolio) groupedProfiles() int {
	if len(p.Groups) == 0 {
		return 0
	}
	return p.Groups[len(p.Groups)-1][1]
}

// AppendTables encodes what the portfolio's JSON leaves out.
func (p *Portfolio) AppendTables(data []byte) []byte {
	for _, profile := range p.Profiles {
		data = codec.AppendPieces(data, profile.pieces)
	}
	data = p.appendFormulas(data)
	if !slices.ContainsFunc(p.Profiles, func(profile Profile) bool { return profile.aged != nil }) {
		return data
	}
	for _, profile := range p.Profiles {
		data = binary.AppendUvarint(data, uint64(len(profile.aged)))
		for _, s := range profile.aged {
			data = binary.AppendUvarint(binary.AppendUvarint(data, uint64(s.day)), uint64(math.Float32bits(s.weight)))
			data = codec.AppendPieces(data, s.pieces)
		}
	}
	return data
}

// ReadTables is the inverse of AppendTables. It must come last.
func (p *Portfolio) ReadTables(r *codec.Reader) {
	for i := range p.Profiles {
		p.Profiles[i].pieces = r.Pieces()
	}
	if p.readFormulas(r); r.Left() == 0 {
		return
	}
	left := int64(maxAgedTables)
	for i := range p.Profiles {
		for range r.Number(min(left, int64(r.Left()))) {
			day, weight := r.Number(engine.MaxHorizon), r.Number(math.MaxUint32)
			p.Profiles[i].aged = append(p.Profiles[i].aged, snapshot{day: int(day), weight: math.Float32frombits(uint32(weight)), pieces: r.Pieces()})
			left--
		}
	}
}

// Prepare checks every size and index that the kernel will rely on, and lays out the tables. The portfolio is of that many factors.
func (p *Portfolio) Prepare(factors int, s Schedule) error {
	p.factors, p.horizon, p.earlierValuations = factors, s.Horizon, s.EarlierValuations()
	p.placeFixings()
	if p.formulaRow = 0; slices.ContainsFunc(p.Profiles, func(profile Profile) bool { return profile.Formula }) {
		p.formulaRow = p.onesRow() + 1 + p.Rates.rows()
	}
	if err := cmp.Or(p.checkTerms(), p.checkProfiles(), p.prepareSettlements(), p.Rates.check(factors, p.formulaRow)); err != nil {
		return err
	}
	p.tables = make([]kernel.Table, len(p.Profiles))
	for i, profile := range p.Profiles {
		p.tables[i] = kernel.NewTable(profile.pieces)
		for j := range profile.aged {
			profile.aged[j].table = kernel.NewTable(profile.aged[j].pieces)
		}
	}
	return nil
}

func (p *Portfolio) checkTerms() error {
	switch {
	case len(p.Books) < 1 || len(p.Books) > engine.MaxBooks+1:
		return fmt.Errorf("%d books", len(p.Books))
	case p.Accounts < 0 || p.Accounts > len(p.Profiles):
		return fmt.Errorf("%d accounts", p.Accounts)
	case !(p.Unit > 0 && p.Unit < 1e40):
		return fmt.Errorf("a unit of %g", p.Unit)
	case slices.ContainsFunc(p.Currencies, func(row int32) bool { return !kernel.HasRow(row, p.linearRows()) }):
		return errors.New("a currency names a missing row")
	}
	err := checkExponents(p.Exponents, p.factors)
	for _, b := range p.Books {
		err = cmp.Or(err, kernel.CheckTerms(b.Loss, p.onesRow()))
	}
	return err
}

func checkExponents(exponents []kernel.Exponent, rows int) (err error) {
	for i := range exponents {
		err = cmp.Or(err, kernel.CheckTerms(exponents[i][:], rows))
	}
	return err
}

func checkSums(sums [][]kernel.Term, rows int) (err error) {
	for _, terms := range sums {
		err = cmp.Or(err, kernel.CheckTerms(terms, rows))
	}
	return err
}

func (p *Portfolio) checkProfiles() error {
	for _, profile := range p.Profiles {
		if !kernel.HasRow(profile.Row, p.linearRows()) || !kernel.HasRow(profile.Currency, len(p.Currencies)+1) || !kernel.FinitePieces(profile.pieces) {
			return errors.New("a P&L profile names a missing row or currency, or is not finite")
		}
		if err := profile.checkFormulas(p.horizon, p.formulaRow); err != nil {
			return err
		}
		day := 0
		for _, s := range profile.aged {
			if s.day <= day || s.day >= p.horizon || !kernel.Finite(s.weight) || !kernel.FinitePieces(s.pieces) {
				return errors.New("a table of an earlier day is out of order, or is not finite")
			}
			day = s.day
		}
	}
	end := 0
	for _, g := range p.Groups {
		if g[0] != end || g[1] <= end || g[1] > len(p.Profiles) {
			return fmt.Errorf("a group holds P&L profiles %d to %d of %d", g[0], g[1], len(p.Profiles))
		}
		end = g[1]
	}
	return nil
}
