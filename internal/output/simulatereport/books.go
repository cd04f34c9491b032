package simulatereport

import (
	"fmt"
	"slices"

	"github.com/montevar/montevar/internal/format"
	"github.com/montevar/montevar/internal/output/document"
	"github.com/montevar/montevar/internal/output/page"
	"github.com/montevar/montevar/internal/output/riskparts"
	"github.com/montevar/montevar/internal/output/text"
	"github.com/montevar/montevar/sim"
)

func (s simulation) bookSection() document.Section {
	section := document.Section{Title: "Books", Parts: document.Group{document.Charts(s.bookBars), s.books(), s.diversification()}}
	for _, b := range s.Diversification {
		if b.Level == s.top.Level {
			section.Intro = fmt.Sprintf("The books' own %s ES add up to %s. Diversification takes off %s.",
				format.Level(b.Level), s.money.Amount(s.top.ES+b.ES), s.money.Amount(b.ES))
		}
	}
	return section
}

// bookHorizons are those at which the books were measured. A result of the first release has them at the longest alone.
func (s simulation) bookHorizons() []sim.HorizonRisk {
	if measured := slices.DeleteFunc(slices.Clone(s.Horizons), func(h sim.HorizonRisk) bool { return len(h.Books) == 0 }); len(measured) > 0 {
		return measured
	}
	return []sim.HorizonRisk{{Horizon: s.Horizon, Books: s.Books}}
}

// bookBars has a chart for the shortest horizon, and one for the longest.
func (s simulation) bookBars() (charts []page.Block) {
	horizons := s.bookHorizons()
	for _, i := range slices.Compact([]int{0, len(horizons) - 1}) {
		bars := riskparts.RiskBars("Each book on its own", s.top.Level)
		if bars.Wide = len(horizons) == 1; !bars.Wide {
			bars.Title += " over " + format.Counted(horizons[i].Horizon, s.step())
		}
		for _, book := range horizons[i].Books {
			if len(book.Risk) > 0 {
				r := highestOf(book.Risk)
				bars.Rows = append(bars.Rows, riskparts.RiskRow(riskparts.BookName(book.Name), "", r.VaR, r.ES, s.money))
			}
		}
		charts = append(charts, riskparts.LargestBars(bars))
	}
	return charts
}

func (s simulation) books() document.Table {
	horizons, title := s.bookHorizons(), "The books at every level"
	withHorizon := func(_ string, row ...string) []string { return row }
	if len(horizons) > 1 {
		title += " and horizon"
		withHorizon = func(cell string, row ...string) []string { return slices.Insert(row, 3, cell) }
	}
	t := text.Table{Header: withHorizon(s.stepsHeading(), "Book", "Value", "Level", "VaR", "95% interval", "ES", "95% interval"), Labels: 1}
	values := format.MoneyFor(s.GrossValue)
	for b, book := range s.Books {
		name, value := riskparts.BookName(book.Name), values.Amount(book.Value)
		for i, at := range book.Risk {
			level := format.Level(at.Level)
			for _, h := range horizons {
				r := h.Books[b].Risk[i]
				t.Add(withHorizon(format.Count(h.Horizon), name, value, level,
					s.money.Amount(r.VaR), s.money.Interval(r.VaRInterval),
					s.money.Amount(r.ES), s.money.Interval(r.ESInterval))...)
				name, value, level = "", "", ""
			}
		}
	}
	return document.Table{Table: t, Title: title, TitleOnly: document.OnPage, Folded: true}
}

func (s simulation) diversification() document.Table {
	t, amount := text.Table{Header: []string{"Level", "Books' VaR", "Benefit", "Books' ES", "Benefit"}}, s.money.Amount
	for i, b := range s.Diversification {
		whole := s.Risk[i]
		t.Add(format.Level(b.Level), amount(whole.VaR+b.VaR), amount(b.VaR), amount(whole.ES+b.ES), amount(b.ES))
	}
	title := "Diversification"
	if len(s.bookHorizons()) > 1 {
		title += " over " + format.Counted(s.Horizon, s.step())
	}
	return document.Table{Table: t, Title: title + ": the sum of the books' figures, and how much less the portfolio's are", Folded: true}
}
