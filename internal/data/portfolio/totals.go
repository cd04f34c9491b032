package portfolio

import (
	"math"
	"regexp"
	"slices"
	"strings"

	"github.com/montevar/montevar/internal/data/portfolio/statement"
	"github.com/montevar/montevar/internal/data/table"
)

// The rows that add up others.

// sums are of the values, or else of the weights or the quantities: over the rows since the last total, and over all.
type sums struct {
	since, all float64
	rows       int
}

func (g *reading) summand(row statement.Row) float64 {
	for _, field := range []statement.Field{statement.Value, statement.Weight, statement.Quantity} {
		if g.Has(field) {
			x, _ := g.number(row, field)
			return x
		}
	}
	return 0
}

func nearly(x, sum float64) bool { return x != 0 && math.Abs(x-sum) <= 1e-3*math.Abs(x) }

// labelColumns are where a row may say that it is a total.
func (g *reading) labelColumns() []int {
	return append(g.Of(statement.Asset, statement.Symbol, statement.Identifier, statement.Name, statement.ID, statement.Book, statement.Type), 0, 1)
}

// isTotal goes by the label, by the cells that a sum lacks, and by the sum itself. A fund's name may well begin with Total.
func (g *reading) isTotal(h *holding, running sums, last bool) bool {
	x := g.summand(h.Row)
	adds := nearly(x, running.since) || nearly(x, running.all)
	addsSeveral := adds && running.rows > 1
	lacks := func(field statement.Field) bool { return g.Has(field) && g.text(h.Row, field) == "" }
	bare := !g.Plain && (lacks(statement.Price) || lacks(statement.Quantity) && g.Has(statement.Value))
	switch {
	case statement.IsTotal(h.label):
		return adds || bare || last || !g.Has(statement.Quantity) || g.Plain
	case running.rows == 0:
		return false
	case h.label == "":
		endsTable := bare && last && !g.strict && running.rows > 1 && x > running.all/2
		return addsSeveral || endsTable || anyCell(h.Row, g.labelColumns(), statement.MayBeTotal)
	case statement.MayBeTotal(h.label) || anyCell(h.Row, g.labelColumns(), statement.IsTotal):
		return addsSeveral || adds && last || bare
	}
	return addsSeveral && bare && last && running.since != 0
}

// summaryMark matches what a summary has in place of one lot's date, or of one account.
var summaryMark = regexp.MustCompile(`(?i)^(all( accounts| lots)?|summary|combined|consolidated)$`)

// dropSummaries leaves out a row that adds up the other rows of its asset, in its book or in all, and is marked as doing so.
func (g *reading) dropSummaries() {
	if g.strict {
		return
	}
	for _, byBook := range []bool{true, false} {
		groups := map[[3]string][]*holding{}
		for _, h := range g.holdings {
			key := [3]string{h.Asset, h.label}
			if byBook {
				key[2] = h.Section + g.text(h.Row, statement.Book)
			}
			groups[key] = append(groups[key], h)
		}
		summaries := map[*holding]bool{}
		for _, rows := range groups {
			if h := g.summaryOf(rows); h != nil {
				summaries[h], g.omitted = true, append(g.omitted, Omission{h.Line, firstText(h.Row.Row), asSummary})
			}
		}
		g.holdings = slices.DeleteFunc(g.holdings, func(h *holding) bool { return summaries[h] })
	}
}

// summaryOf gives the first or the last of an asset's rows, if it is their summary. Of several lots, a vague date marks it too.
func (g *reading) summaryOf(rows []*holding) *holding {
	if len(rows) < 2 {
		return nil
	}
	for _, i := range []int{0, len(rows) - 1} {
		h, others, sum := rows[i], slices.Concat(rows[:i], rows[i+1:]), 0.0
		for _, other := range others {
			sum += g.summand(other.Row)
		}
		marks := func(c int) bool {
			cell := h.Cell(c)
			marked := statement.IsTotal(cell) || summaryMark.MatchString(cell) || len(others) > 1 && isVague(cell, g.Columns[c].Heading)
			return marked && !slices.ContainsFunc(others, func(other *holding) bool { return other.Cell(c) == cell || table.Missing(other.Cell(c)) })
		}
		if nearly(g.summand(h.Row), sum) && slices.ContainsFunc(g.Of(statement.Tag, statement.Date, statement.Book), marks) {
			return h
		}
	}
	return nil
}

var lotDate = regexp.MustCompile(`(?i)date|acquired|open|lot|purchase`)

func isVague(cell, heading string) bool {
	return lotDate.MatchString(heading) && (table.Missing(cell) || strings.EqualFold(cell, "multiple") || strings.EqualFold(cell, "various"))
}
