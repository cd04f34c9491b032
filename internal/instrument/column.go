package instrument

import "slices"

// A Column describes a position, under its name in a portfolio file. It holds a number, a text, or either.
type Column struct {
	Name string
	Unit Unit
	Of   func(p *Position) *float64
	// Text is a date if the Unit is Years, and otherwise the name of a series or a curve.
	Text func(p *Position) *string

	// leastPercent is the size below which a percentage looks like a fraction.
	leastPercent float64
}

// A Unit is that of a column, to which a file's own is converted.
type Unit int

const (
	// Amount is money, or units of an asset.
	Amount Unit = iota
	// Percent is 25 for 25%.
	Percent
	// Fraction is 0.25 for 25%.
	Fraction
	// Years is 0.25 for three months.
	Years
)

var (
	// contractTerms are those of all types. Each type names the ones that it takes.
	contractTerms = []Column{
		{Name: "maturity", Of: func(p *Position) *float64 { return &p.Maturity }, Unit: Years, Text: func(p *Position) *string { return &p.MaturityDate }},
		{Name: "coupon", Of: func(p *Position) *float64 { return &p.Coupon }, Unit: Percent, leastPercent: 0.1},
		{Name: "strike", Of: func(p *Position) *float64 { return &p.Strike }},
		{Name: "vol", Of: func(p *Position) *float64 { return &p.Vol }, Unit: Percent, leastPercent: 2},
		{Name: "rate", Of: func(p *Position) *float64 { return &p.Rate }, Unit: Percent, leastPercent: 0.1},
		{Name: "dividend", Of: func(p *Position) *float64 { return &p.Dividend }, Unit: Percent, leastPercent: 0.1},
		{Name: "credit", Of: func(p *Position) *float64 { return &p.Credit }, Unit: Percent, leastPercent: 0.05, Text: func(p *Position) *string { return &p.CreditSeries }},
		{Name: "multiplier", Of: func(p *Position) *float64 { return &p.Multiplier }},
		{Name: "curve", Text: func(p *Position) *string { return &p.Curve }},
		{Name: "vol_series", Text: func(p *Position) *string { return &p.VolSeries }},
	}
	spreads = []Column{
		{Name: "spread", Of: func(p *Position) *float64 { return &p.Spread }, Unit: Fraction},
		{Name: "spread_sd", Of: func(p *Position) *float64 { return &p.SpreadSD }, Unit: Fraction},
	}
	columns = slices.Concat(contractTerms, spreads)
)

// Columns lists the contract terms of all types, and then the bid-ask spreads. The caller must not change them.
func Columns() []Column { return columns }

// in gives what a position has in the column.
func (c *Column) in(p *Position) (number float64, text string) {
	if c.Of != nil {
		number = *c.Of(p)
	}
	if c.Text != nil {
		text = *c.Text(p)
	}
	return number, text
}
