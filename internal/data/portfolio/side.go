package portfolio

import (
	"cmp"
	"fmt"
	"math"
	"regexp"
	"slices"

	"github.com/montevar/montevar/internal/data/portfolio/statement"
	"github.com/montevar/montevar/internal/data/table"
	"github.com/montevar/montevar/internal/instrument"
)

// Which positions are short, where a file says so in words.

func (g *reading) readSide(h *holding) error {
	for _, c := range g.Of(statement.Margin) {
		if statement.MarksShort(g.Columns[c].Heading, h.Cell(c)) && h.Type != instrument.Cash {
			h.sign, h.notes, g.used[c] = -1, h.notes|shortByWords, true
		}
	}
	side := g.text(h.Row, statement.Side)
	if side == "" {
		return nil
	}
	sign := statement.SignOf(side)
	size := 0.0
	for _, field := range sizes {
		x, _ := g.number(h.Row, field)
		size = cmp.Or(size, x)
	}
	switch {
	case sign == 0:
		return fmt.Errorf("the side of %s is %.40q; write long or short. A list of transactions must first be added up to positions", h.subject(), side)
	case sign > 0 && size < 0 && h.Type != instrument.Cash:
		return fmt.Errorf("%s is %.40q, but its size is negative; correct one of the two", h.subject(), side)
	}
	if _, c := g.cell(h.Row, statement.Side); sign < 0 && size > 0 && g.Columns[c].OfTrades() {
		h.notes |= shortByWords
	}
	h.sign = sign
	return nil
}

// signed makes a size negative if a column says that the position is short, whatever sign it is written with.
func (h *holding) signed(x float64) float64 {
	if h.sign < 0 {
		return -math.Abs(x)
	}
	return x
}

func (g *reading) valueShowsSide() bool {
	values := g.Of(statement.Value)
	return !g.Has(statement.Asset) && len(values) > 0 && g.Columns[values[0]].ShowsSide()
}

// A section is the rows under a heading that says that they are short.
type section struct {
	short    bool
	holdings []*holding
}

// turn ends the section and begins the next. Its rows become short, unless some have a minus sign, as then the others are long.
func (g *reading) turn(s *section, short bool) {
	if !slices.ContainsFunc(s.holdings, func(h *holding) bool { return g.summand(h.Row) < 0 }) {
		for _, h := range s.holdings {
			h.sign, h.notes = -1, h.notes|shortByWords
		}
	}
	*s = section{short: short}
}

// followSections takes each row in turn, with the reason to omit it, if any.
func (g *reading) followSections(s *section, h *holding, reason string) {
	switch reason {
	case "":
		if s.short && h.Type != instrument.Cash {
			s.holdings = append(s.holdings, h)
		}
	case asTotal: // A subtotal of one industry does not end it.
		if anyCell(h.Row, g.labelColumns(), func(cell string) bool {
			return statement.SideOfSection(cell) != 0 || statement.IsTotal(cell) && table.Bare(cell) != "subtotal"
		}) {
			g.turn(s, false)
		}
	case asHeading:
		if heading := firstText(h.Row.Row); statement.SideOfSection(heading) != 0 {
			g.turn(s, statement.SideOfSection(heading) < 0)
		} else if ofMaturities.MatchString(heading) {
			*s = section{}
		}
	}
}

// ofMaturities matches a heading which shows that Short was a maturity.
var ofMaturities = regexp.MustCompile(`(?i)^(intermediate|medium)\b`)
