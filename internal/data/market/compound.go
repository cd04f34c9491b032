package market

import (
	"fmt"
	"math"
	"slices"
	"time"

	"github.com/montevar/montevar/internal/data/civil"
	"github.com/montevar/montevar/internal/diag"
	"github.com/montevar/montevar/internal/diag/suggest"
	"github.com/montevar/montevar/internal/num/special"
)

// missingCodes stand for no return in research data.
var missingCodes = []float64{-99, -99.99, -999, -999.99, -9999}

// crspCodes do so in a column of fractions that is headed RET.
var crspCodes = append([]float64{-44, -55, -66, -77, -88}, missingCodes...)

func (c *column) inPercent(file int) bool {
	return slices.ContainsFunc(c.percent, func(files [2]int) bool { return files[0] <= file && file < files[1] })
}

// CompoundedLead is in the warning that prices were made from returns, by which a model file remembers it.
const CompoundedLead = "compounded from a price of"

// basePrice is where a series of returns starts.
const basePrice = 100

// compound turns each column of returns into prices, Pₜ = Pₜ₋₁(1 + rₜ) or Pₜ₋₁·exp(rₜ).
// It adds a first price on the day before the first return, so that none is lost.
func (p *Prices) compound(log bool) {
	var coded []string
	for _, c := range p.columns {
		if len(c.quotes) == 0 {
			continue
		}
		if c.coded > 0 && !c.alias {
			coded = append(coded, fmt.Sprintf("%s (%d)", c.name, c.coded))
		}
		base := c.quotes[0]
		base.Day, base.Value = int32(c.dayBefore()), basePrice
		prices := []quote{base}
		for _, q := range c.quotes {
			r := q.Value
			c.given = append(c.given, r)
			if c.inPercent(p.files.of(q)) {
				r /= 100
			}
			growth := 1 + r
			if log {
				growth = special.Exp(r)
			}
			price := prices[len(prices)-1].Value * growth
			if math.IsInf(price, 0) || price < 1e-300 {
				given := q
				c.faults, price = append(c.faults, fault{Day: q.Day, Why: func() error { return p.whyNoPrice(c, given, growth) }}), basePrice
			}
			q.Value = price
			prices = append(prices, q)
		}
		c.quotes, c.calendars = prices, nil // each return is one day's, so none covers a gap
	}
	kind := diag.Text("simple returns ({log-returns} reads log returns)")
	if log {
		kind = "log returns"
	}
	p.warnings.Addf(diag.CompoundedReturns, "the numbers are read as %s, and %s %d, so hold them by value or weight", kind, CompoundedLead, basePrice)
	if len(coded) > 0 {
		p.warnings.Addf(diag.MissingCodes, "codes such as -99.99 are read as no return in %s", suggest.Some(coded))
	}
}

// whyNoPrice explains a return that leaves no price to go on from. Only the others tell a total loss from a missing {percent}.
func (p *Prices) whyNoPrice(c *column, q quote, growth float64) error {
	place, day, mean := p.files.place(q), civil.Date(q.Day), 0.0
	for _, r := range c.given {
		mean += min(math.Abs(r), 1) / float64(len(c.given))
	}
	switch {
	case growth > 0:
		return place.Errorf("the returns of %s compound out of range by %s; add {percent} if they are percentages, or leave out {returns} if they are prices", c.name, day)
	case mean > 0.05+1/float64(len(c.given)) && !c.inPercent(p.files.of(q)):
		return place.Errorf("%s has a return of %v on %s, which loses everything or more; add {percent} if it is a percentage", c.name, q.Value, day)
	case growth == 0:
		return place.Errorf("%s has a return of %v on %s, a total loss, which has no log return; leave the series out, or use only earlier days, as with {as-of=%s}", c.name, q.Value, day, day-1)
	}
	return place.Errorf("%s has a return of %v on %s, which loses more than everything; correct it, or empty the cell if it stands for no return", c.name, q.Value, day)
}

// dayBefore is the day before a column's first quote: that of the row above, or else one usual step back.
// It skips a weekend unless the column has weekend days.
func (c *column) dayBefore() civil.Date {
	first := civil.Date(c.quotes[0].Day)
	calendar := c.calendar()
	if i, _ := slices.BinarySearch(calendar, first); i > 0 {
		return calendar[i-1]
	}
	weekend := func(d civil.Date) bool { return d.Weekday() == time.Saturday || d.Weekday() == time.Sunday }
	dayBefore := first - usualStep(calendar)
	for weekend(dayBefore) && !slices.ContainsFunc(calendar, weekend) {
		dayBefore--
	}
	return dayBefore
}
