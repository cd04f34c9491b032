package report

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/montevar/montevar/internal/report/page"
	"github.com/montevar/montevar/internal/report/text"
)

func (c comparison) page() page.Page {
	first := c.Results[0]
	money, top := first.money(), highestOf(first.Risk)
	byES := func(a, b simulation) int { return cmp.Compare(highestOf(a.Risk).ES, highestOf(b.Risk).ES) }
	low, high := slices.MinFunc(c.Results, byES), slices.MaxFunc(c.Results, byES)
	lowest, highest, name := money.Amount(highestOf(low.Risk).ES), money.Amount(highestOf(high.Risk).ES), riskNames(top.Level)[1]
	p := page.Page{
		Title:    strings.TrimSpace(first.title()),
		Subtitle: text.Counted(len(c.Results), "model") + " on the same " + text.Counted(first.Paths, "simulated path"),
		Answer: fmt.Sprintf("In the worst %s, the loss averages from %s under %s to %s under %s.",
			oneIn(top.Level, first.Horizon), lowest, low.Model, highest, high.Model),
		Figures: []page.Figure{
			{Label: "Lowest " + name, Value: lowest, Note: low.Model}, {Label: "Highest " + name, Value: highest, Note: high.Model},
			valueFigure(first.Value, first.GrossValue),
		},
		Sections: []page.Section{
			c.tailSection(money), c.differenceSection(), c.horizonSection(), c.drawdownSection(), convergenceSection(c.Precision, c.Results...),
			{Title: "Each model in detail", Blocks: []page.Block{
				page.Table{Table: c.models(money)}, folded(c.stacked(simulation.bookTable)),
				folded(c.stacked(simulation.bookShares)), folded(c.stacked(simulation.contributionTable)),
			}},
		},
		Warnings: c.Warnings,
		Facts:    factsOf(c.inputs(), c.closing()),
	}
	if lowest == highest {
		p.Answer = fmt.Sprintf("In the worst %s, the loss averages %s under every model.", oneIn(top.Level, first.Horizon), lowest)
	}
	addStress(&p, first.Stress)
	addControls(&p, c.Controls, money)
	return p
}

func (c comparison) tailSection(money text.Money) page.Section {
	first := c.Results[0]
	tails := tailChart("The tails", first.tailCaption()+" The dots are the VaRs.")
	bars := page.Bars{Title: "VaR and ES", Names: riskNames(highestOf(first.Risk).Level)}
	for i, s := range c.Results {
		top := highestOf(s.Risk)
		tails.Series = append(tails.Series, s.Outline.curves(s.Model, "", page.Nth(i), page.Nth(i), s.Risk)...)
		bars.Rows = append(bars.Rows, riskRow(s.Model, "", top.VaR, top.ES, money.Amount))
	}
	return page.Section{Title: "The models side by side", Blocks: []page.Block{tails, bars, page.Table{Table: c.risk(money), Caption: simulatedCaption}}}
}

func (c comparison) differenceSection() page.Section {
	money := c.differenceMoney()
	valueAtRisk := page.Bars{Title: "In VaR", Caption: "Red is higher, blue is lower, and grey may be noise."}
	shortfall := page.Bars{Title: "In ES"}
	row := func(model string, level, x float64, interval [2]float64) page.Row {
		colour := map[string]page.Colour{"higher": page.Red, "lower": page.Blue, "noise": page.Grey}[verdict(interval)]
		return page.Row{Label: model, Note: text.Level(level), Bars: []page.Bar{{Value: x, Text: signed(x, money), Colour: colour}}}
	}
	for _, d := range c.Differences {
		for _, r := range d.Risk {
			valueAtRisk.Rows = append(valueAtRisk.Rows, row(d.Model, r.Level, r.VaR, r.VaRInterval))
			shortfall.Rows = append(shortfall.Rows, row(d.Model, r.Level, r.ES, r.ESInterval))
		}
	}
	return page.Section{
		Title:  "Differences from " + c.Results[0].Model,
		Text:   "The models share their random draws, so the error that they have in common drops out of a difference.",
		Blocks: []page.Block{valueAtRisk, shortfall, page.Table{Table: c.differences().Table}},
	}
}

// horizonSection draws every model's fan to one scale.
func (c comparison) horizonSection() page.Section {
	var fans []page.Chart
	var low, high float64
	for _, s := range c.Results {
		if len(s.Horizons) == 0 {
			return page.Section{}
		}
		fan := s.fan()
		for _, series := range fan.Series {
			values := slices.Concat(series.Y, series.Low)
			low, high = min(low, slices.Min(values)), max(high, slices.Max(values))
		}
		if fan.Title += " under " + s.Model; fans != nil {
			fan.Caption = ""
		}
		fans = append(fans, fan)
	}
	section := page.Section{Title: "Term structure"}
	for _, fan := range fans {
		fan.Y.Min, fan.Y.Max = 1.05*low, 1.05*high
		section.Blocks = append(section.Blocks, fan)
	}
	table := c.stacked(simulation.termStructure)
	table.Caption = ruleCaption
	section.Blocks = append(section.Blocks, folded(table))
	return section
}

func (c comparison) drawdownSection() page.Section {
	tails := tailChart("The drawdowns' tails", "")
	tails.X.Label, tails.Wide = "Worst loss along the way", true
	for i, s := range c.Results {
		if s.Drawdown != nil {
			tails.Series = append(tails.Series, s.Outline.drawdown().curves(s.Model, "", page.Nth(i), page.Nth(i), s.Drawdown.Risk)...)
		}
	}
	return page.Section{
		Title: "Drawdown", Text: "A path's drawdown is its worst loss on any day, against today's value.",
		Blocks: []page.Block{tails, page.Table{Table: c.stacked(simulation.drawdown).Table}},
	}
}
