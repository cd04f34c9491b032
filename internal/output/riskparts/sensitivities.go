package riskparts

import (
	"cmp"
	"math"
	"slices"
	"strings"

	"github.com/montevar/montevar/internal/analysis/sensitivity"
	"github.com/montevar/montevar/internal/format"
	"github.com/montevar/montevar/internal/instrument"
	"github.com/montevar/montevar/internal/output/document"
	"github.com/montevar/montevar/internal/output/page"
	"github.com/montevar/montevar/internal/output/sheet"
	"github.com/montevar/montevar/internal/output/text"
)

// mostSensitivities is how many positions get a row in a table. Of more, those with the largest notional do.
const mostSensitivities = 100

// Sensitivities is their section. The terminal has it only on request.
func Sensitivities(r *sensitivity.Report) document.Part {
	if r == nil {
		return document.Group{}
	}
	only := document.OnPage
	if r.Requested {
		only = 0
	}
	return document.Section{Title: "Sensitivities", Parts: document.Group{
		document.Table{
			Table: positionSensitivities(r.Positions), Only: only, Title: "Sensitivities", TitleOnly: document.OnTerminal,
			Note: "All are in money. Delta is the worth of the asset that hedges a position, and gamma what a rise of 1% adds to that. " +
				"Vega is the gain for a point more of implied volatility, and DV01 and CS01 for a basis point less of yields and of the credit spread.",
		},
		document.Charts(func() []page.Block { return tenorBars(r.ByTenor) }),
		document.Table{Table: tenorTable(r.ByTenor), Only: only, Title: "DV01 by tenor", Folded: true},
	}}
}

// figuresOf are in the order of the table's columns.
func figuresOf(p sensitivity.Position) []float64 {
	return []float64{p.Value, p.Notional, p.Delta, p.Gamma, p.FXDelta, p.Vega, p.DV01, p.CS01}
}

// positionSensitivities leaves out the columns, and leaves blank the cells, that are zero.
func positionSensitivities(positions []sensitivity.Position) text.Table {
	const value, notional, vega = 0, 1, 5
	headings := []string{"Value", "Notional", "Delta", "Gamma", "FX delta", "Vega", "DV01", "CS01"}
	totals, largest := make([]float64, len(headings)), make([]float64, len(headings))
	for _, p := range positions {
		for i, x := range figuresOf(p) {
			totals[i], largest[i] = totals[i]+x, max(largest[i], math.Abs(x))
		}
	}
	row := func(label string, cell func(column int) string) []string {
		cells := []string{label}
		for i := range headings {
			if largest[i] > 0 || i == value {
				cells = append(cells, cell(i))
			}
		}
		return cells
	}
	t := text.Table{Header: row("Position", func(i int) string { return headings[i] }), Labels: 1}
	add := func(label string, figures []float64) {
		t.Add(row(label, func(i int) string {
			if figures[i] == 0 && i != value {
				return ""
			}
			return format.MoneyFor(largest[i]).Amount(figures[i])
		})...)
	}
	shown := positions
	if len(shown) > mostSensitivities {
		shown = slices.SortedStableFunc(slices.Values(shown), func(a, b sensitivity.Position) int {
			return cmp.Compare(math.Abs(b.Notional), math.Abs(a.Notional))
		})[:mostSensitivities]
	}
	for _, p := range shown {
		add(cmp.Or(p.ID, p.Label), figuresOf(p))
	}
	if more := len(positions) - len(shown); more > 0 {
		t.Add(format.Count(more) + " more in --json")
	}
	clear(totals[notional:vega]) // Those of different assets do not add up.
	add("Portfolio", totals)
	return t
}

func tenorMoney(tenors []instrument.TenorDV01) format.Money {
	largest := 0.0
	for _, t := range tenors {
		largest = max(largest, math.Abs(t.DV01))
	}
	return format.MoneyFor(largest)
}

func tenorTable(tenors []instrument.TenorDV01) text.Table {
	t, money := text.Table{Header: []string{"Curve", "Tenor", "Series", "DV01"}, Labels: 3}, tenorMoney(tenors)
	sum := 0.0
	for i, part := range tenors {
		t.Add(part.Curve, part.Tenor, part.Series, money.Amount(part.DV01))
		if sum += part.DV01; i+1 < len(tenors) && tenors[i+1].Curve == part.Curve {
			continue
		}
		if i > 0 && tenors[i-1].Curve == part.Curve {
			t.Add(part.Curve, "all", "", money.Amount(sum))
		}
		sum = 0
	}
	return t
}

// tenorBars draws none for one tenor, or for too many to take in.
func tenorBars(tenors []instrument.TenorDV01) []page.Block {
	if len(tenors) < 2 || len(tenors) > 3*MostBars {
		return nil
	}
	bars, money := page.Bars{Title: "DV01 by tenor", Caption: "What the portfolio loses if that quote alone rises by a basis point."}, tenorMoney(tenors)
	for _, t := range tenors {
		bars.Rows = append(bars.Rows, LossRow(strings.TrimSpace(t.Curve+" "+t.Tenor), "", t.DV01, money))
	}
	return []page.Block{bars}
}

// SensitivitySheet has a row for each position, and then rows of DV01 by tenor: the portfolio's, and each position's.
func SensitivitySheet(r *sensitivity.Report) sheet.Sheet {
	t := sheet.Sheet{Header: []string{
		"measure", "id", "label", "asset", "book", "type", "value", "notional", "delta", "delta_units", "gamma", "fx_delta", "vega", "cs01", "dv01", "curve", "tenor", "series",
	}}
	for _, p := range r.Positions {
		t.Add("position", p.ID, p.Label, p.Asset, p.Book, p.Type, p.Value, p.Notional, p.Delta, p.DeltaUnits, p.Gamma, p.FXDelta, p.Vega, p.CS01, p.DV01)
	}
	addTenors := func(tenors []instrument.TenorDV01, first ...any) {
		for _, part := range tenors {
			last := []any{part.DV01, part.Curve, part.Tenor, part.Series}
			t.Add(slices.Concat(first, make([]any, len(t.Header)-len(first)-len(last)), last)...)
		}
	}
	addTenors(r.ByTenor, "portfolio_by_tenor")
	for _, p := range r.Positions {
		addTenors(p.ByTenor, "position_by_tenor", p.ID, p.Label, p.Asset, p.Book, p.Type)
	}
	return t
}
