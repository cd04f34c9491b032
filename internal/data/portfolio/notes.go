package portfolio

// The warnings of what was inferred from a download, and of what was left out of it.

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/montevar/montevar/internal/data/portfolio/statement"
	"github.com/montevar/montevar/internal/data/table"
	"github.com/montevar/montevar/internal/diag"
	"github.com/montevar/montevar/internal/diag/suggest"
	"github.com/montevar/montevar/internal/format"
)

// A note is a set of inferences about a position.
type note uint

const (
	asCash note = 1 << iota
	notCash
	shortByWords
	respelt
	byValue
	volImplied
	multiplierInferred
	noMultiplier
	onOnlyCurve
)

// noteWarnings each have a format that takes a list of the positions, as item writes them.
var noteWarnings = []struct {
	note
	code   diag.Code
	format string
	item   func(h *holding) string
}{
	{asCash, diag.ReadAsCash, "read as cash, which has no risk unless fx names its exchange rate: %s", labelOf},
	{notCash, diag.ReadAsCash, "read as the series of that name, and not as cash, for which a column type would say cash: %s", labelOf},
	{shortByWords, diag.ReadAsShort, "read as short, by a heading, a cell or the sign of the value: %s", labelOf},
	{respelt, diag.MatchedName, "read under the series' own spelling: %s", func(h *holding) string { return h.label + " as " + h.Asset }},
	{byValue, diag.SizedByValue, "held by the stated value, as the series has no price for one unit of the quantity: %s", labelOf},
	{volImplied, diag.AssumedTerm, "the vol is the one implied by the stated price, at our price of the asset: %s", func(h *holding) string { return fmt.Sprintf("%s at %g%%", h.label, h.Vol) }},
	{multiplierInferred, diag.AssumedTerm, "the multiplier follows from the stated quantity, price and value: %s", func(h *holding) string { return fmt.Sprintf("%g for %s", h.Multiplier, h.label) }},
	{noMultiplier, diag.AssumedTerm, "a contract counts as one unit of its asset, as no column is headed multiplier: %s", labelOf},
	{onOnlyCurve, diag.AssumedTerm, "priced on the only {curve}, with no spread unless credit gives one: %s", labelOf},
}

func labelOf(h *holding) string { return cmp.Or(h.label, "line "+strconv.Itoa(h.Line)) }

func (g *reading) layoutWarnings() (warnings diag.Warnings) {
	warnings = g.valueWarnings()
	for _, w := range noteWarnings {
		var items []string
		seen := map[string]bool{}
		for _, h := range g.holdings {
			if h.notes&w.note != 0 && h.lack == nil && (w.note != volImplied || h.Vol != 0) && !seen[w.item(h)] {
				items, seen[w.item(h)] = append(items, w.item(h)), true
			}
		}
		if items != nil {
			warnings.Addf(w.code, w.format, diag.ListNames(items))
		}
	}
	if g.Joined != nil {
		var lines []string
		for _, header := range g.Joined {
			lines = append(lines, strconv.Itoa(header.Line))
		}
		warnings.Addf(diag.JoinedTables, "further tables count as positions too; their headers are on line %s", suggest.Some(lines))
	}
	var omitted []string
	for _, o := range g.omitted {
		if o.Reason != asHeading && o.Reason != asClosed {
			omitted = append(omitted, fmt.Sprintf("line %d (%s)", o.Line, o.Reason))
		}
	}
	if omitted != nil {
		warnings.Addf(diag.SkippedRows, "left out: %s", suggest.Some(omitted))
	}
	var tags []string
	for c, column := range g.Columns {
		if g.isTag(c) && !table.IsComment(column.Heading) {
			tags = append(tags, column.Heading)
		}
		if g.MayBeSide(c) && !slices.ContainsFunc(g.holdings, func(h *holding) bool { return h.Quantity < 0 || h.Value < 0 }) {
			warnings.Addf(diag.ReadAsShort, `all positions are read as long, though %.60q says that some are short; if that is their side, head the column "side"`, column.Heading)
		}
	}
	if tags != nil {
		warnings.Addf(diag.Tags, "these columns are tags, and change no figure: %s", strings.Join(tags, ", "))
	}
	return warnings.About(g.Path)
}

// isTag tells a named column from which no position has anything.
func (g *reading) isTag(c int) bool {
	switch column := g.Columns[c]; {
	case column.Heading == "":
		return false
	case column.Field.NamesAsset() && column.Field != statement.Underlying, column.Field == statement.Price, column.Field == statement.Notional, column.Field == statement.Margin:
		return !g.used[c] && (len(g.naming) == 0 || c != g.naming[0])
	case column.Field == statement.Book, column.Field == statement.Value:
		return c != g.Of(column.Field)[0] && !g.joinsUnlike()
	case column.Field.IsTerm():
		return !g.used[c] && !g.Plain && slices.ContainsFunc(g.holdings, func(h *holding) bool { return !table.Missing(h.Cell(c)) })
	default:
		return column.Field == statement.Tag || column.Field == statement.Currency || column.Field == statement.Date
	}
}

// valueWarnings list the positions whose quantity at our price is not what the file says, the largest differences first.
func (g *reading) valueWarnings() (warnings diag.Warnings) {
	var found []*holding
	for _, h := range g.holdings {
		if h.disagrees() {
			found = append(found, h)
		}
	}
	slices.SortStableFunc(found, func(a, b *holding) int {
		return cmp.Compare(math.Abs(*b.worth-*b.stated), math.Abs(*a.worth-*a.stated))
	})
	var items []string
	for _, h := range found {
		items = append(items, fmt.Sprintf("%s is worth %s and not %s", labelOf(h), format.Number(*h.worth), format.Number(*h.stated)))
	}
	if items != nil {
		warnings.Addf(diag.StatedValue, "the quantities are used, but at our prices they disagree with the stated values: %s; "+
			"check the date, the currency (fx), the multiplier and any split, or remove the quantities to go by the values", suggest.Some(items))
	}
	return warnings
}
