package simulatereport

// How a simulation's loss grows with time: the term structure and the drawdown.

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/montevar/montevar/internal/format"
	"github.com/montevar/montevar/internal/output/document"
	"github.com/montevar/montevar/internal/output/page"
	"github.com/montevar/montevar/internal/output/riskparts"
	"github.com/montevar/montevar/internal/output/text"
	"github.com/montevar/montevar/internal/result"
)

func (s simulation) horizonSection() document.Section {
	if len(s.Horizons) == 0 {
		return document.Section{}
	}
	charts := func() []page.Block {
		fan := s.fan()
		fan.Wide = true
		return []page.Block{fan}
	}
	last, table := s.Horizons[len(s.Horizons)-1], s.termStructure()
	top := highestOf(last.Risk)
	table.TitleOnly = document.OnTerminal
	return document.Section{
		Title: "Term structure",
		Intro: fmt.Sprintf("Over %s the %s VaR is %s. The first %s's VaR times √%d is %s.", format.Counted(last.Horizon, s.step()),
			format.Level(top.Level), s.money.Amount(top.VaR), s.step(), last.Horizon, s.money.Amount(highestOf(last.RootRule).VaR)),
		Parts: document.Group{document.Charts(charts), table},
	}
}

// termStructure sets each horizon's figures beside those of the square-root-of-time rule.
func (s simulation) termStructure() document.Table {
	t := text.Table{Header: []string{"Level", s.stepsHeading(), "VaR", "95% interval", "√h rule", "Ratio", "ES", "95% interval", "√h rule", "Ratio"}}
	for i, whole := range s.Risk {
		level := format.Level(whole.Level)
		for _, h := range s.Horizons {
			r, rule := h.Risk[i], h.RootRule[i]
			t.Add(level, format.Count(h.Horizon),
				s.money.Amount(r.VaR), s.money.Interval(r.VaRInterval), s.money.Amount(rule.VaR), ratioToRule(r.VaR, rule.VaR),
				s.money.Amount(r.ES), s.money.Interval(r.ESInterval), s.money.Amount(rule.ES), ratioToRule(r.ES, rule.ES))
			level = ""
		}
	}
	return document.Table{
		Table: t, Title: "Term structure, beside the first " + s.step() + "'s figures times √h",
		Caption: "A ratio above 1 means that the √h rule understates the risk.",
	}
}

func ratioToRule(figure, rule float64) string {
	if rule <= 0 || !riskparts.HasShare(figure, rule) {
		return "-"
	}
	return fmt.Sprintf("%.2f", figure/rule)
}

// fan spreads from no loss today to each horizon's quantiles.
func (s simulation) fan() page.Chart {
	const levels = len(result.FanLevels)
	var quantiles [levels][]float64
	for i := range quantiles {
		quantiles[i] = []float64{0}
	}
	days, valueAtRisk, rule := []float64{0}, []float64{0}, []float64{0}
	for _, h := range s.Horizons {
		days = append(days, float64(h.Horizon))
		valueAtRisk, rule = append(valueAtRisk, highestOf(h.Risk).VaR), append(rule, highestOf(h.RootRule).VaR)
		for i, x := range s.Distribution.Fan[h.Horizon] {
			if i < levels {
				quantiles[i] = append(quantiles[i], x)
			}
		}
	}
	c := page.Chart{
		Title:   "The fan of losses",
		Caption: "The bands hold the middle 50%, 90% and 98% of the paths. Straight lines join the horizons that were asked for.",
		X:       page.Axis{Label: s.stepsHeading()}, Y: page.Axis{Label: riskparts.LossLabel},
	}
	for i := range levels / 2 {
		c.Series = append(c.Series, page.Series{Shape: page.Band, Colour: page.Blue, X: days, Low: quantiles[i], Y: quantiles[levels-1-i]})
	}
	c.Series = append(c.Series,
		page.Series{Name: "Median", Colour: page.Blue, X: days, Y: quantiles[levels/2]},
		page.Series{Name: riskparts.VaRName(s.top.Level), Colour: page.Red, X: days, Y: valueAtRisk},
		page.Series{Shape: page.Points, Colour: page.Red, X: days[1:], Y: valueAtRisk[1:]},
		page.Series{Name: "√h rule", Shape: page.Dashed, Colour: page.Orange, X: days, Y: rule})
	return c
}

const drawdownLabel = "Worst loss along the way"

func (s simulation) drawdownSection() document.Section {
	if s.Drawdown == nil {
		return document.Section{}
	}
	top := highestOf(s.Drawdown.Risk)
	charts := func() []page.Block {
		bins := histogram(s.drawdownDistribution(), top, s.money)
		bins.Title, bins.X.Label = "How often each drawdown occurs", drawdownLabel
		bins.Caption = "The bars beyond the VaR are red. A path that never loses has a drawdown of zero."
		tails := slices.Concat(tailSeries(s.Distribution, nil, "At the end", "", page.Grey, page.Grey), s.drawdownTail("Drawdown", page.Blue))
		return []page.Block{bins, tailChart("Its tail, beside that of the loss at the end", "", tails...)}
	}
	return document.Section{
		Title: "Drawdown",
		Intro: fmt.Sprintf("A path may recover before its end. Its worst loss on any %s, against today's value, averages %s, and exceeds %s in %s.",
			s.step(), s.money.Amount(s.Drawdown.MeanLoss), s.money.Amount(top.VaR), riskparts.OneIn(top.Level, s.calendar, s.Horizon)),
		Parts: document.Group{document.Charts(charts), s.drawdown()},
	}
}

func (s simulation) drawdown() document.Table {
	if s.Drawdown == nil {
		return document.Table{}
	}
	return document.Table{
		Table: s.riskTable(s.Drawdown.Risk),
		Title: fmt.Sprintf("Drawdown: the worst loss on any %s up to %[1]s %s", s.step(), format.Count(s.Horizon)), TitleOnly: document.OnTerminal,
	}
}

func (s simulation) drawdownDistribution() result.LossDistribution {
	return *cmp.Or(s.Distribution.Drawdown, &result.LossDistribution{})
}

func (s simulation) drawdownTail(name string, colour page.Colour) []page.Series {
	if s.Drawdown == nil {
		return nil
	}
	return tailSeries(s.drawdownDistribution(), s.Drawdown.Risk, name, "", colour, colour)
}
