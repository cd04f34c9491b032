package sim

import (
	"cmp"
	"fmt"
	"maps"
	"math"
	"slices"

	"github.com/montevar/montevar/internal/instrument"
	"github.com/montevar/montevar/internal/kernel"
)

// A holding is a position, and its factor's row in the plan.
type holding struct {
	instrument.Holding
	row int
}

// hold matches positions with factors, and lists the factors used in order of name.
func hold(positions []Position, all map[string]factor) (holdings []holding, used []factor, err error) {
	terms, quotes := make([]instrument.Position, len(positions)), make(map[string]instrument.Quote, len(all))
	for i, position := range positions {
		terms[i] = instrument.Position(position)
	}
	for name, f := range all {
		quotes[name] = instrument.Quote{Price: f.Price, Absolute: f.Absolute}
	}
	valued, err := instrument.Hold(terms, quotes)
	if err != nil {
		return nil, nil, err
	}
	rows := map[string]int{}
	for _, h := range valued {
		rows[h.Factor] = 0
	}
	for row, name := range slices.Sorted(maps.Keys(rows)) {
		rows[name], used = row, append(used, all[name])
	}
	for _, h := range valued {
		holdings = append(holdings, holding{h, rows[h.Factor]})
	}
	return holdings, used, nil
}

// revalue puts into the program how the factors' sums of returns become losses:
// the whole portfolio's first, and then, if any book is named, each one's in order of name.
func (p *program) revalue(holdings []holding) error {
	type sums struct {
		value   float64
		amounts map[int32]float64 // by row
	}
	whole, books := &sums{amounts: map[int32]float64{}}, map[string]*sums{}
	for i, row := range p.grow(holdings) {
		h := holdings[i]
		if books[h.Position.Book] == nil {
			books[h.Position.Book] = &sums{amounts: map[int32]float64{}}
		}
		for _, s := range []*sums{whole, books[h.Position.Book]} {
			s.value += h.Value
			s.amounts[row] += h.Amount
		}
		p.GrossValue += math.Abs(h.Value)
	}
	if len(books) > MaxBooks {
		return fmt.Errorf("the portfolio has %d books, and the limit is %d", len(books), MaxBooks)
	}

	// A power of two near the largest amount keeps losses within float32, and rounds nothing.
	largest := 0.0
	for _, s := range books {
		for _, amount := range s.amounts {
			largest = max(largest, math.Abs(amount))
		}
	}
	_, exponent := math.Frexp(largest)
	p.Unit = math.Ldexp(1, exponent)

	add := func(name string, s *sums) {
		b := book{Name: name, Value: s.value}
		for _, row := range slices.Sorted(maps.Keys(s.amounts)) {
			b.Loss = append(b.Loss, kernel.Term{Row: row, Weight: float32(-s.amounts[row] / p.Unit)})
		}
		p.Books = append(p.Books, b)
	}
	add("", whole)
	if len(books) > 1 || books[""] == nil {
		for _, name := range slices.Sorted(maps.Keys(books)) {
			add(name, books[name])
		}
	}
	return nil
}

// grow lists the exponents that the holdings need, and returns the row of each
// one's gain: its factor's sum of returns, or one of the rows of eˣ − 1 after those.
func (p *program) grow(holdings []holding) []int32 {
	exponentOf := func(h holding) kernel.Exponent { return kernel.Exponent{{Row: int32(h.row), Weight: float32(h.Sign)}} }
	order := func(a, b kernel.Exponent) int {
		return cmp.Or(cmp.Compare(a[0].Row, b[0].Row), cmp.Compare(a[0].Weight, b[0].Weight))
	}
	for _, h := range holdings {
		if !h.Absolute {
			p.Exponents = append(p.Exponents, exponentOf(h))
		}
	}
	slices.SortFunc(p.Exponents, order)
	p.Exponents = slices.Compact(p.Exponents)

	rows := make([]int32, len(holdings))
	for i, h := range holdings {
		rows[i] = int32(h.row)
		if !h.Absolute {
			place, _ := slices.BinarySearchFunc(p.Exponents, exponentOf(h), order)
			rows[i] = int32(len(p.Filters) + place)
		}
	}
	return rows
}
