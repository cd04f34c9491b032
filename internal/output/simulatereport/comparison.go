package simulatereport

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

// ComparisonDocument is the report of several models.
func ComparisonDocument(r *result.Comparison) document.Document {
	c := newComparison(r)
	return document.Document{
		Title: c.first.title(),
		Parts: document.Group{
			document.Headline(c.headline),
			c.inputs(),
			c.lossSection(),
			c.differenceSection(),
			c.horizonSection(),
			c.drawdownSection(),
			convergenceSection(c.Precision, c.models...),
			document.Section{Title: "Each model in detail", Parts: document.Group{
				document.At(document.Closing, c.modelTable()),
				c.stacked(simulation.books),
				document.At(document.Detail, c.stacked(simulation.bookContributions), c.stacked(simulation.positionContributions)),
			}},
			riskparts.Sensitivities(c.Sensitivities),
			c.dependenceSections(),
			riskparts.Controls(c.Controls, c.first.calendar, c.first.money),
			document.At(document.Closing, document.Facts{List: []page.Fact{{Name: "Run", Value: riskparts.Execution(c.Execution)}}}),
		},
		Warnings: c.Warnings,
	}
}

type comparison struct {
	*result.Comparison
	first  simulation
	models []simulation // all write amounts as the first does
}

func newComparison(r *result.Comparison) comparison {
	c := comparison{Comparison: r, first: newSimulation(&r.Results[0])}
	for i := range r.Results {
		s := newSimulation(&r.Results[i])
		s.money = c.first.money
		c.models = append(c.models, s)
	}
	return c
}

func (c comparison) headline(h *page.Headline) {
	first := c.first
	byES := func(a, b simulation) int { return cmp.Compare(a.top.ES, b.top.ES) }
	low, high := slices.MinFunc(c.models, byES), slices.MaxFunc(c.models, byES)
	lowest, highest := first.money.Amount(low.top.ES), first.money.Amount(high.top.ES)
	loss := fmt.Sprintf("from %s under %s to %s under %s", lowest, low.Model, highest, high.Model)
	if lowest == highest {
		loss = lowest + " under every model"
	}
	h.Subtitle = format.Counted(len(c.models), "model") + " on the same " + format.Counted(first.Paths, "simulated path")
	h.Answer = first.underStress(fmt.Sprintf("In the worst %s, the loss averages %s.", riskparts.OneIn(first.top.Level, first.calendar, first.Horizon), loss))
	name := riskparts.ESName(first.top.Level)
	h.Figures = []page.Figure{
		{Label: "Lowest " + name, Value: lowest, Note: low.Model},
		{Label: "Highest " + name, Value: highest, Note: high.Model},
		first.value.Figure(),
	}
}

func (c comparison) inputs() (f document.Facts) {
	f.Add("Value", c.first.value.String())
	f.Add("Models", format.Count(len(c.models))+" on the same random draws, "+format.Counted(c.first.Factors, "factor"))
	c.first.addSharedInputs(&f, c.Precision)
	return f
}

func (c comparison) lossSection() document.Section {
	charts := func() []page.Block {
		tails := tailChart("The tails", c.first.tailCaption()+" The dots are the VaRs.")
		bars := riskparts.RiskBars("VaR and ES", c.first.top.Level)
		for i, s := range c.models {
			tails.Series = append(tails.Series, tailSeries(s.Distribution, s.Risk, s.Model, "", page.Nth(i), page.Nth(i))...)
			bars.Rows = append(bars.Rows, riskparts.RiskRow(s.Model, "", s.top.VaR, s.top.ES, s.money))
		}
		return []page.Block{tails, bars}
	}
	return document.Section{Title: "The models side by side", Parts: document.Group{
		document.Charts(charts), document.Table{Table: c.riskTable(), Caption: riskCaption},
	}}
}

// riskTable has the models' rows together, level by level.
func (c comparison) riskTable() text.Table {
	t := text.Table{Header: slices.Insert(c.first.riskTable(nil).Header, 1, "Model"), Labels: 2}
	for i := range c.first.Risk {
		for m, s := range c.models {
			row := s.riskTable(s.Risk[i : i+1]).Rows()[0]
			if m > 0 {
				row[0] = ""
			}
			t.Add(slices.Insert(row, 1, s.Model)...)
		}
	}
	return t
}

func (c comparison) horizonSection() document.Section {
	if slices.ContainsFunc(c.models, func(s simulation) bool { return len(s.Horizons) == 0 }) {
		return document.Section{}
	}
	table := c.stacked(simulation.termStructure)
	table.Folded = true
	return document.Section{Title: "Term structure", Parts: document.Group{document.Charts(c.fans), table}}
}

// fans draws every model's fan to one scale.
func (c comparison) fans() (blocks []page.Block) {
	fans := make([]page.Chart, len(c.models))
	var low, high float64
	for i, s := range c.models {
		fans[i] = s.fan()
		for _, series := range fans[i].Series {
			values := slices.Concat(series.Y, series.Low)
			low, high = min(low, slices.Min(values)), max(high, slices.Max(values))
		}
	}
	for i, fan := range fans {
		fan.Title += " under " + c.models[i].Model
		fan.Y.Min, fan.Y.Max = 1.05*low, 1.05*high
		if i > 0 {
			fan.Caption = ""
		}
		blocks = append(blocks, fan)
	}
	return blocks
}

func (c comparison) drawdownSection() document.Section {
	charts := func() []page.Block {
		tails := tailChart("The drawdowns' tails", "")
		tails.X.Label, tails.Wide = drawdownLabel, true
		for i, s := range c.models {
			tails.Series = append(tails.Series, s.drawdownTail(s.Model, page.Nth(i))...)
		}
		return []page.Block{tails}
	}
	return document.Section{
		Title: "Drawdown", Intro: "A path's drawdown is its worst loss on any " + c.first.step() + ", against today's value.",
		Parts: document.Group{document.Charts(charts), c.stacked(simulation.drawdown)},
	}
}

// stacked joins a table of each model, under a column of their names.
func (c comparison) stacked(tableOf func(simulation) document.Table) document.Table {
	all := tableOf(c.first)
	all.Table = text.Table{Header: append([]string{"Model"}, all.Header...), Labels: all.Labels + 1}
	for _, s := range c.models {
		name := s.Model
		for _, row := range tableOf(s).Rows() {
			all.Add(append([]string{name}, row...)...)
			name = ""
		}
	}
	return all
}

func (c comparison) modelTable() document.Table {
	t := text.Table{Header: []string{"Model", "Copula", "Fitted on", "Mean loss", "Worst loss", "Digest"}, Labels: 3}
	for _, s := range c.models {
		copula := "-"
		if s.Factors > 1 {
			copula = s.Copula
		}
		t.Add(s.Model, copula, cmp.Or(s.window(), "-"), s.money.Amount(s.MeanLoss), s.money.Amount(s.MaxLoss), s.Digest)
	}
	return document.Table{Table: t}
}
