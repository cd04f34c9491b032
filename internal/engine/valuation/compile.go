package valuation

import (
	"cmp"
	"context"
	"fmt"
	"maps"
	"math"
	"slices"

	"github.com/montevar/montevar/internal/data/civil"
	"github.com/montevar/montevar/internal/diag"
	"github.com/montevar/montevar/internal/engine"
	"github.com/montevar/montevar/internal/engine/kernel"
	"github.com/montevar/montevar/internal/instrument"
)

// A Schedule says on which days a portfolio is valued.
type Schedule struct {
	Horizon     int
	EarlierDays []int // ascending; each has the tables of a plan with that horizon
	EveryDay    bool  // whether it is valued on the days between those too
}

// EarlierValuations counts those before the horizon.
func (s Schedule) EarlierValuations() int {
	if s.EveryDay {
		return s.Horizon - 1
	}
	return len(s.EarlierDays)
}

// days lists those that are valued.
func (s Schedule) days() (days []int) {
	if !s.EveryDay {
		return append(slices.Clip(s.EarlierDays), s.Horizon)
	}
	for day := range s.Horizon {
		days = append(days, day+1)
	}
	return days
}

func (s Schedule) firstDay() int {
	switch {
	case s.EveryDay:
		return 1
	case len(s.EarlierDays) > 0:
		return s.EarlierDays[0]
	}
	return s.Horizon
}

// Options say when the portfolio is valued, and in what detail.
type Options struct {
	Schedule
	Calendar civil.Calendar // says how long a day is
	Itemise  bool           // whether each position's own P&L is wanted
}

// Compiled is what [Compile] makes.
type Compiled struct {
	Portfolio Portfolio
	Items     []Item // one for each position, if asked for
	Warnings  diag.Warnings
}

// Compile lowers a book to kernel terms and tables. The factors are the book's, in the order of their rows.
// The portfolio's books are the whole and then, if any is named, each sub-book in order of name.
func Compile(ctx context.Context, book instrument.Book, factors []Factor, o Options) (*Compiled, error) {
	if err := CheckBooks(len(book), func(i int) string { return book[i].Position.Book }); err != nil {
		return nil, err
	}
	c := newCompiler(factors, o)
	all := c.lower(book, factors)
	due := c.addSettlements(all.profiles)
	c.addExponents(all)
	c.addBooks(book, all)
	c.addRates(all.formulas)
	for i, s := range c.Settlements {
		c.addPayments(&c.Settlements[i], due[s.Day])
	}
	var items []Item
	if o.Itemise {
		items = c.itemise(book, all)
	}
	if err := c.planSnapshots(ctx); err != nil {
		return nil, err
	}
	if err := c.writeFormulas(ctx); err != nil {
		return nil, err
	}
	atHorizon, err := c.tabulate(ctx)
	if err != nil {
		return nil, err
	}
	earlier, err := c.age(ctx)
	if err != nil {
		return nil, err
	}
	return &Compiled{c.Portfolio, items, append(atHorizon, earlier...)}, nil
}

// A compiler is a portfolio in the making.
type compiler struct {
	Portfolio
	Options
	rows     factorRows
	sets     []profileSet // the terms of each of Profiles; an account's and a formula's has none
	accounts []account    // in order

	formulaTerms map[int][]*profileTerm // by profile
	zeros        map[string]int32       // the first row of each curve's
	grids        map[discounting]*grid
}

func newCompiler(factors []Factor, o Options) *compiler {
	return &compiler{Portfolio: Portfolio{factors: len(factors), horizon: o.Horizon}, Options: o, rows: rowsOf(factors), formulaTerms: map[int][]*profileTerm{}}
}

// addExponents lists the exponents and the currencies that the terms need.
func (c *compiler) addExponents(all terms) {
	p := &c.Portfolio
	add := func(in input) {
		if !in.absolute {
			p.Exponents = append(p.Exponents, in.exponent)
		}
	}
	for _, t := range all.linear {
		add(t.input)
	}
	var currencies []kernel.Exponent
	for _, t := range slices.Concat(all.profiles, all.formulas) {
		if t.liveOn(c.firstDay()) {
			add(t.input)
			if vol, moves := t.priced.VolFactor(); moves {
				add(c.rows.input(vol))
			}
		}
		if t.priced.Foreign() {
			currencies = append(currencies, t.currency)
		}
	}
	p.Exponents = append(p.Exponents, currencies...)
	slices.SortFunc(p.Exponents, compareExponents)
	p.Exponents = slices.Compact(p.Exponents)
	for _, e := range currencies {
		p.Currencies = append(p.Currencies, p.rowOf(e))
	}
	slices.Sort(p.Currencies)
	p.Currencies = slices.Compact(p.Currencies)
}

