package portfolio

// The signs of a number in the wrong unit.

import (
	"cmp"
	"math"
	"regexp"
	"slices"
	"strings"

	"github.com/montevar/montevar/internal/data/portfolio/statement"
	"github.com/montevar/montevar/internal/data/table"
	"github.com/montevar/montevar/internal/diag"
)

// mostWarnings is how many warnings about rows are spelt out.
const mostWarnings = 5

func (g *reading) rowWarnings() (warnings diag.Warnings) {
	for _, h := range g.holdings {
		if h.lack == nil {
			warnings = append(warnings, g.unitWarnings(h).About(h.Source)...)
		}
	}
	if more := len(warnings) - mostWarnings; more > 1 {
		warnings = append(warnings[:mostWarnings], diag.Warnf(diag.MoreWarnings, "%s has %d more cells that look like mistakes", g.Path, more))
	}
	return warnings
}

func (g *reading) hasUnit(h *holding, field statement.Field) bool {
	cell, c := g.cell(h.Row, field)
	return c >= 0 && g.numbers[c].HasUnit(cell)
}

func (g *reading) currencyOf(h *holding, field statement.Field) string {
	if cell, c := g.cell(h.Row, field); c >= 0 {
		return g.numbers[c].Currency(cell)
	}
	return ""
}

func (g *reading) unitWarnings(h *holding) diag.Warnings {
	p := h.Position
	if g.hasUnit(h, "credit") {
		p.Credit = 0
	}
	warnings := p.Warnings()
	if g.hasUnit(h, statement.Maturity) || g.hasUnit(h, statement.Expiry) {
		warnings = slices.DeleteFunc(warnings, func(w diag.Warning) bool { return w.Code == diag.LikelyDays })
	}
	// A face value is money, and so is a holding of a currency.
	if money := g.currencyOf(h, statement.Quantity); money != "" && p.Quantity != 0 && !p.Traits().Money && !strings.Contains(p.Asset, money) {
		warnings.Addf(diag.LikelyValue, "the quantity is written in %s, but counts units of %s; put an amount of money under value", money, p.Asset)
	}
	if money := g.currencyOf(h, "spread"); money != "" && p.Spread != 0 {
		warnings.Addf(diag.LikelyValue, "the spread is written in %s, but is read as a share of the price, %.3g%%; divide an amount by the price", money, 100*p.Spread)
	}
	return warnings
}

// currency gives that of the values, and warns if they have several. It cannot refuse them, as signs are spelt in many ways.
func (g *reading) currency() (first string, warnings diag.Warnings) {
	warnings = g.foreignWarnings()
	if !g.Has(statement.Value) {
		return "", warnings
	}
	first = g.numbers[g.Of(statement.Value)[0]].Currency("")
	for _, h := range g.holdings {
		sign := table.Currency(g.text(h.Row, statement.Value))
		if first = cmp.Or(first, sign); !table.SameCurrency(first, sign) {
			return "", append(warnings, diag.Warnf(diag.MixedCurrencies, "values in %s and in %s are added as if in one currency; give each value in the base currency, "+
				"and a foreign asset's exchange rate under fx", first, sign).About(h.Source))
		}
	}
	return first, warnings
}

// foreignWarnings point out positions without an exchange rate that a column says are in several currencies.
func (g *reading) foreignWarnings() diag.Warnings {
	for _, c := range g.Of(statement.Currency) {
		var codes []string
		for _, h := range g.holdings {
			if code := h.Cell(c); h.lack == nil && h.FX == "" && !table.Missing(code) && table.CheckName(code) == nil && len(codes) < 100 && !slices.Contains(codes, code) {
				codes = append(codes, code)
			}
		}
		if len(codes) > 1 {
			return diag.Warnings{diag.Warnf(diag.MixedCurrencies, "the positions are in %.200s, but are added as if in one currency, and without its risk; "+
				"name each foreign one's exchange rate in a column fx", strings.Join(codes, ", ")).About(g.Path)}
		}
	}
	return nil
}

// inMultiples matches a title such as "All amounts in thousands".
var inMultiples = regexp.MustCompile(`(?i)\bin (\S+ )?(thousands|millions|billions|lakhs|lacs|crores?|tsd|mio)\b|[$€£'’(]000s?\b|単位.{1,3}[千百]|单位.{1,3}[万千]`)

// titleWarnings point out a unit that stands above the table, as only a heading's is converted.
func (g *reading) titleWarnings() diag.Warnings {
	if !slices.ContainsFunc(g.holdings, func(h *holding) bool { return h.sizedBy == statement.Value && !g.hasUnit(h, statement.Value) }) {
		return nil
	}
	for _, row := range g.Above() {
		if unit := inMultiples.FindString(strings.Join(row.Cells, " ")); unit != "" {
			return diag.Warnings{diag.Warnf(diag.UnitInTitle, `it says %q, but the values are read as they stand; to convert them, head their column as in "value (thousands)"`, unit).About(row.String())}
		}
	}
	return nil
}

// Above these gross and net weights percent is the likelier unit. A fully invested book then has 100.
const mostGross, mostNet = 25, 8

// weightWarnings point out percentages that are read as fractions, and the reverse.
func (g *reading) weightWarnings() (warnings diag.Warnings) {
	var bare, percentages []float64
	net := 0.0 // of the bare ones
	for _, h := range g.holdings {
		switch weight, _ := g.number(h.Row, statement.Weight); {
		case h.sizedBy != statement.Weight:
		case g.hasUnit(h, statement.Weight):
			percentages = append(percentages, weight)
		default:
			bare, net = append(bare, weight), net+weight
		}
	}
	switch {
	case gross(bare) > mostGross || math.Abs(net) > mostNet || percentages != nil && gross(bare) > 2:
		warnings.Addf(diag.LikelyPercent, "the weights are read as fractions, so they hold %.4g times {capital}, long and short together; "+
			`if they are in percent, head the column "weight (%%)", or write 60%% or 0.6 for 60`, gross(bare))
	case bare == nil && len(percentages) > 1 && math.Abs(gross(percentages)-0.01) < 1e-4:
		warnings.Addf(diag.LikelyFraction, "the weights are read in percent, so they hold 1%% of {capital} in all; if they are fractions, remove the %%")
	}
	return warnings.About(g.Path)
}

func gross(weights []float64) (sum float64) {
	for _, weight := range weights {
		sum += math.Abs(weight)
	}
	return sum
}
