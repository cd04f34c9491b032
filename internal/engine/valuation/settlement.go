package valuation

// Contracts that expire within the horizon. On its day each is paid into an account: the cash of its book
// in its currency. From then on that account counts in its place, and moves with the exchange rate alone.

import (
	"cmp"
	"errors"
	"maps"
	"slices"

	"github.com/montevar/montevar/internal/engine/kernel"
)

// A Settlement is the close of a day on which contracts expire. It fixes their inputs in rows of gains of
// their own, first the Changes and then the Exponents, which keep that day's values to the end of the path.
type Settlement struct {
	Day       int               `json:"Day"`
	Changes   []int32           `json:"Changes,omitempty"` // rows of absolute factors
	Exponents []kernel.Exponent `json:"Exponents,omitempty"`
	Payments  []Payment         `json:"Payments"`

	firstRow int     // of its fixings
	factors  []int32 // the rows that it reads
}

// A Payment adds a range of Profiles, in their own currency, to an account.
type Payment struct {
	Account  int    `json:"Account"`
	Profiles [2]int `json:"Profiles"`
}

// Factors lists the rows of the factors whose sums of returns the settlement needs.
func (s *Settlement) Factors() []int32 { return s.factors }

// fixing is the row of gains that keeps an input.
func (s *Settlement) fixing(in input) int32 {
	if in.absolute {
		place, _ := slices.BinarySearch(s.Changes, in.exponent[0].Row)
		return int32(s.firstRow + place)
	}
	place, _ := slices.BinarySearchFunc(s.Exponents, in.exponent, compareExponents)
	return int32(s.firstRow + len(s.Changes) + place)
}

// placeFixings gives each settlement its rows.
func (p *Portfolio) placeFixings() {
	p.fixings = 0
	for i := range p.Settlements {
		s := &p.Settlements[i]
		s.firstRow = p.factors + p.fixings
		p.fixings += len(s.Changes) + len(s.Exponents)
	}
}

// prepareSettlements checks them, and lists the factors of each.
func (p *Portfolio) prepareSettlements() error {
	day := 0
	for i := range p.Settlements {
		s := &p.Settlements[i]
		if s.Day <= day || s.Day > p.horizon {
			return errors.New("a settlement is out of order, or after the horizon")
		}
		day, s.factors = s.Day, slices.Clone(s.Changes)
		for _, e := range s.Exponents {
			s.factors = append(s.factors, e[0].Row, e[1].Row)
		}
		slices.Sort(s.factors)
		s.factors = slices.Compact(s.factors)
		if slices.ContainsFunc(s.factors, func(row int32) bool { return !kernel.HasRow(row, p.factors) }) {
			return errors.New("a settlement names a missing factor")
		}
		for _, pay := range s.Payments {
			if first, end := pay.Profiles[0], pay.Profiles[1]; !kernel.HasRow(pay.Account, p.Accounts) || first < 0 || end <= first || end > len(p.Profiles) {
				return errors.New("a payment names a missing account or P&L profile")
			}
		}
	}
	return nil
}

// An account is the cash of one book in one currency.
type account struct {
	book     string
	currency kernel.Exponent
}

func (t *profileTerm) account() account { return account{t.priced.Position.Book, t.currency} }

func compareAccounts(a, b account) int {
	return cmp.Or(cmp.Compare(a.book, b.book), compareExponents(a.currency, b.currency))
}

// addSettlements lists the days on which terms are settled, their fixings and the accounts. It returns the terms of each day.
func (c *compiler) addSettlements(terms []*profileTerm) (due map[int][]*profileTerm) {
	due = map[int][]*profileTerm{}
	for _, t := range terms {
		if !t.liveOn(c.horizon) {
			due[t.settlement], c.accounts = append(due[t.settlement], t), append(c.accounts, t.account())
		}
	}
	for _, day := range slices.Sorted(maps.Keys(due)) {
		s := Settlement{Day: day}
		for _, t := range due[day] {
			if t.absolute {
				s.Changes = append(s.Changes, t.exponent[0].Row)
			} else {
				s.Exponents = append(s.Exponents, t.exponent)
			}
		}
		slices.Sort(s.Changes)
		slices.SortFunc(s.Exponents, compareExponents)
		s.Changes, s.Exponents = slices.Compact(s.Changes), slices.Compact(s.Exponents)
		c.Settlements = append(c.Settlements, s)
	}
	c.placeFixings()
	slices.SortFunc(c.accounts, compareAccounts)
	c.accounts = slices.Compact(c.accounts)
	c.Accounts = len(c.accounts)
	return due
}

// addAccounts adds a profile for each account of a book, which converts its balance.
func (c *compiler) addAccounts(book string) {
	for i, a := range c.accounts {
		if a.book == book {
			c.Profiles = append(c.Profiles, Profile{Row: int32(c.pathRows() + i), Currency: c.currency(a.currency), Weight: 1})
			c.sets = append(c.sets, nil)
		}
	}
}

// addPayments adds the profiles of the terms that a settlement pays out.
func (c *compiler) addPayments(s *Settlement, due []*profileTerm) {
	byAccount := map[int][]*profileTerm{}
	for _, t := range due {
		i, _ := slices.BinarySearchFunc(c.accounts, t.account(), compareAccounts)
		byAccount[i] = append(byAccount[i], t)
	}
	for _, i := range slices.Sorted(maps.Keys(byAccount)) {
		first := len(c.Profiles)
		for _, set := range byUnderlying(byAccount[i]) {
			c.addProfile(set, s.fixing(set[0].input))
		}
		s.Payments = append(s.Payments, Payment{i, [2]int{first, len(c.Profiles)}})
	}
}

// finalRow is the row of gains that holds a term's input at the horizon, or on its day if it was settled.
func (c *compiler) finalRow(t *profileTerm) int32 {
	i, settled := slices.BinarySearchFunc(c.Settlements, t.settlement, func(s Settlement, day int) int { return cmp.Compare(s.Day, day) })
	if settled {
		return c.Settlements[i].fixing(t.input)
	}
	return c.row(t.input)
}
