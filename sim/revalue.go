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
// the whole portfolio's first, and then each book's if any is named.
func (p *program) revalue(holdings []holding) error {
	// A power of two near the largest amount keeps losses within float32, and rounds nothing.
	largest := 0.0
	for _, h := range holdings {
		largest = max(largest, math.Abs(h.Amount))
		p.GrossValue += math.Abs(h.Value)
	}
	_, exponent := math.Frexp(largest)
	p.Unit = math.Ldexp(1, exponent)

	rows, books := p.grow(holdings), map[string][]int{}
	var everything []int
	for i, h := range holdings {
		everything, books[h.Position.Book] = append(everything, i), append(books[h.Position.Book], i)
	}
	add := func(name string, members []int) {
		b, amounts := book{Name: name}, map[int32]float64{}
		for _, i := range members {
			b.Value += holdings[i].Value
			amounts[rows[i]] += holdings[i].Amount
		}
		for _, row := range slices.Sorted(maps.Keys(amounts)) {
			b.Loss = append(b.Loss, kernel.Term{Row: row, Weight: float32(-amounts[row] / p.Unit)})
		}
		p.Books = append(p.Books, b)
	}
	add("", everything)
	if len(books) > MaxBooks {
		return fmt.Errorf("the portfolio has %d books, and the limit is %d", len(books), MaxBooks)
	}
	if len(books[""]) < len(holdings) {
		for i, h := range holdings {
			if members := books[h.Position.Book]; members[0] == i {
				add(h.Position.Book, members)
			}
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
