package report

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/montevar/montevar/internal/report/page"
	"github.com/montevar/montevar/internal/report/text"
	"github.com/montevar/montevar/sim"
)

// An Outline is enough of a distribution of losses to draw it. Its fields' names are stored.
type Outline struct {
	Edges, Shares []float64 // of a histogram's bins
	Loss, Beyond  []float64 // Beyond is the probability that its Loss is exceeded
}

// OutlineOf covers all but the outer thousandths, and every VaR and ES of the result.
// Its tail goes on until ten paths are left.
func OutlineOf(d *sim.Distribution, r *sim.Result) (o Outline) {
	const bins, fewestPaths, step = 80, 10, 0.9
	low, high := d.VaR(0.001), d.VaR(0.999)
	for _, at := range r.Risk {
		low, high = min(low, at.VaR), max(high, at.ES)
	}
	margin := cmp.Or((high-low)/25, math.Abs(high)/25, 1)
	low, high = low-margin, high+margin
	for i := range bins + 1 {
		if o.Edges = append(o.Edges, low+(high-low)*float64(i)/bins); i > 0 {
			o.Shares = append(o.Shares, d.CDF(o.Edges[i])-d.CDF(o.Edges[i-1]))
		}
	}
	for p := 0.5; p*float64(r.Paths) >= fewestPaths; p *= step {
		o.Loss, o.Beyond = append(o.Loss, d.VaR(1-p)), append(o.Beyond, p)
	}
	return o
}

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
			{Label: "Worst path", Value: money.Amount(s.MaxLoss), Note: ofPortfolio(s.MaxLoss, s.Value, s.GrossValue)},
		},
		Sections: []page.Section{
			{Title: "The distribution of losses", Blocks: append(s.distribution(top, money), page.Table{
				Table: s.risk(money), Caption: varCaption + " The intervals cover the error of simulation, not the doubt about the model.",
			})},
			s.contributionSection(money), s.bookSection(top, money),
		},
		Warnings: s.Warnings,
		Facts:    factsOf(s.inputs(), s.closing(money)),
	}
	if s.Model != "" {
		p.Subtitle += " under " + s.Model
	}
	if s.Stress != nil {
		p.Answer = "Under stress (" + strings.Join(stressLines(*s.Stress), "; ") + "), t" + p.Answer[1:]
	}
	addControls(&p, s.Controls, money)
	return p
}

func valueFigure(net, gross float64) page.Figure {
	values := text.MoneyFor(gross)
	if values.Amount(net) == values.Amount(gross) {
		return page.Figure{Label: "Value", Value: values.Amount(net)}
	}
	return page.Figure{Label: "Net value", Value: values.Amount(net), Note: values.Amount(gross) + " gross"}
}

func (s simulation) distribution(top sim.Risk, money text.Money) []page.Block {
	o, names := s.Outline, riskNames(top.Level)
	marks := []page.Mark{
		{Label: names[0] + ": " + money.Amount(top.VaR), At: top.VaR},
		{Label: names[1] + ": " + money.Amount(top.ES), At: top.ES, Colour: page.Red},
	}
	histogram := page.Chart{
		Title: "How often each loss occurs", Caption: "The bars beyond the VaR are red. The rarest gains and losses lie outside the picture.",
		X: page.Axis{Label: lossLabel}, Y: page.Axis{Label: "Share of paths", Unit: page.Percent}, Marks: marks,
	}
	if len(o.Shares) > 0 && len(o.Edges) == len(o.Shares)+1 {
		cut, _ := slices.BinarySearch(o.Edges[:len(o.Shares)], top.VaR)
		histogram.Y.Max = 1.25 * slices.Max(o.Shares) // room for the labels
		histogram.Series = []page.Series{
			{Shape: page.Histogram, X: o.Edges[:cut+1], Y: o.Shares[:cut]},
			{Shape: page.Histogram, X: o.Edges[cut:], Y: o.Shares[cut:], Colour: page.Red},
		}
	}
	levels := page.Series{Name: "VaR at each level", Shape: page.Points}
	for _, r := range s.Risk {
		levels.X, levels.Y = append(levels.X, r.VaR), append(levels.Y, 1-r.Level)
	}
	if o.Loss == nil {
		return []page.Block{histogram}
	}
	marks = slices.Clone(marks)
	marks[0].Label, marks[1].Label = "VaR", "ES"
	return []page.Block{histogram, page.Chart{
		Title: "The tail", Caption: "The flatter the curve, the heavier the tail. Its far end rests on as few as ten paths.",
		X: page.Axis{Label: "Loss"}, Y: page.Axis{Label: "Chance of losing more (log scale)", Unit: page.Percent, Log: true},
		Series: []page.Series{{X: o.Loss, Y: o.Beyond}, levels}, Marks: marks,
	}}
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
		largestBars(bars), folded(page.Table{Title: "The books at every level", Table: s.books(money)}), folded(s.diversification(money)),
	}}
	for _, b := range s.Diversification {
		if b.Level == top.Level {
			section.Text = fmt.Sprintf("The books' own %s ES add up to %s. Diversification takes off %s.",
				text.Level(top.Level), money.Amount(top.ES+b.ES), money.Amount(b.ES))
		}
	}
	return section
}
