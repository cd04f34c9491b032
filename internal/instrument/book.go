package instrument

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"math"
	"slices"

	"github.com/montevar/montevar/internal/diag"
	"github.com/montevar/montevar/internal/diag/suggest"
)

// A Book is positions priced at today's quotes: a whole portfolio, or any part of one.
// Its amounts are in the base currency, and its sums run in the order of its positions.
type Book []Priced

// ErrNoRisk is for a portfolio that holds only cash in the base currency.
var ErrNoRisk = errors.New("no position depends on a series, so the portfolio has no market risk to measure")

// mostRefused bounds the work on a portfolio that fits no market.
const mostRefused = 100

// NewBook prices positions in a market. An error lists those that cannot be priced, each with its source.
func NewBook[P ~Fields](positions []P, market Market) (Book, error) {
	if len(positions) == 0 {
		return nil, errors.New("the portfolio has no positions")
	}
	b, r := make(Book, len(positions)), pricer{Market: market, factors: make([]Factor, 0, len(positions))}
	var problems diag.Problems
	seen := map[string]bool{} // A fault in a series or a curve is told once.
	for i := range b {
		b[i].Position = Position(positions[i])
		if err := r.price(&b[i]); err != nil && !seen[err.Error()] {
			seen[err.Error()] = true
			if problems.Add(fmt.Errorf("%s: %w", b.source(i), err)); len(seen) == mostRefused {
				break
			}
		}
	}
	if err := problems.Err("the portfolio"); err != nil {
		return nil, err
	}
	return b, nil
}

// PriceEach is [NewBook] for a caller that goes on without the positions that cannot be priced.
func PriceEach(positions []Position, market Market, visit func(i int, p *Priced, err error)) {
	r := pricer{Market: market}
	for i, position := range positions {
		p := Priced{Position: position}
		r.factors = r.factors[:0]
		visit(i, &p, r.price(&p))
	}
}

func (b Book) source(i int) string {
	return cmp.Or(b[i].Position.Source, fmt.Sprint("position ", i+1))
}

// Value is the net market value.
func (b Book) Value() (value float64) {
	for i := range b {
		value += b[i].Value
	}
	return value
}

// GrossValue adds the positions' [Priced.Gross].
func (b Book) GrossValue() (gross float64) {
	for i := range b {
		gross += b[i].Gross()
	}
	return gross
}

// Factors names the risk factors, currencies included, in alphabetical order.
func (b Book) Factors() []string {
	var names []string
	for i := range b {
		for _, f := range b[i].Factors {
			names = append(names, f.Name)
		}
		if b[i].Foreign() {
			names = append(names, b[i].FX.Name)
		}
	}
	slices.Sort(names)
	return slices.Compact(names)
}

// Inverted marks the factors that are held only as 1/NAME, or with a larger net exposure so than as they are quoted.
func (b Book) Inverted() map[string]bool {
	exposures := map[float64]map[string]float64{1: {}, -1: {}} // by sign
	for i := range b {
		p := &b[i]
		for k, f := range p.Factors {
			exposures[f.Sign][f.Name] += float64(p.Exposure(k))
		}
		if p.Foreign() {
			exposures[p.FX.Sign][p.FX.Name] += float64(p.FX.Sign * p.Value)
		}
	}
	inverted := map[string]bool{}
	for name, inverse := range exposures[-1] {
		asQuoted, held := exposures[1][name]
		inverted[name] = !held || math.Abs(inverse) > math.Abs(asQuoted)
	}
	return inverted
}

// Prices names the factors that are prices of assets: not absolute series, implied volatilities, or those that only convert a currency.
// Each has the value 1, or −1 if it is [Book.Inverted].
func (b Book) Prices() map[string]float64 {
	signs, inverted := map[string]float64{}, b.Inverted()
	for i := range b {
		for _, f := range b[i].Factors {
			if !f.Absolute && f.Role.IsAsset() {
				signs[f.Name] = signOf(inverted[f.Name])
			}
		}
	}
	return signs
}

