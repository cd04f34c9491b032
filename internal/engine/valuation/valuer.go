package valuation

import (
	"sort"

	"github.com/montevar/montevar/internal/engine/kernel"
)

// profilesAtOnce keeps the rows at work in the first-level cache.
const profilesAtOnce = 16

// A Valuer values a portfolio on one block of paths. It is not safe for concurrent use.
type Valuer struct {
	portfolio *Portfolio
	kernel    *kernel.Kernel
	gains     []kernel.Row
	rates     []kernel.Row // e^fx of each currency
	bootstrap []kernel.Row // for curves to work in
	unused    kernel.Flags

	// work is the last rows of gains. Those that are waiting are still to be looked up, converted and added to a total.
	work       []kernel.Row
	waiting    int
	tables     [profilesAtOnce]kernel.Table
	currencies [profilesAtOnce]int
	terms      [1 + profilesAtOnce]kernel.Term // the total, and the waiting rows
}

// NewValuer returns a valuer, and its input: a row for each factor's sum of returns, which the caller fills.
// It also lends that many scratch rows, which every valuation overwrites. Sharing them spares the cache.
func (p *Portfolio) NewValuer(k *kernel.Kernel, scratchRows int) (v *Valuer, sums, scratch []kernel.Row) {
	gains := kernel.NewRows(max(p.onesRow(), p.formulaRow+1, p.keptRows()+scratchRows) + profilesAtOnce)
	v = &Valuer{portfolio: p, kernel: k, gains: gains, rates: kernel.NewRows(len(p.Currencies)), work: gains[len(gains)-profilesAtOnce:]}
	v.bootstrap = kernel.NewRows(max(p.Rates.workRows(), 1))
	for lane := range v.bootstrap[workOnesRow] {
		v.bootstrap[workOnesRow][lane] = 1
	}
	return v, v.gains[:p.factors], v.gains[p.keptRows():][:scratchRows]
}

// Path is all that [Valuer.EachPart] needs to know of the paths: the factors' sums of returns, and then the fixings.
func (v *Valuer) Path() []kernel.Row { return v.gains[:v.portfolio.pathRows()] }

// Begin empties the accounts, for new paths.
func (v *Valuer) Begin() { clear(v.gains[v.portfolio.pathRows():v.portfolio.keptRows()]) }

// Settle pays out the contracts of one of the portfolio's Settlements, given the sums of its factors' returns up to its day.
func (v *Valuer) Settle(s *Settlement, sums []kernel.Row, clipped *kernel.Flags) {
	p, fixings := v.portfolio, v.gains[s.firstRow:]
	for i, row := range s.Changes {
		fixings[i] = sums[row]
	}
	v.kernel.Grow(fixings[len(s.Changes):][:len(s.Exponents)], sums, s.Exponents, clipped)
	for _, pay := range s.Payments {
		v.addTo(p.pathRows() + pay.Account)
		for i := pay.Profiles[0]; i < pay.Profiles[1]; i++ {
			v.add(p.Profiles[i].Row, 0, &p.tables[i], p.Profiles[i].Weight)
		}
		v.flush()
	}
}

// Revalue values the portfolio at the horizon. It marks the paths on which a log return had to be clipped.
func (v *Valuer) Revalue(clipped *kernel.Flags) { v.revalue(v.portfolio.horizon, clipped) }

// RevalueEarlier values the portfolio on a day before the horizon, for which it was compiled.
func (v *Valuer) RevalueEarlier(day int) { v.revalue(day, &v.unused) }

// Loss is a book's loss on each path at the last valuation, in the portfolio's Unit.
// Book 0 is the whole portfolio. The valuer's next call overwrites the row.
func (v *Valuer) Loss(book int) *kernel.Row {
	v.kernel.Combine(&v.work[0], v.gains, v.portfolio.Books[book].Loss)
	return &v.work[0]
}

// EachPart computes the parts of the P&L at the horizon, and shows them to visit in order. See [Item].
func (v *Valuer) EachPart(visit func(part int, values *kernel.Row)) {
	p := v.portfolio
	v.grow(&v.unused)
	for row := range p.linearRows() {
		visit(row, &v.gains[row])
	}
	for first := 0; first < len(p.Profiles); first += profilesAtOnce {
		for i := first; i < min(first+profilesAtOnce, len(p.Profiles)); i++ {
			v.queue(v.input(&p.Profiles[i], p.horizon), p.Profiles[i].Currency, &p.tables[i])
		}
		for i := range v.lookUp() {
			visit(p.linearRows()+first+i, &v.work[i])
		}
	}
}

