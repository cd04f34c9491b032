package report

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/montevar/montevar/internal/report/page"
	"github.com/montevar/montevar/internal/report/text"
	"github.com/montevar/montevar/sim"
)

const simulatedCaption = varCaption + " The intervals cover the error of simulation, not the doubt about the model."

func highestOf(risks []sim.Risk) sim.Risk {
	return slices.MaxFunc(risks, func(a, b sim.Risk) int { return cmp.Compare(a.Level, b.Level) })
}

func (s simulation) page() page.Page {
	money, top := s.money(), highestOf(s.Risk)
	names := riskNames(top.Level)
	p := page.Page{
		Title:    strings.TrimSpace(s.title()),
		Subtitle: text.Counted(s.Paths, "simulated path") + " of " + text.Counted(s.Factors, "factor"),
		Answer:   riskSentence("The portfolio", top.Level, s.Horizon, top.VaR, top.ES, money.Amount),
		Figures: []page.Figure{
			{Label: names[0], Value: money.Amount(top.VaR), Note: ofPortfolio(top.VaR, s.Value, s.GrossValue)},
			{Label: names[1], Value: money.Amount(top.ES), Note: ofPortfolio(top.ES, s.Value, s.GrossValue)},
			valueFigure(s.Value, s.GrossValue),
			s.pathFigure(money),
		},
		Sections: []page.Section{
			{Title: "The distribution of losses", Blocks: []page.Block{
				s.Outline.histogram(top, money), s.tailChart(top), page.Table{Table: s.riskTable(s.Risk, money), Caption: simulatedCaption},
			}},
			s.horizonSection(money), s.drawdownSection(money), convergenceSection(s.Precision, s),
			s.contributionSection(money), s.bookSection(top, money),
		},
		Warnings: s.Warnings,
		Facts:    factsOf(s.inputs(), s.closing(money)),
	}
	if s.Model != "" {
		p.Subtitle += " under " + s.Model
	}
	addStress(&p, s.Stress)
	addControls(&p, s.Controls, money)
	return p
}

// pathFigure is the worst path. Of aimed paths that says little, and their gain takes its place.
func (s simulation) pathFigure(money text.Money) page.Figure {
	if aim := s.Importance; aim != nil {
		return page.Figure{Label: "Gain of importance sampling", Value: "×" + rounded(aim.Gain), Note: "in paths, at " + text.Level(aim.Level)}
	}
	return page.Figure{Label: "Worst path", Value: money.Amount(s.MaxLoss), Note: ofPortfolio(s.MaxLoss, s.Value, s.GrossValue)}
}

func valueFigure(net, gross float64) page.Figure {
	values := text.MoneyFor(gross)
	if values.Amount(net) == values.Amount(gross) {
		return page.Figure{Label: "Value", Value: values.Amount(net)}
	}
	return page.Figure{Label: "Net value", Value: values.Amount(net), Note: values.Amount(gross) + " gross"}
}

func (s simulation) contributionSection(money text.Money) page.Section {
	if s.Tail == nil {
		return page.Section{}
	}
	var positions, books []page.Row
	for _, c := range s.Contributions {
		positions = append(positions, lossRow(cmp.Or(c.Label, c.Asset), c.Book, c.ES, money))
	}
	if len(s.Tail.Books) > 1 {
		for _, b := range s.Tail.Books {
			books = append(books, lossRow(bookName(b.Name), s.shareOfES(b.ES), b.ES, money))
		}
	}
	return page.Section{
		Title: "Where the loss comes from",
		Text: fmt.Sprintf("The mean loss of each position on the portfolio's worst paths. Together they make the %s ES of %s.",
			text.Level(s.Tail.Level), money.Amount(s.Tail.ES)),
		Blocks: []page.Block{
			partsOfLoss("Contributions by position", "A blue bar is a hedge: it gains when the portfolio loses most.", positions, money),
			partsOfLoss("Contributions by book", "", books, money), folded(s.contributions(money)), folded(s.tailMoves()),
		},
	}
}

func (s simulation) bookSection(top sim.Risk, money text.Money) page.Section {
	bars := page.Bars{Title: "Each book on its own", Names: riskNames(top.Level), Wide: true}
	for _, book := range s.Books {
		if len(book.Risk) > 0 {
			r := highestOf(book.Risk)
			bars.Rows = append(bars.Rows, riskRow(bookName(book.Name), "", r.VaR, r.ES, money.Amount))
		}
	}
	section := page.Section{Title: "Books", Blocks: []page.Block{
		largestBars(bars), folded(s.bookTable(money)), folded(s.diversification(money)),
	}}
	for _, b := range s.Diversification {
		if b.Level == top.Level {
			section.Text = fmt.Sprintf("The books' own %s ES add up to %s. Diversification takes off %s.",
				text.Level(top.Level), money.Amount(top.ES+b.ES), money.Amount(b.ES))
		}
	}
	return section
}
