package simulatereport

// Where a simulation's ES comes from: component ES by position and by book.

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/montevar/montevar/internal/format"
	"github.com/montevar/montevar/internal/output/document"
	"github.com/montevar/montevar/internal/output/page"
	"github.com/montevar/montevar/internal/output/riskparts"
	"github.com/montevar/montevar/internal/output/text"
	"github.com/montevar/montevar/internal/result"
	"github.com/montevar/montevar/sim"
)

// Of a large portfolio, a table shows so many of the largest contributions and hedges.
const mostContributions, mostHedges = 10, 5

func (s simulation) contributionSection() document.Section {
	if s.Tail == nil {
		return document.Section{}
	}
	byBook := s.bookContributions()
	byBook.Only = document.OnTerminal // the page has bars
	return document.Section{
		Title: "Where the loss comes from",
		Intro: fmt.Sprintf("The mean loss of each position on the portfolio's worst paths. Together they make the %s ES of %s.",
			format.Level(s.Tail.Level), s.money.Amount(s.Tail.ES)),
		Parts: document.Group{document.Charts(s.contributionBars), byBook, s.positionContributions(), s.tailMoves()},
	}
}

func (s simulation) contributionBars() []page.Block {
	var positions, books []page.Row
	for _, c := range s.Contributions {
		positions = append(positions, riskparts.LossRow(cmp.Or(c.ID, c.Label, c.Asset), c.Book, c.ES, s.money))
	}
	if len(s.Tail.Books) > 1 {
		for _, b := range s.Tail.Books {
			books = append(books, riskparts.LossRow(riskparts.BookName(b.Name), s.shareOfES(b.ES), b.ES, s.money))
		}
	}
	return []page.Block{
		riskparts.PartsOfLoss("Contributions by position", "A blue bar is a hedge: it gains when the portfolio loses most.", positions, s.money),
		riskparts.PartsOfLoss("Contributions by book", "", books, s.money),
	}
}

func (s simulation) shareOfES(es float64) string {
	if s.Tail.ES <= 0 {
		return "-"
	}
	return fmt.Sprintf("%.1f%%", 100*es/s.Tail.ES)
}

func (s simulation) bookContributions() document.Table {
	if s.Tail == nil || len(s.Tail.Books) < 2 {
		return document.Table{}
	}
	t := text.Table{Header: []string{"Book", "Contribution", "of ES"}, Labels: 1}
	books := slices.SortedStableFunc(slices.Values(s.Tail.Books), func(a, b sim.BookShare) int { return cmp.Compare(b.ES, a.ES) })
	for _, book := range books {
		t.Add(riskparts.BookName(book.Name), s.money.Amount(book.ES), s.shareOfES(book.ES))
	}
	return document.Table{Table: t, Title: "Books' contributions to the " + format.Level(s.Tail.Level) + " ES", Folded: true}
}

// rankContributions sorts them from the largest down, and splits off those between the largest and the hedges.
func rankContributions(all []result.Contribution) (largest, rest, hedges []result.Contribution) {
	all = slices.SortedStableFunc(slices.Values(all), func(a, b result.Contribution) int { return cmp.Compare(b.ES, a.ES) })
	if len(all) <= mostContributions+mostHedges+1 {
		return all, nil, nil
	}
	end := len(all) - mostHedges
	for end < len(all) && all[end].ES >= 0 {
		end++
	}
	return all[:mostContributions], all[mostContributions:end], all[end:]
}

func (s simulation) positionContributions() document.Table {
	if s.Tail == nil {
		return document.Table{}
	}
	t := text.Table{Header: []string{"Position", "Book", "Value", "Contribution", "of ES"}, Labels: 2}
	if len(s.Books) == 0 {
		t.Header, t.Labels = slices.Delete(t.Header, 1, 2), 1
	}
	values := format.MoneyFor(s.GrossValue)
	add := func(label, book string, value, es float64) {
		t.Add(append([]string{label, book}[:t.Labels], values.Amount(value), s.money.Amount(es), s.shareOfES(es))...)
	}
	addEach := func(contributions []result.Contribution) {
		for _, c := range contributions {
			add(cmp.Or(c.ID, c.Label, c.Asset), c.Book, c.Value, c.ES)
		}
	}
	largest, rest, hedges := rankContributions(s.Contributions)
	addEach(largest)
	if rest != nil {
		var value, es float64
		for _, c := range rest {
			value, es = value+c.Value, es+c.ES
		}
		add(format.Counted(len(rest), "other")+" (see --json)", "", value, es)
	}
	addEach(hedges)
	add("Portfolio", "", s.Value, s.Tail.ES)
	title := "Positions' contributions to the " + format.Level(s.Tail.Level) + " ES: the mean loss on the portfolio's worst paths"
	return document.Table{Table: t, Title: title, Folded: true}
}

// tailMoves shows all of a few factors. Of many it shows the largest moves of prices, and the largest of absolute series.
func (s simulation) tailMoves() document.Table {
	moves := slices.SortedStableFunc(slices.Values(s.Tail.Moves), func(a, b sim.FactorMove) int { return cmp.Compare(math.Abs(b.Move), math.Abs(a.Move)) })
	t := text.Table{Header: []string{"Factor", "Move"}, Labels: 1}
	for _, absolute := range []bool{false, true} {
		alike := slices.DeleteFunc(slices.Clone(moves), func(m sim.FactorMove) bool { return m.Absolute != absolute })
		for _, m := range alike[:min(len(alike), mostContributions)] {
			move := fmt.Sprintf("%+.2f%%", 100*math.Expm1(m.Move))
			if absolute {
				move = fmt.Sprintf("%+.3g pt", m.Move)
			}
			t.Add(m.Name, move)
		}
	}
	title := "The factors' mean moves on those paths"
	if shown := len(t.Rows()); shown < len(moves) {
		title += fmt.Sprintf(": the largest %d of %s", shown, format.Count(len(moves)))
	}
	return document.Table{Table: t, Title: title, Folded: true}
}
