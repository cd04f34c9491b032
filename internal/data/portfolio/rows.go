package portfolio

// Which rows are positions, among totals, headings of sections, and notes.

import (
	"math"
	"slices"
	"strings"
	"unicode"

	"github.com/montevar/montevar/internal/data/portfolio/statement"
	"github.com/montevar/montevar/internal/data/table"
	"github.com/montevar/montevar/internal/instrument"
)

// A holding is a row that is a position.
type holding struct {
	statement.Row
	instrument.Position
	label   string          // what the row calls it
	class   statement.Class // by the file's own word for its type
	sizedBy statement.Field
	sign    float64  // −1 if a column says that it is short, and else 1
	stated  *float64 // its value by the file, if that is not its size
	worth   *float64 // at our prices
	gross   float64  // with that, its size long or short
	lack    *lack    // why it has no prices
	notes   note     // what was inferred
	// listed says that a symbol or a description gave an option's terms.
	listed, rejected bool
}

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
	asClosed    = "a position of size 0"
	asSizeless  = "an asset without a size"
	asOtherCash = "cash outside the table"
	asTable     = "another table"
)

// sums are of the values, or else of the weights: over the rows since the last total, and over all.
type sums struct {
	since, all float64
	rows       int
}

// sortRows makes a holding or an omission of each row.
func (g *reading) sortRows() {
	var running sums
	lots, last := g.lotColumn(), len(g.Rows)-1
	for last >= 0 && !g.hasSize(g.Rows[last]) {
		last--
	}
	for i, row := range g.Rows {
		h := g.identify(row)
		reason := asLot
		if lots < 0 || !strings.EqualFold(row.Cell(lots), "lot") {
			reason = g.reasonToOmit(h, running, i-last)
		}
		switch reason {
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
	for _, row := range g.Above() {
		if slices.ContainsFunc(row.Cells, table.IsNumber) && slices.ContainsFunc(row.Cells, statement.MentionsCash) {
			g.omitted = append(g.omitted, Omission{row.Line, firstText(row), asOtherCash})
		}
	}
	for _, header := range g.Others {
		g.omitted = append(g.omitted, Omission{header.Line, firstText(header), asTable})
	}
	slices.SortStableFunc(g.omitted, func(a, b Omission) int { return a.Line - b.Line })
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
	return slices.ContainsFunc(sizes, func(field statement.Field) bool {
		return anyCell(row, g.Of(field), func(cell string) bool { return quantities[field].Holds(cell) })
	})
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

// reasonToOmit gives "" for a position. beyond is how far the row lies below the last one with a size.
func (g *reading) reasonToOmit(h *holding, running sums, beyond int) string {
	known := g.Market.knows(h.Asset)
	if !g.hasSize(h.Row) {
		return g.reasonWithoutSize(h, known, beyond > 0)
	}
	quantity, counted := g.number(h.Row, statement.Quantity)
	value, valued := g.number(h.Row, statement.Value)
	switch {
	case known && (g.strict || counted || !g.Has(statement.Quantity)) && (g.strict || quantity != 0 || !counted), h.Type != "" && g.strict && !statement.IsTotal(h.label):
		return ""
	case h.Type != instrument.Cash && g.isTotal(h, running, beyond == 0):
		return asTotal
	case g.strict:
		return ""
	case (counted || valued) && quantity == 0 && value == 0:
		return asClosed
	case !known && h.Type == "" && h.Apart && len(g.Header.Cells) > 3 && countFilled(h.Cells) <= 2 && (h.Cell(1) != "" && h.Cell(0) != ""):
		return asFootnote
	}
	return ""
}

// reasonWithoutSize keeps a row that was meant as a position, so that it is refused.
func (g *reading) reasonWithoutSize(h *holding, known, below bool) string {
	unreadable := anyCell(h.Row, g.Of(sizes...), func(cell string) bool { return !table.Missing(cell) })
	switch {
	case known && (g.strict || unreadable):
		return ""
	case known:
		return asSizeless
	case g.Plain && g.Market == nil && countFilled(h.Cells) == 1 && !statement.MayBeTotal(firstText(h.Row.Row)):
		return ""
	case anyCell(h.Row, g.labelColumns(), statement.MayBeTotal):
		return asTotal
	case g.strict && countFilled(h.Cells) == 1 && !below && h.label == "":
		return asHeading
	case g.strict && (g.Plain || !below || !h.Apart), unreadable && !below:
		return ""
	case slices.ContainsFunc(h.Cells, table.IsNumber):
		return asFootnote
	}
	return asHeading
}

func countFilled(cells []string) (n int) {
	for _, cell := range cells {
		if !table.Missing(cell) {
			n++
		}
	}
	return n
}

// labelColumns are where a row may say that it is a total.
func (g *reading) labelColumns() []int {
	return append(g.Of(statement.Asset, statement.Symbol, statement.Identifier, statement.Name, statement.ID, statement.Book, statement.Type), 0, 1)
}

// isTotal goes by the label, by the cells that a sum lacks, and by the sum itself. A fund's name may well begin with Total.
func (g *reading) isTotal(h *holding, running sums, last bool) bool {
	if running.rows == 0 && !statement.IsTotal(h.label) {
		return false
	}
	x := g.summand(h.Row)
	near := func(sum float64) bool { return x != 0 && math.Abs(x-sum) <= 1e-3*math.Abs(x) }
	adds := near(running.since) || near(running.all)
	lacks := func(field statement.Field) bool { return g.Has(field) && g.text(h.Row, field) == "" }
	bare := !g.Plain && (lacks(statement.Price) || lacks(statement.Quantity) && g.Has(statement.Value))
	switch labels := g.labelColumns(); {
	case h.label == "":
		return adds && running.rows > 1 || anyCell(h.Row, labels, statement.MayBeTotal) || bare && last && !g.strict && running.rows > 1 && x > running.all/2
	case statement.IsTotal(h.label):
		return adds || bare || last || !g.Has(statement.Quantity) || g.Plain
	case anyCell(h.Row, labels, statement.MayBeTotal):
		return adds && (running.rows > 1 || last) || bare
	}
	return adds && bare && running.rows > 1 && running.since != 0 && last
}