func signOf(inverted bool) float64 {
	if inverted {
		return -1
	}
	return 1
}

// Playing marks the factors that some position takes in a role.
func (b Book) Playing(role Role) map[string]bool {
	marks := map[string]bool{}
	for i := range b {
		for _, f := range b[i].Factors {
			if f.Role == role {
				marks[f.Name] = true
			}
		}
	}
	return marks
}

// Exposures are the derivatives of the P&L by the change of each of Factors, at no change.
func (b Book) Exposures() map[string]float64 {
	exposures := map[string]float64{}
	for i := range b {
		p := &b[i]
		for k, f := range p.Factors {
			exposures[f.Name] += float64(p.Exposure(k))
		}
		if p.Foreign() {
			exposures[p.FX.Name] += float64(p.FX.Sign * p.Value)
		}
	}
	return exposures
}

// A SubBook is the positions that name one book. Name is empty for those that name none.
type SubBook struct {
	Name string
	Book
}

// SubBooks are in order of name. There are none if no position names a book.
func (b Book) SubBooks() (books []SubBook) {
	if !slices.ContainsFunc(b, func(p Priced) bool { return p.Position.Book != "" }) {
		return nil
	}
	byName := map[string]Book{}
	for _, p := range b {
		byName[p.Position.Book] = append(byName[p.Position.Book], p)
	}
	for _, name := range slices.Sorted(maps.Keys(byName)) {
		books = append(books, SubBook{name, byName[name]})
	}
	return books
}

// SamePnL tells whether two pricings of one portfolio are sure to make the same P&L in
// any scenario, as spot positions that are given by value do at any prices.
func (b Book) SamePnL(other Book) bool {
	return slices.EqualFunc(b, other, func(p, q Priced) bool {
		return p.Value == q.Value && p.Units == q.Units && p.instrument == q.instrument
	})
}

// Additive tells whether the P&L of several days is the sum of each day's: it is
// linear in the changes of absolute factors, so nothing compounds or ages.
func (b Book) Additive() bool {
	return !slices.ContainsFunc(b, func(p Priced) bool {
		compounds := func(term KernelTerm) bool { return !term.Linear() || !p.Factors[0].Absolute }
		return p.Foreign() || p.Expires() || slices.ContainsFunc(p.Lower(), compounds)
	})
}

// Warnings point out the first few positions that look like mistakes beside today's quotes, and the credit spreads that cannot move.
func (b Book) Warnings() (warnings diag.Warnings) {
	const most = 5
	var fixed []string
	for i, p := range b {
		if k := kindOf(p.Position.Type); k.quoteWarnings != nil {
			warnings = append(warnings, slices.Concat(k.quoteWarnings(p.Position, p.Factors), p.beyondCurveWarning()).About(b.source(i))...)
		}
		if p.Position.Credit != 0 {
			fixed = append(fixed, p.Position.Name())
		}
	}
	if more := len(warnings) - most; more > 1 {
		warnings = append(warnings[:most], diag.Warnf(diag.MoreWarnings, "%d more positions have terms that look wrong beside today's prices", more))
	}
	if fixed != nil {
		warnings.Addf(diag.CreditStill, "the credit spread of %s stays still, which leaves out spread risk; to move it, name a series under credit", suggest.Some(fixed))
	}
	return warnings
}

// beyondCurveWarning is for a maturity well after a curve's last tenor. One yield is meant to be flat.
func (p *Priced) beyondCurveWarning() (warnings diag.Warnings) {
	if p.Curve == nil || p.Curve.OneYield() {
		return nil
	}
	if last := p.Curve.Tenors[len(p.Curve.Tenors)-1]; p.Years > 1.25*last.Years+0.5 {
		warnings.Addf(diag.BeyondCurve, "the %s runs %.3g years, and the curve %s is flat from its last tenor, %s, which may misstate its value and its risk; add a longer yield to {curve}",
			p.Position.Type, p.Years, p.Curve.Name, last)
	}
	return warnings
}
