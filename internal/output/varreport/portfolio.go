package varreport

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/montevar/montevar/internal/analysis/risk"
	"github.com/montevar/montevar/internal/format"
	"github.com/montevar/montevar/internal/output/document"
	"github.com/montevar/montevar/internal/output/page"
	"github.com/montevar/montevar/internal/output/riskparts"
	"github.com/montevar/montevar/internal/output/text"
	"github.com/montevar/montevar/internal/result"
)

// mostPositions is how many positions get a row. Of more, those with the largest VaR do.
const mostPositions = 30

// A portfolio has a result for each model.
type portfolio struct {
	results []risk.Result
	first   risk.Result
	value   riskparts.Value
	money   format.Money // for losses
}

func portfolioParts(v *result.VaR) document.Group {
	first, largest := v.Results[0], 0.0
	for _, r := range v.Results {
		largest = max(largest, largestVaR(r.Risk))
	}
	value := riskparts.Value{Net: first.Value, Gross: first.GrossValue}
	p := portfolio{v.Results, first, value, value.Money(largest)}
	return document.Group{
		document.Headline(p.headline),
		p.inputs(),
		document.Section{Title: "By model and level", Parts: document.Group{modelBars(p.results, p.money.Amount), p.modelTable()}},
		p.standaloneSection(),
		riskparts.Sensitivities(v.Sensitivities),
		riskparts.Controls(v.Controls, v.Results[0].Calendar, p.money),
	}
}

func (p portfolio) headline(h *page.Headline) {
	h.Subtitle = format.Counted(len(p.first.Positions), "position") + ", by the " + p.first.Approach + " approach"
	h.Answer, h.Figures = answer("The portfolio", p.results, p.money.Amount)
	h.Figures = append(h.Figures, p.value.Figure())
}

func (p portfolio) inputs() (f document.Facts) {
	f.Add("Value", p.value.String())
	f.Add("Approach", p.first.Approach+", "+format.Counted(len(p.first.Positions), "position"))
	addWindow(&f, p.results)
	return f
}

func (p portfolio) modelTable() document.Table {
	t := text.Table{Header: slices.Concat([]string{"Model"}, riskHeadings(p.first.Risk)), Labels: 1}
	for _, r := range p.results {
		p.addRow(&t, r.Risk, r.Model)
	}
	return document.Table{Table: t, Caption: riskparts.Definitions}
}

func (p portfolio) addRow(t *text.Table, risks []risk.Risk, labels ...string) {
	t.Add(slices.Concat(labels, riskCells(risks, p.money.Amount))...)
}

// standaloneSection gives the risk of each book and position on its own.
func (p portfolio) standaloneSection() document.Section {
	parts := document.Group{document.Charts(p.standaloneBars)}
	for _, r := range p.results {
		if len(r.Books) > 1 {
			parts = append(parts, document.Table{Table: p.bookTable(r), Title: "Each book on its own, under " + r.Model, Folded: true})
		}
		parts = append(parts, document.Table{Table: p.positionTable(r), Title: "Each position on its own, under " + r.Model, Folded: true})
	}
	sum, benefit := highestOf(p.first.Undiversified), highestOf(p.first.PositionDiversification)
	return document.Section{
		Title: "Each part on its own",
		Intro: fmt.Sprintf("Under %s the positions' own figures for %s add up to %s. Diversification takes off %s.",
			p.first.Model, riskparts.ESName(sum.Level), p.money.Amount(sum.ES), p.money.Amount(benefit.ES)),
		Parts: parts,
	}
}

func (p portfolio) standaloneBars() []page.Block {
	level := highestOf(p.first.Risk).Level
	positions, books := riskparts.RiskBars("Positions", level), riskparts.RiskBars("Books", level)
	for _, position := range p.first.Positions {
		top := highestOf(position.Risk)
		positions.Rows = append(positions.Rows, riskparts.RiskRow(cmp.Or(position.ID, position.Label, position.Asset), position.Book, top.VaR, top.ES, p.money))
	}
	for _, book := range p.first.Books {
		top := highestOf(book.Risk)
		books.Rows = append(books.Rows, riskparts.RiskRow(riskparts.BookName(book.Name), "", top.VaR, top.ES, p.money))
	}
	return []page.Block{riskparts.LargestBars(positions), riskparts.LargestBars(books)}
}

// bookTable reads as a sum: the books, less the diversification, give the portfolio.
func (p portfolio) bookTable(r risk.Result) text.Table {
	t := text.Table{Header: slices.Concat([]string{"Book", "Value"}, riskHeadings(r.Risk)), Labels: 1}
	values := format.MoneyFor(r.GrossValue)
	for _, book := range r.Books {
		p.addRow(&t, book.Risk, riskparts.BookName(book.Name), values.Amount(book.Value))
	}
	t.Add()
	p.addRow(&t, r.BookSum, "Sum", "")
	p.addRow(&t, r.Diversification, "Less diversification", "")
	p.addRow(&t, r.Risk, "Portfolio", values.Amount(r.Value))
	return t
}

// positionTable reads as a sum: the positions, less the diversification, give the portfolio.
func (p portfolio) positionTable(r risk.Result) text.Table {
	labels := []string{"Position"}
	if slices.ContainsFunc(r.Positions, func(position risk.PositionRisk) bool { return position.Book != "" }) {
		labels = append(labels, "Book")
	}
	t := text.Table{Header: slices.Concat(labels, []string{"Value"}, riskHeadings(r.Risk)), Labels: len(labels)}
	add := func(name, book, value string, risks []risk.Risk) {
		p.addRow(&t, risks, append([]string{name, book}[:len(labels)], value)...)
	}
	shown := r.Positions
	if len(shown) > mostPositions {
		shown = slices.SortedStableFunc(slices.Values(shown), func(a, b risk.PositionRisk) int {
			return cmp.Compare(largestVaR(b.Risk), largestVaR(a.Risk))
		})[:mostPositions]
	}
	values := format.MoneyFor(r.GrossValue)
	for _, position := range shown {
		add(cmp.Or(position.ID, position.Label, position.Asset), position.Book, values.Amount(position.Value), position.Risk)
	}
	if more := len(r.Positions) - len(shown); more > 0 {
		t.Add(format.Count(more) + " more in --json")
	}
	t.Add()
	add("Sum", "", "", r.Undiversified)
	add("Less diversification", "", "", r.PositionDiversification)
	add("Portfolio", "", values.Amount(r.Value), r.Risk)
	return t
}
