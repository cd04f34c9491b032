package report

import (
	"cmp"
	"slices"

	"github.com/montevar/montevar/internal/report/page"
	"github.com/montevar/montevar/internal/report/text"
	"github.com/montevar/montevar/internal/risk"
)

// mostPositions is how many positions get a row. Of more, those with the largest VaR do.
const mostPositions = 30

// portfolio gives the portfolio's figures under each model, and then each model's breakdown.
func (v valueAtRisk) portfolio() []string {
	money := v.money()
	sections := []string{v.inputs().String(), v.byModel(money).String()}
	for _, t := range v.breakdowns(money) {
		sections = append(sections, underTitle(t))
	}
	return append(sections, controlSections(v.Controls, money)...)
}

func (v valueAtRisk) money() text.Money {
	typical := v.Results[0].GrossValue / 1000 // A hedge can make every VaR zero.
	for _, r := range v.Results {
		typical = max(typical, largestVaR(r.Risk))
	}
	return text.MoneyFor(typical)
}

func (v valueAtRisk) inputs() text.Table {
	first, t := v.Results[0], text.Table{Labels: 2}
	t.Add("Value", netAndGross(first.Value, first.GrossValue))
	t.Add("Approach", first.Approach+", "+text.Counted(len(first.Positions), "position"))
	v.addWindow(&t)
	return t
}

func (v valueAtRisk) byModel(money text.Money) text.Table {
	t := text.Table{Header: slices.Concat([]string{"Model"}, riskHeadings(v.Results[0].Risk)), Labels: 1}
	for _, r := range v.Results {
		t.Add(slices.Concat([]string{r.Model}, riskCells(r.Risk, money.Amount))...)
	}
	return t
}

func (v valueAtRisk) breakdowns(money text.Money) (tables []page.Table) {
	for _, r := range v.Results {
		if len(r.Books) > 1 {
			tables = append(tables, page.Table{Title: "Each book on its own, under " + text.Plain(r.Model), Table: bookBreakdown(r, money)})
		}
		tables = append(tables, page.Table{Title: "Each position on its own, under " + text.Plain(r.Model), Table: breakdown(r, money)})
	}
	return tables
}

// bookBreakdown reads as a sum: the books, less the diversification, give the portfolio.
func bookBreakdown(r risk.Result, money text.Money) text.Table {
	t := text.Table{Header: slices.Concat([]string{"Book", "Value"}, riskHeadings(r.Risk)), Labels: 1}
	add := func(name, value string, risks []risk.Risk) {
		t.Add(slices.Concat([]string{name, value}, riskCells(risks, money.Amount))...)
	}
	values := text.MoneyFor(r.GrossValue)
	for _, book := range r.Books {
		add(cmp.Or(book.Name, "(no book)"), values.Amount(book.Value), book.Risk)
	}
	t.Add()
	add("Sum", "", r.BookSum)
	add("Less diversification", "", r.Diversification)
	add("Portfolio", values.Amount(r.Value), r.Risk)
	return t
}

// breakdown reads as a sum: the positions, less the diversification, give the portfolio.
func breakdown(r risk.Result, money text.Money) text.Table {
	labels := []string{"Position"}
	if slices.ContainsFunc(r.Positions, func(p risk.PositionRisk) bool { return p.Book != "" }) {
		labels = append(labels, "Book")
	}
	t := text.Table{Header: slices.Concat(labels, []string{"Value"}, riskHeadings(r.Risk)), Labels: len(labels)}
	add := func(name, book, value string, risks []risk.Risk) {
		t.Add(slices.Concat([]string{name, book}[:len(labels)], []string{value}, riskCells(risks, money.Amount))...)
	}
	shown := r.Positions
	if len(shown) > mostPositions {
		shown = slices.SortedStableFunc(slices.Values(shown), func(a, b risk.PositionRisk) int {
			return cmp.Compare(largestVaR(b.Risk), largestVaR(a.Risk))
		})[:mostPositions]
	}
	values := text.MoneyFor(r.GrossValue)
	for _, p := range shown {
		add(cmp.Or(p.Label, p.Asset), p.Book, values.Amount(p.Value), p.Risk)
	}
	if more := len(r.Positions) - len(shown); more > 0 {
		t.Add(text.Count(more) + " more in --json")
	}
	t.Add()
	add("Sum", "", "", r.Undiversified)
	add("Less diversification", "", "", r.PositionDiversification)
	add("Portfolio", "", values.Amount(r.Value), r.Risk)
	return t
}

func netAndGross(net, gross float64) string {
	if text.Number(net) == text.Number(gross) {
		return text.Number(net)
	}
	return text.Number(net) + " net, " + text.Number(gross) + " gross"
}