// revalue fills the exponents' and the groups' rows of gains.
func (v *Valuer) revalue(day int, clipped *kernel.Flags) {
	v.grow(clipped)
	p := v.portfolio
	for g, group := range p.Groups {
		v.gains[p.linearRows()+g] = kernel.Row{}
		v.addTo(p.linearRows() + g)
		for i := group[0]; i < group[1]; i++ {
			if profile := &p.Profiles[i]; day < p.horizon && profile.aged != nil {
				v.addAged(i, day)
			} else {
				v.add(v.input(profile, day), profile.Currency, &p.tables[i], profile.Weight)
			}
		}
		v.flush()
	}
}

// input is the row that a profile's table reads on a day. The next formula overwrites that of a formula.
func (v *Valuer) input(profile *Profile, day int) int32 {
	if !profile.Formula {
		return profile.Row
	}
	f, row := profile.formulaOn(day), v.portfolio.formulaRow
	v.kernel.Combine(&v.gains[row], v.gains, f.weights)
	v.kernel.AddOptions(&v.gains[row], v.gains, f.options)
	return int32(row)
}

// addAged adds the i-th profile on an earlier day: its snapshot of that day, or else those before and after it.
func (v *Valuer) addAged(i, day int) {
	p := v.portfolio
	profile := &p.Profiles[i]
	aged := profile.aged
	next := sort.Search(len(aged), func(j int) bool { return aged[j].day >= day })
	laterDay, table, weight := p.horizon, &p.tables[i], profile.Weight
	if next < len(aged) {
		laterDay, table, weight = aged[next].day, &aged[next].table, aged[next].weight
	}
	if laterDay > day && next > 0 {
		before := &aged[next-1]
		share := float32(day-before.day) / float32(laterDay-before.day)
		v.add(profile.Row, profile.Currency, &before.table, (1-share)*before.weight)
		weight *= share
	}
	v.add(profile.Row, profile.Currency, table, weight)
}

// grow fills the exponents' rows of gains, the exchange rates, and what formulas read.
func (v *Valuer) grow(clipped *kernel.Flags) {
	p := v.portfolio
	v.kernel.Grow(v.gains[p.keptRows():p.linearRows()], v.gains[:p.factors], p.Exponents, clipped)
	for i, row := range p.Currencies {
		for lane, growth := range &v.gains[row] {
			v.rates[i][lane] = 1 + growth
		}
	}
	if p.formulaRow > 0 {
		v.gains[p.onesRow()] = v.bootstrap[workOnesRow]
		p.Rates.fill(v.kernel, v.gains, p.onesRow()+1, v.bootstrap, &v.unused)
	}
}

// addTo makes a row of gains the total.
func (v *Valuer) addTo(row int) { v.terms[0] = kernel.Term{Row: int32(row), Weight: 1} }

// add adds weight × table(a row of gains) × a currency's e^fx to the total, by the next flush.
func (v *Valuer) add(row int32, currency int, table *kernel.Table, weight float32) {
	if weight == 0 {
		return
	}
	v.terms[1+v.waiting] = kernel.Term{Row: int32(len(v.gains) - profilesAtOnce + v.waiting), Weight: weight}
	if v.queue(row, currency, table); v.waiting == profilesAtOnce {
		v.flush()
	}
}

func (v *Valuer) flush() { v.kernel.Combine(&v.gains[v.terms[0].Row], v.gains, v.terms[:1+v.lookUp()]) }

func (v *Valuer) queue(row int32, currency int, table *kernel.Table) {
	v.work[v.waiting], v.tables[v.waiting], v.currencies[v.waiting] = v.gains[row], *table, currency
	v.waiting++
}

// lookUp turns the waiting rows into their profiles' values, without the weights, and counts them.
func (v *Valuer) lookUp() (n int) {
	n, v.waiting = v.waiting, 0
	v.kernel.Lookup(v.work[:n], v.tables[:n])
	for i, currency := range v.currencies[:n] {
		if currency > 0 {
			v.kernel.Scale(v.work[i:i+1], &v.rates[currency-1])
		}
	}
	return n
}
