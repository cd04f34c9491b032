package sim

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"

	"github.com/montevar/montevar/internal/kernel"
	"github.com/montevar/montevar/internal/suggest"
)

// A holding is a position that has met its factor. It gains amount·(e^(sign·R) − 1),
// or amount·R if the factor is absolute.
type holding struct {
	book          string
	factor        factor
	row           int // the factor's, in the plan
	sign          float32
	amount, value float64
}

// hold matches positions with factors, and lists the factors used in order of name.
func hold(positions []Position, all map[string]factor) ([]holding, []factor, error) {
	if len(positions) == 0 {
		return nil, nil, errors.New("the portfolio has no positions")
	}
	holdings, rows := make([]holding, len(positions)), map[string]int{}
	for i, position := range positions {
		var err error
		if holdings[i], err = position.hold(all); err != nil {
			return nil, nil, fmt.Errorf("%s: %w", cmp.Or(position.Source, fmt.Sprint("position ", i+1)), err)
		}
		rows[holdings[i].factor.Name] = 0
	}
	var used []factor
	for row, name := range slices.Sorted(maps.Keys(rows)) {
		rows[name], used = row, append(used, all[name])
	}
	for i := range holdings {
		holdings[i].row = rows[holdings[i].factor.Name]
	}
	return holdings, used, nil
}

func (p Position) hold(all map[string]factor) (holding, error) {
	h := holding{book: p.Book, sign: 1, value: p.Value}
	name := p.Asset
	if _, known := all[name]; !known && strings.HasPrefix(name, "1/") {
		name, h.sign = name[len("1/"):], -1
	}
	var known bool
	if h.factor, known = all[name]; !known {
		return h, fmt.Errorf("the model has no factor %q; %s", name, suggest.Hint(name, slices.Sorted(maps.Keys(all))))
	}

	price, absolute := h.factor.Price, h.factor.Absolute
	switch {
	case p.Value != 0 && p.Quantity != 0:
		return h, fmt.Errorf("%q has both a value and a quantity; keep one", p.Asset)
	case absolute && h.sign < 0:
		return h, fmt.Errorf("%q is absolute, so it has no inverse", name)
	case absolute && p.Value != 0 && price == 0:
		return h, fmt.Errorf("%q is absolute, and its price is zero or missing; give the position's quantity", name)
	case !absolute && p.Quantity != 0 && price == 0:
		return h, fmt.Errorf(`the model has no "price" for %q; add it, or give the position's value`, name)
	case p.Quantity != 0 && h.sign < 0:
		h.value = p.Quantity / price
	case p.Quantity != 0:
		h.value = p.Quantity * price
	}
	h.amount = h.value
	if absolute {
		h.amount = p.Quantity
		if p.Value != 0 {
			h.amount = p.Value / price
		}
	}
	if !(max(math.Abs(h.amount), math.Abs(h.value)) < 1e30) {
		return h, fmt.Errorf("the position in %q is too large, or not a number", p.Asset)
	}
	return h, nil
}

// revalue puts into the program how the factors' sums of returns become losses:
// the whole portfolio's first, and then each book's if any is named.
func (p *program) revalue(holdings []holding) error {
	// A power of two near the largest amount keeps losses within float32, and rounds nothing.
	largest := 0.0
	for _, h := range holdings {
		largest = max(largest, math.Abs(h.amount))
		p.GrossValue += math.Abs(h.value)
	}
	_, exponent := math.Frexp(largest)
	p.Unit = math.Ldexp(1, exponent)

	rows, books := p.grow(holdings), map[string][]int{}
	var everything []int
	for i, h := range holdings {
		everything, books[h.book] = append(everything, i), append(books[h.book], i)
	}
	add := func(name string, members []int) {
		b, amounts := book{Name: name}, map[int32]float64{}
		for _, i := range members {
			b.Value += holdings[i].value
			amounts[rows[i]] += holdings[i].amount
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
			if members := books[h.book]; members[0] == i {
				add(h.book, members)
			}
		}
	}
	return nil
}

// grow lists the exponents that the holdings need, and returns the row of each
// one's gain: its factor's sum of returns, or one of the rows of eˣ − 1 after those.
func (p *program) grow(holdings []holding) []int32 {
	exponentOf := func(h holding) kernel.Exponent { return kernel.Exponent{{Row: int32(h.row), Weight: h.sign}} }
	order := func(a, b kernel.Exponent) int {
		return cmp.Or(cmp.Compare(a[0].Row, b[0].Row), cmp.Compare(a[0].Weight, b[0].Weight))
	}
	for _, h := range holdings {
		if !h.factor.Absolute {
			p.Exponents = append(p.Exponents, exponentOf(h))
		}
	}
	slices.SortFunc(p.Exponents, order)
	p.Exponents = slices.Compact(p.Exponents)

	rows := make([]int32, len(holdings))
	for i, h := range holdings {
		rows[i] = int32(h.row)
		if !h.factor.Absolute {
			place, _ := slices.BinarySearchFunc(p.Exponents, exponentOf(h), order)
			rows[i] = int32(len(p.Filters) + place)
		}
	}
	return rows
}
