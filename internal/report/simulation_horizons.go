package report

// How a simulation's loss grows with time: the term structure and the drawdown.

import (
	"fmt"
	"slices"

	"github.com/montevar/montevar/internal/report/page"
	"github.com/montevar/montevar/internal/report/text"
)

// overRule says how far a figure lies above the √h rule's.
func overRule(figure, rule float64) string {
	if rule <= 0 || !hasShare(figure, rule) {
		return "-"
	}
	return fmt.Sprintf("%.2f", figure/rule)
}

func (s simulation) termStructure(money text.Money) page.Table {
	if len(s.Horizons) == 0 {
		return page.Table{}
	}
	t := text.Table{Header: []string{"Level", "Days", "VaR", "95% interval", "√h rule", "Ratio", "ES", "95% interval", "√h rule", "Ratio"}}
	for i, whole := range s.Risk {
		level := text.Level(whole.Level)
		for _, h := range s.Horizons {
			r, rule := h.Risk[i], h.RootRule[i]
			t.Add(level, text.Count(h.Horizon),
				money.Amount(r.VaR), money.Interval(r.VaRInterval), money.Amount(rule.VaR), overRule(r.VaR, rule.VaR),
				money.Amount(r.ES), money.Interval(r.ESInterval), money.Amount(rule.ES), overRule(r.ES, rule.ES))
			level = ""
		}
	}
	return page.Table{Title: "Term structure, beside the first day's figures times √h", Table: t}
}

// fan spreads from no loss today to each horizon's quantiles.
func (s simulation) fan() page.Chart {
	level := text.Level(highestOf(s.Risk).Level)
	days, quantiles := []float64{0}, make([][]float64, len(fanLevels))
	for i := range quantiles {
		quantiles[i] = []float64{0}
	}
	valueAtRisk, rule := []float64{0}, []float64{0}
	for _, h := range s.Horizons {
		days = append(days, float64(h.Horizon))
		valueAtRisk, rule = append(valueAtRisk, highestOf(h.Risk).VaR), append(rule, highestOf(h.RootRule).VaR)
		for i, x := range s.Outline.Fan[h.Horizon] {
			if i < len(quantiles) {
				quantiles[i] = append(quantiles[i], x)
			}
		}
	}
	c := page.Chart{
		Title:   "The fan of losses",
		Caption: "The bands hold the middle 50%, 90% and 98% of the paths. Straight lines join the horizons that were asked for.",
		X:       page.Axis{Label: "Days"}, Y: page.Axis{Label: lossLabel},
	}
	middle := len(fanLevels) / 2
	for i := range middle {
		c.Series = append(c.Series, page.Series{Shape: page.Band, Colour: page.Blue, X: days, Low: quantiles[i], Y: quantiles[len(fanLevels)-1-i]})
	}
	c.Series = append(c.Series,
		page.Series{Name: "Median", Colour: page.Blue, X: days, Y: quantiles[middle]},
		page.Series{Name: "VaR " + level, Colour: page.Red, X: days, Y: valueAtRisk},
		page.Series{Shape: page.Points, Colour: page.Red, X: days[1:], Y: valueAtRisk[1:]},
		page.Series{Name: "√h rule", Shape: page.Dashed, Colour: page.Orange, X: days, Y: rule})
	return c
}

const ruleCaption = "A ratio above 1 means that the √h rule understates the risk."

func (s simulation) horizonSection(money text.Money) page.Section {
	if len(s.Horizons) == 0 {
		return page.Section{}
	}
	last := s.Horizons[len(s.Horizons)-1]
	top, fan := highestOf(last.Risk), s.fan()
	fan.Wide = true
	return page.Section{
		Title: "Term structure",
		Text: fmt.Sprintf("Over %s the %s VaR is %s. The first day's VaR times √%d is %s.", text.Counted(last.Horizon, "day"),
			text.Level(top.Level), money.Amount(top.VaR), last.Horizon, money.Amount(highestOf(last.RootRule).VaR)),
		Blocks: []page.Block{fan, page.Table{Table: s.termStructure(money).Table, Caption: ruleCaption}},
	}
}

func (s simulation) drawdown(money text.Money) page.Table {
	if s.Drawdown == nil {
		return page.Table{}
	}
	return page.Table{Title: "Drawdown: the worst loss on any day up to day " + text.Count(s.Horizon), Table: s.riskTable(s.Drawdown.Risk, money)}
}

func (s simulation) drawdownSection(money text.Money) page.Section {
	if s.Drawdown == nil {
		return page.Section{}
	}
	top, outline := highestOf(s.Drawdown.Risk), s.Outline.drawdown()
	histogram := outline.histogram(top, money)
	histogram.Title, histogram.X.Label = "How often each drawdown occurs", "Worst loss along the way"
	histogram.Caption = "The bars beyond the VaR are red. A path that never loses has a drawdown of zero."
	tail := tailChart("Its tail, beside that of the loss at the end", "", slices.Concat(
		s.Outline.curves("At the end", "", page.Grey, page.Grey, nil), outline.curves("Drawdown", "", page.Blue, page.Blue, s.Drawdown.Risk))...)
	return page.Section{
		Title: "Drawdown",
		Text: fmt.Sprintf("A path may recover before its end. Its worst loss on any day, against today's value, averages %s, and exceeds %s in %s.",
			money.Amount(s.Drawdown.MeanLoss), money.Amount(top.VaR), oneIn(top.Level, s.Horizon)),
		Blocks: []page.Block{histogram, tail, page.Table{Table: s.drawdown(money).Table}},
	}
}
