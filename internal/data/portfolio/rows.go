package portfolio

// Which rows are positions, among totals, headings of sections, and notes.

import (
	"slices"
	"strings"
	"unicode"

	"github.com/montevar/montevar/internal/data/portfolio/statement"
	"github.com/montevar/montevar/internal/data/table"
	"github.com/montevar/montevar/internal/instrument"
)

// An Omission is a row that is no position.
type Omission struct {
	Line   int    `json:"line"`
	Text   string `json:"text"`
	Reason string `json:"reason"`
}

// The reasons for one.
const (
	asTotal     = "a total"
	asHeading   = "a heading or a note"
	asFootnote  = "a figure outside the columns of sizes"
	asLot       = "a lot of the position above it"
	asSummary   = "the sum of its asset's other rows"
	asClosed    = "a position of size 0"
	asSizeless  = "an asset without a size"
	asOtherCash = "cash outside the table"
	asTable     = "another table"
)

// sortRows makes a holding or an omission of each row.
func (g *reading) sortRows() {
	var running sums
	var shorts section
	title := ""
	lots, last := g.lotColumn(), len(g.Rows)-1
	for last >= 0 && !g.hasSize(g.Rows[last]) {
		last--
	}
	for i, row := range g.Rows {
		if row.Title != title {
			title = row.Title
			g.turn(&shorts, statement.SideOfSection(title) < 0 && (!g.strict || g.Joined != nil))
		}
		h := g.identify(row)
		reason := asLot
		if lots < 0 || !strings.EqualFold(row.Cell(lots), "lot") {
			reason = g.reasonToOmit(h, running, i-last)
		}
		switch g.followSections(&shorts, h, reason); reason {
		case "":
			g.holdings = append(g.holdings, h)
			x := g.summand(row)
			running.since, running.all, running.rows = running.since+x, running.all+x, running.rows+1
			continue
		case asTotal:
			running.since = 0
		}
		g.omitted = append(g.omitted, Omission{row.Line, firstText(row.Row), reason})
	}
	g.turn(&shorts, false)
	for _, row := range g.Above() {
		if slices.ContainsFunc(row.Cells, table.IsNumber) && slices.ContainsFunc(row.Cells, statement.MentionsCash) {
			g.omitted = append(g.omitted, Omission{row.Line, firstText(row), asOtherCash})
		}
	}
	for _, header := range g.Others {
		g.omitted = append(g.omitted, Omission{header.Line, firstText(header), asTable})
	}
}

// firstText gives the start of a row, fit for a terminal.
func firstText(row table.Row) string {
	const most = 60
	cells := slices.DeleteFunc(slices.Clone(row.Cells[:min(len(row.Cells), most)]), table.Missing)
	runes := []rune(strings.Join(strings.FieldsFunc(strings.Join(cells, ", "), unicode.IsControl), " "))
	if len(runes) > most {
		return string(runes[:most-1]) + "…"
	}
	return string(runes)
}

// lotColumn gives a column that marks some rows as a position's summary and others as its lots, or −1.
func (g *reading) lotColumn() int {
	for _, c := range g.Of(statement.Tag) {
		if len(g.Rows) > 0 && strings.EqualFold(g.Rows[0].Cell(c), "summary") {
			return c
		}
	}
	return -1
}

func (g *reading) hasSize(row statement.Row) bool {
	return anyCell(row, g.sizing, table.Fraction.Holds)
}

// reasonToOmit gives "" for a position. beyond is how far the row lies below the last one with a size.
func (g *reading) reasonToOmit(h *holding, running sums, beyond int) string {
	known := g.Market.knows(h.Asset)
	if !g.hasSize(h.Row) {
		return g.reasonWithoutSize(h, known, beyond > 0)
	}
	quantity, counted := g.number(h.Row, statement.Quantity)
	value, valued := g.number(h.Row, statement.Value)
	// A stock may be named TOTAL, but in a download it then has a quantity.
	named := known && (g.strict || counted || !g.Has(statement.Quantity) || !statement.IsTotal(h.label))
	typed := h.Type == instrument.Cash || h.Type != "" && g.strict && !statement.IsTotal(h.label)
	switch {
	case !named && !typed && g.isTotal(h, running, beyond == 0):
		return asTotal
	case g.strict:
		return ""
	case (counted || valued) && quantity == 0 && value == 0:
		return asClosed
	case !known && h.Type == "" && h.Apart && len(g.Header.Cells) > 3 && countGiven(h.Cells) == 2 && strings.Contains(h.Cell(0), " ") && h.Cell(1) != "":
		return asFootnote // as "Buying power, 500"
	}
	return ""
}

// reasonWithoutSize keeps a row that was meant as a position, so that it is refused.
func (g *reading) reasonWithoutSize(h *holding, known, below bool) string {
	unreadable := anyCell(h.Row, g.sizing, func(cell string) bool { return !table.Missing(cell) })
	mistyped := unreadable && (!below || !h.Apart && !strings.Contains(h.label, " "))
	alone := countGiven(h.Cells) == 1
	switch {
	case known && !g.strict && !unreadable:
		return asSizeless
	case known:
		return ""
	case anyCell(h.Row, g.labelColumns(), statement.MayBeTotal):
		return asTotal
	case countGiven(h.Cells) == 0, alone && (h.label == "" && !below || statement.SideOfSection(h.label) != 0):
		return asHeading
	case mistyped, g.Plain, g.strict && (!below || !h.Apart):
		return ""
	case slices.ContainsFunc(h.Cells, table.IsNumber):
		return asFootnote
	}
	return asHeading
}

// countGiven counts the cells that are not missing.
func countGiven(cells []string) (n int) {
	for _, cell := range cells {
		if !table.Missing(cell) {
			n++
		}
	}
	return n
}
