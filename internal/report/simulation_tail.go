package report

// Where a simulation's ES comes from.

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/montevar/montevar/internal/report/page"
	"github.com/montevar/montevar/internal/report/text"
	"github.com/montevar/montevar/sim"
)

// Of a large portfolio, the page shows so many of the largest contributions and hedges.
const mostContributions, mostHedges = 10, 5

func (s simulation) shareOfES(es float64) string {
	if s.Tail.ES <= 0 {
		return "-"
	}
	return fmt.Sprintf("%.1f%%", 100*es/s.Tail.ES)
}

func (s simulation) tailSections(money text.Money) []string {
	if s.Tail == nil {
		return nil
	}
	return []string{underTitle(s.bookShares(money)), underTitle(s.contributions(money)), underTitle(s.tailMoves())}
}

func (s simulation) bookShares(money text.Money) page.Table {
	if s.Tail == nil || len(s.Tail.Books) < 2 {
		return page.Table{}
	}
	t := text.Table{Header: []string{"Book", "Contribution", "of ES"}, Labels: 1}
	books := slices.SortedStableFunc(slices.Values(s.Tail.Books), func(a, b sim.BookShare) int { return cmp.Compare(b.ES, a.ES) })
	for _, book := range books {
		t.Add(cmp.Or(book.Name, "(no book)"), money.Amount(book.ES), s.shareOfES(book.ES))
	}
	return page.Table{Title: "Books' contributions to the " + text.Level(s.Tail.Level) + " ES", Table: t}
}

// shown are the positions' places, the largest contribution first: those at the top, those left out, and the hedges.
func (s simulation) shown() (top, rest, hedges []int) {
	order := make([]int, len(s.Contributions))
	for i := range order {
		order[i] = i
	}
	slices.SortStableFunc(order, func(a, b int) int { return cmp.Compare(s.Contributions[b].ES, s.Contributions[a].ES) })
	if len(order) <= mostContributions+mostHedges+1 {
		return order, nil, nil
	}
	end := len(order) - mostHedges
	for end < len(order) && s.Contributions[order[end]].ES >= 0 {
		end++
	}
	return order[:mostContributions], order[mostContributions:end], order[end:]
}

func (s simulation) contributions(money text.Money) page.Table {
	t := text.Table{Header: []string{"Position", "Book", "Value", "Contribution", "of ES"}, Labels: 2}
	if len(s.Books) == 0 {
		t.Header, t.Labels = slices.Delete(t.Header, 1, 2), 1
	}
	values := text.MoneyFor(s.GrossValue)
	add := func(label, book string, value, es float64) {
		t.Add(append([]string{label, book}[:t.Labels], values.Amount(value), money.Amount(es), s.shareOfES(es))...)
	}
	each := func(places []int) {
		for _, i := range places {
			c := s.Contributions[i]
			add(cmp.Or(c.Label, c.Asset), c.Book, c.Value, c.ES)
		}
	}
	top, rest, hedges := s.shown()
	each(top)
	if rest != nil {
		var value, es float64
		for _, i := range rest {
			value, es = value+s.Contributions[i].Value, es+s.Contributions[i].ES
		}
		add(text.Counted(len(rest), "other")+" (see --json)", "", value, es)
	}
	each(hedges)
	add("Portfolio", "", s.Value, s.Tail.ES)
	return page.Table{Title: "Positions' contributions to the " + text.Level(s.Tail.Level) + " ES: the mean loss on the portfolio's worst paths", Table: t}
}

// tailMoves shows all of a few factors. Of many it shows the largest moves of prices, and of absolute series.
func (s simulation) tailMoves() page.Table {
	moves := slices.SortedStableFunc(slices.Values(s.Tail.Moves), func(a, b sim.FactorMove) int { return cmp.Compare(math.Abs(b.Move), math.Abs(a.Move)) })
	t := text.Table{Header: []string{"Factor", "Move"}, Labels: 1}
	shown := 0
	for _, absolute := range []bool{false, true} {
		like := slices.DeleteFunc(slices.Clone(moves), func(m sim.FactorMove) bool { return m.Absolute != absolute })
		for _, m := range like[:min(len(like), mostContributions)] {
			move := fmt.Sprintf("%+.2f%%", 100*math.Expm1(m.Move))
			if absolute {
				move = fmt.Sprintf("%+.3g pt", m.Move)
			}
			t.Add(m.Name, move)
			shown++
		}
	}
	title := "The factors' mean moves on those paths"
	if shown < len(moves) {
		title += fmt.Sprintf(": the largest %d of %s", shown, text.Count(len(moves)))
	}
	return page.Table{Title: title, Table: t}
}