func compareExponents(a, b kernel.Exponent) int {
	return slices.CompareFunc(a[:], b[:], func(s, t kernel.Term) int {
		return cmp.Or(cmp.Compare(s.Row, t.Row), cmp.Compare(s.Weight, t.Weight))
	})
}

func (p *Portfolio) rowOf(e kernel.Exponent) int32 {
	place, _ := slices.BinarySearchFunc(p.Exponents, e, compareExponents)
	return int32(p.keptRows() + place)
}

// row is the input's row of gains.
func (p *Portfolio) row(in input) int32 {
	if in.absolute {
		return in.exponent[0].Row
	}
	return p.rowOf(in.exponent)
}

// exposures are a book's terms, netted.
type exposures struct {
	amounts  map[int32]float64 // in money, by row of gains
	profiles profileSet
	formulas []*profileTerm
}

// CheckBooks refuses n positions that are in too many books.
func CheckBooks(n int, bookOf func(position int) string) error {
	names := map[string]bool{}
	for i := range n {
		names[bookOf(i)] = true
	}
	if len(names) > engine.MaxBooks {
		return fmt.Errorf("the portfolio has %d books, and the limit is %d; merge some", len(names), engine.MaxBooks)
	}
	return nil
}

// addBooks fills Books, Groups and Unit, and adds the profiles that the groups add up.
func (c *compiler) addBooks(book instrument.Book, all terms) {
	p := &c.Portfolio
	whole, books := &exposures{amounts: map[int32]float64{}}, map[string]*exposures{}
	for i := range book {
		if name := book[i].Position.Book; books[name] == nil {
			books[name] = &exposures{amounts: map[int32]float64{}}
		}
	}
	for _, t := range all.linear {
		row := p.row(t.input)
		whole.amounts[row] += t.amount
		books[book[t.position].Position.Book].amounts[row] += t.amount
	}
	for _, t := range all.profiles {
		if own := books[t.priced.Position.Book]; t.option == nil {
			own.profiles = append(own.profiles, t)
		}
	}
	for _, t := range all.formulas {
		own := books[t.priced.Position.Book]
		own.formulas = append(own.formulas, t)
	}
	p.Unit = unitOf(books)

	for _, name := range slices.Sorted(maps.Keys(books)) {
		if own := books[name]; len(own.profiles)+len(own.formulas) > 0 {
			row, first := int32(p.linearRows()+len(p.Groups)), len(p.Profiles)
			for _, set := range byUnderlying(own.profiles.liveOn(c.firstDay())) {
				c.addProfile(set, p.row(set[0].input))
			}
			c.addAccounts(name)
			c.addFormulas(own.formulas)
			p.Groups = append(p.Groups, [2]int{first, len(p.Profiles)})
			whole.amounts[row], own.amounts[row] = p.Unit, p.Unit
		}
	}
	p.addBook("", book.Value(), whole)
	for _, sub := range book.SubBooks() {
		p.addBook(sub.Name, sub.Value(), books[sub.Name])
	}
}

// unitOf is a power of two near the largest amount. That keeps losses within float32, and rounds nothing.
func unitOf(books map[string]*exposures) float64 {
	largest := 0.0
	for _, e := range books {
		for _, amount := range e.amounts {
			largest = max(largest, math.Abs(amount))
		}
		for _, t := range slices.Concat(e.profiles, e.formulas) {
			largest = max(largest, math.Abs(t.notional))
		}
	}
	_, exponent := math.Frexp(largest)
	return math.Ldexp(1, exponent)
}

func (p *Portfolio) addBook(name string, value float64, e *exposures) {
	b := Book{Name: name, Value: value}
	for _, row := range slices.Sorted(maps.Keys(e.amounts)) {
		b.Loss = append(b.Loss, kernel.Term{Row: row, Weight: float32(-e.amounts[row] / p.Unit)})
	}
	p.Books = append(p.Books, b)
}
