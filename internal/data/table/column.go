package table

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"golang.org/x/text/currency"
)

// A Quantity is what a column of numbers measures. It settles which units its heading and its cells may state.
type Quantity int

// The quantities, each named after the unit that it is read in.
const (
	Amount      Quantity = iota // money, or units of an asset
	Years                       // 30 days are 30/365
	TradingDays                 // never converted, as a week has no fixed number
	Fraction                    // 25% is 0.25
	Percent                     // 25 bp are 0.25
	Level                       // a confidence level: 0.99, 99% or 99
	Loss                        // an Amount or a Fraction
)

var unitsOf = map[Quantity]string{
	Amount: "an amount, in units, thousands, millions or billions", Years: "days, weeks, months or years", TradingDays: "trading days, or the calendar's steps without a unit",
	Fraction: "a fraction, % or bp", Percent: "% or bp", Level: "a fraction or %", Loss: "an amount, a fraction, % or bp",
}

// A conversion turns a number x into x·10^power/divisor.
type conversion struct {
	power   int
	divisor float64
}

// from gives the conversion from a unit's word, if the quantity can be in that unit.
func (q Quantity) from(word string) (c conversion, ok bool) {
	switch ratio := ratios[word]; {
	case word == "" || q == TradingDays && tradingDays[word] != 0:
		return conversion{0, 1}, true
	case q == Years:
		return conversion{0, periods[word]}, periods[word] != 0
	case ratio == 0:
		return conversion{multiples[word], 1}, multiples[word] != 0 && q.isMoney()
	case q == Percent:
		return conversion{ratio + 2, 1}, true
	default:
		return conversion{ratio, 1}, q == Fraction || q == Loss || q == Level && ratio == -2
	}
}

func (q Quantity) isMoney() bool { return q == Amount || q == Loss }

// Holds tells whether a cell is a number, with or without one of the quantity's units.
func (q Quantity) Holds(cell string) bool {
	number, _ := Column{quantity: q}.split(cell)
	return IsNumber(number)
}

// A Column reads the numbers under one heading. A unit that the heading or a cell states is converted or refused.
type Column struct {
	numbers  Notation
	quantity Quantity
	heading  unit
	convert  conversion // from the heading's unit
}

// Columns gives a Column for each of the names, whether or not the table has it.
func (r *Records) Columns(numbers Notation, quantities map[string]Quantity) (map[string]Column, error) {
	columns := map[string]Column{}
	for name, q := range quantities {
		columns[name] = Column{numbers, q, unit{}, conversion{0, 1}}
	}
	for i, name := range r.Header.Cells {
		q, numeric := quantities[name]
		if !numeric {
			continue
		}
		var err error
		if columns[name], err = NewColumn(numbers, q, name, r.headings[i]); err != nil {
			return nil, r.Header.Errorf("%w", err)
		}
	}
	return columns, nil
}

// NewColumn reads a quantity, which errors call by a name, under a heading.
func NewColumn(numbers Notation, q Quantity, name, heading string) (Column, error) {
	_, u := splitHeading(heading)
	convert, ok := q.from(u.word)
	if !ok || u.currency != "" && !q.isMoney() {
		return Column{numbers, q, unit{}, conversion{0, 1}},
			fmt.Errorf("the heading %.60q states a unit that the %s cannot have; give it as %s", heading, name, unitsOf[q])
	}
	return Column{numbers, q, u, convert}, nil
}

// Read gives a cell's number in the quantity's own unit.
func (c Column) Read(cell string) (float64, error) {
	number, word := c.split(cell)
	convert := c.convert
	if word != "" {
		own, ok := c.quantity.from(word)
		switch {
		case !ok:
			return 0, fmt.Errorf("%.40q is a percentage; write an amount, like 1234.56", cell)
		case c.heading.word != "" && own != convert:
			return 0, fmt.Errorf("%.40q is not in %s, as its heading says; write it so, or take the unit out of the heading", cell, c.heading.word)
		}
		convert = own
	}
	if c.quantity == Level && convert.power == 0 {
		return c.numbers.level(number)
	}
	x, err := c.numbers.scaled(number, convert.power)
	return x / convert.divisor, err
}

// split finds a cell's own unit. A multiple, as in 1.5M, stays with the number and is refused, as M is a thousand to some.
func (c Column) split(cell string) (number, word string) {
	if IsPercent(cell) {
		return cell, "%"
	}
	number, word = cutUnit(cell)
	if _, ok := c.quantity.from(word); !ok || multiples[word] != 0 && c.quantity != Years {
		return cell, ""
	}
	return number, word
}

// HasUnit tells whether the heading or the cell states the number's unit, a currency aside.
func (c Column) HasUnit(cell string) bool {
	_, word := c.split(cell)
	return word != "" || c.heading.word != ""
}

// Currency is the cell's, or else the heading's, or "".
func (c Column) Currency(cell string) string { return cmp.Or(Currency(cell), c.heading.currency) }

// SameCurrency tells whether two signs or codes may be one currency, as $ and USD may. "" may be any.
func SameCurrency(a, b string) bool {
	hasSign := func(code, sign string) bool {
		iso, err := currency.ParseISO(code)
		return err == nil && strings.Contains(sign, strings.ToUpper(fmt.Sprint(currency.NarrowSymbol(iso))))
	}
	return strings.Contains(a, b) || strings.Contains(b, a) || hasSign(a, b) || hasSign(b, a)
}

// OtherCurrency tells whether two signs or codes are surely of two currencies. One that is not standard, as RMB, may be any.
func OtherCurrency(a, b string) bool {
	standard := func(text string) bool {
		_, err := currency.ParseISO(text)
		return err == nil || slices.Contains([]string{"$", "€", "£", "¥"}, text)
	}
	return standard(a) && standard(b) && !SameCurrency(a, b)
}
