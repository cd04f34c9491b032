package varreport

// One holding, a series or a portfolio, under one model or several.

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/montevar/montevar/internal/analysis/risk"
	"github.com/montevar/montevar/internal/format"
	"github.com/montevar/montevar/internal/output/document"
	"github.com/montevar/montevar/internal/output/page"
	"github.com/montevar/montevar/internal/output/riskparts"
)

// highestOf gives the risk at the highest level.
func highestOf(risks []risk.Risk) risk.Risk {
	return slices.MaxFunc(risks, func(a, b risk.Risk) int { return cmp.Compare(a.Level, b.Level) })
}

func byVaR(a, b risk.Result) int { return cmp.Compare(highestOf(a.Risk).VaR, highestOf(b.Risk).VaR) }
func byES(a, b risk.Result) int  { return cmp.Compare(highestOf(a.Risk).ES, highestOf(b.Risk).ES) }

func largestVaR(risks []risk.Risk) (largest float64) {
	for _, r := range risks {
		largest = max(largest, math.Abs(r.VaR))
	}
	return largest
}

// answer gives the sentence and the figures at the top of the page.
func answer(subject string, results []risk.Result, amount func(float64) string) (string, []page.Figure) {
	low, high := slices.MinFunc(results, byVaR), slices.MaxFunc(results, byVaR)
	top := highestOf(high.Risk)
	varName, esName := riskparts.VaRName(top.Level), riskparts.ESName(top.Level)
	if len(results) == 1 {
		return riskparts.Sentence(subject, top.Level, high.Calendar, high.Horizon, top.VaR, top.ES, amount),
			[]page.Figure{{Label: varName, Value: amount(top.VaR), Note: high.Model}, {Label: esName, Value: amount(top.ES), Note: high.Model}}
	}
	lowest, heaviest := amount(highestOf(low.Risk).VaR), slices.MaxFunc(results, byES)
	sentence := fmt.Sprintf("%s is expected to lose more than its VaR in %s. The %d models put that VaR between %s (%s) and %s (%s).",
		subject, riskparts.OneIn(top.Level, high.Calendar, high.Horizon), len(results), lowest, low.Model, amount(top.VaR), high.Model)
	return sentence, []page.Figure{
		{Label: "Highest " + varName, Value: amount(top.VaR), Note: high.Model},
		{Label: "Lowest " + varName, Value: lowest, Note: low.Model},
		{Label: "Highest " + esName, Value: amount(highestOf(heaviest.Risk).ES), Note: heaviest.Model},
	}
}

// modelBars draws VaR and ES, with a bar for each model at each level.
func modelBars(results []risk.Result, amount func(float64) string) document.Charts {
	return func() []page.Block {
		valueAtRisk, shortfall := page.Bars{Title: "Value at risk"}, page.Bars{Title: "Expected shortfall"}
		for i, at := range results[0].Risk {
			vars, shortfalls := page.Row{Label: format.Level(at.Level)}, page.Row{Label: format.Level(at.Level)}
			for _, r := range results {
				vars.Bars = append(vars.Bars, page.Bar{Value: r.Risk[i].VaR, Text: amount(r.Risk[i].VaR)})
				shortfalls.Bars = append(shortfalls.Bars, page.Bar{Value: r.Risk[i].ES, Text: amount(r.Risk[i].ES)})
				valueAtRisk.Reach = max(valueAtRisk.Reach, r.Risk[i].ES)
			}
			valueAtRisk.Rows, shortfall.Rows = append(valueAtRisk.Rows, vars), append(shortfall.Rows, shortfalls)
		}
		for _, r := range results {
			valueAtRisk.Names = append(valueAtRisk.Names, r.Model)
		}
		shortfall.Names = valueAtRisk.Names
		return []page.Block{valueAtRisk, shortfall}
	}
}

// addWindow adds the span of all the fits' returns, and their calendar.
func addWindow(f *document.Facts, results []risk.Result) {
	var from, to []string
	for _, r := range results {
		if r.Fit != nil && r.Fit.From != "" && r.Fit.To != "" {
			from, to = append(from, r.Fit.From), append(to, r.Fit.To)
		}
	}
	if from != nil {
		f.Add("Fitted on", slices.Min(from)+" to "+slices.Max(to))
	}
	f.Add("Calendar", results[0].Calendar.Name)
}

// riskHeadings name the columns of riskCells: every level's VaR, and then every level's ES.
func riskHeadings(risks []risk.Risk) []string {
	cells := make([]string, 2*len(risks))
	for i, r := range risks {
		cells[i], cells[len(risks)+i] = riskparts.VaRName(r.Level), riskparts.ESName(r.Level)
	}
	return cells
}

func riskCells(risks []risk.Risk, amount func(float64) string) []string {
	cells := make([]string, 2*len(risks))
	for i, r := range risks {
		cells[i], cells[len(risks)+i] = amount(r.VaR), amount(r.ES)
	}
	return cells
}
