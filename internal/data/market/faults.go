package market

import (
	"cmp"
	"math"
	"slices"

	"github.com/montevar/montevar/internal/data/civil"
	"github.com/montevar/montevar/internal/data/market/layout"
	"github.com/montevar/montevar/internal/diag"
)

// A fault is a day with two different quotes, a cell that is no number, or a total loss.
type fault = layout.Fault

// fault explains the column's first fault, or is nil.
func (c *column) fault() error {
	if c.broken != nil || len(c.faults) == 0 {
		return c.broken
	}
	return slices.MinFunc(c.faults, func(a, b fault) int { return cmp.Compare(a.Day, b.Day) }).Why()
}

// Confine says that only one period is used. A series whose faults all lie outside it is cut
// to the sound stretch that holds the period. It must be called before [Prices.Series].
func (p *Prices) Confine(used Period) {
	p.used = used
	for _, c := range p.columns {
		if len(c.faults) > 0 && len(c.quotes) > 0 && c.broken == nil {
			c.confine(used)
		}
	}
}

// CheckConfined refuses a series whose start was cut off, if it lacks days for that on the run's calendar.
func (p *Prices) CheckConfined(aligned []*Series) error {
	for _, s := range aligned {
		if c := p.byName[s.Name]; c != nil && c.earlier != nil && countUpTo(s.Dates, cmp.Or(p.used.From, p.used.To, math.MaxInt32)) <= p.used.Lead {
			return c.earlier.Why()
		}
	}
	return nil
}

func (c *column) confine(used Period) {
	from, to := int32(math.MinInt32), int32(cmp.Or(used.To, math.MaxInt32))
	if first := c.countUpTo(cmp.Or(int32(used.From), to)) - 1 - used.Lead; first >= 0 && (used.From != 0 || used.Lead > 0) {
		from = c.quotes[first].Day
	}
	start, end := 0, len(c.quotes)
	for _, f := range c.faults {
		switch {
		case f.Day > to:
			end = min(end, c.countUpTo(f.Day-1))
		case f.Day < from:
			if start = max(start, c.countUpTo(f.Day)); c.earlier == nil || f.Day > c.earlier.Day {
				c.earlier = &f
			}
		default:
			c.faults = []fault{f} // the one to report
			return
		}
	}
	if start >= end {
		return
	}
	c.warnings.Addf(diag.CutSeries, "%s is read only from %s to %s, which holds the days used: %v",
		c.name, civil.Date(c.quotes[start].Day), civil.Date(c.quotes[end-1].Day), c.fault())
	c.quotes, c.faults = c.quotes[start:end], nil
	if c.given != nil {
		c.given = c.given[start : end-1]
	}
}

// countUpTo counts the quotes on or before a day.
func (c *column) countUpTo(day int32) int {
	n, _ := slices.BinarySearchFunc(c.quotes, day, func(q quote, day int32) int { return cmp.Or(cmp.Compare(q.Day, day), -1) })
	return n
}

// A Refusal says why a series cannot be used.
type Refusal struct {
	Name   string
	Reason error
}

// LeaveOutFaulty takes the series that have a fault off the Names, with a warning, unless that is all of them.
func (p *Prices) LeaveOutFaulty() (left []Refusal) {
	if !slices.ContainsFunc(p.columns, func(c *column) bool { return c.listed() && c.fault() == nil }) {
		return nil
	}
	var grouped diag.Grouper
	for _, c := range p.columns {
		if err := c.fault(); err != nil && !c.alias && (c.broken == nil || c.listed()) { // An unread file has had its warning.
			left, c.quotes = append(left, Refusal{c.name, err}), nil
			w := diag.Warnf(diag.LeftOut, "left out: %v", err)
			w.Variant = "" // They are grouped, whatever the reason.
			grouped.Add(c.name, w)
		}
	}
	p.warnings = append(p.warnings, grouped.Warnings()...)
	return left
}
