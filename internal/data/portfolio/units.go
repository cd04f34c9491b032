package portfolio

// The units of a file's numbers, and the signs of a wrong one.

import (
	"cmp"
	"math"
	"slices"
	"strings"

	"github.com/montevar/montevar/internal/data/table"
	"github.com/montevar/montevar/internal/diag"
	"github.com/montevar/montevar/internal/instrument"
)

// readers read the columns of numbers, by name.
type readers map[string]table.Column

var quantityOf = map[instrument.Unit]table.Quantity{
	instrument.Amount: table.Amount, instrument.Percent: table.Percent, instrument.Fraction: table.Fraction, instrument.Years: table.Years,
}

func numberReaders(t *table.Records) (readers, error) {
	quantities := map[string]table.Quantity{"value": table.Amount, "quantity": table.Amount, "weight": table.Fraction}
	for _, column := range termColumns {
		quantities[column.Name] = quantityOf[column.Unit]
	}
	notation, err := t.SureNotation(slices.Concat(sizeColumns, termNames())...)
	if err != nil {
		return nil, err
	}
	return t.Columns(notation, quantities)
}

// warnings are those of one row.
func (r readers) warnings(p instrument.Position, cells map[string]string) diag.Warnings {
	if r["credit"].HasUnit(cells["credit"]) {
		p.Credit = 0
	}
	warnings := p.Warnings()
	if r["maturity"].HasUnit(cells["maturity"]) || r["expiry"].HasUnit(cells["expiry"]) {
		warnings = slices.DeleteFunc(warnings, func(w diag.Warning) bool { return w.Code == diag.LikelyDays })
	}
	// A face value is money, and so is a holding of a currency.
	if money := r["quantity"].Currency(cells["quantity"]); money != "" && p.Quantity != 0 && !p.Traits().Money && !strings.Contains(p.Asset, money) {
		warnings.Addf(diag.LikelyValue, "the quantity is written in %s, but counts units of %s; put an amount of money under value", money, p.Asset)
	}
	if money := r["spread"].Currency(cells["spread"]); money != "" && p.Spread != 0 {
		warnings.Addf(diag.LikelyValue, "the spread is written in %s, but is read as a share of the price, %.3g%%; divide an amount by the price", money, 100*p.Spread)
	}
	return warnings
}

// currency gives that of the values, and warns if they have several. It cannot refuse them, as signs are spelt in many ways.
func (r readers) currency(t *table.Records) (first string, warnings diag.Warnings) {
	column := t.Index("value")
	if column < 0 {
		return "", nil
	}
	first = r["value"].Currency("")
	for _, row := range t.Body {
		sign := table.Currency(row.Cells[column])
		if first = cmp.Or(first, sign); !table.SameCurrency(first, sign) {
			return "", diag.Warnings{diag.Warnf(diag.MixedCurrencies, "values in %s and in %s are added as if in one currency; give each value in the base currency, "+
				"and a foreign asset's exchange rate under fx", first, sign).About(row.String())}
		}
	}
	return first, nil
}

// Above these gross and net weights percent is the likelier unit. A fully invested book then has 100.
const mostGross, mostNet = 25, 8

// weightWarnings point out percentages that are read as fractions, and the reverse.
func (r readers) weightWarnings(t *table.Records) (warnings diag.Warnings) {
	column := t.Index("weight")
	if column < 0 {
		return nil
	}
	var bare, percentages []float64
	net := 0.0 // of the bare ones
	for _, row := range t.Body {
		switch weight, err := r["weight"].Read(row.Cells[column]); {
		case err != nil: // empty
		case r["weight"].HasUnit(row.Cells[column]):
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
	return warnings.About(t.Path)
}

func gross(weights []float64) (sum float64) {
	for _, weight := range weights {
		sum += math.Abs(weight)
	}
	return sum
}
