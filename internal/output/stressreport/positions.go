package stressreport

// The worst scenarios, position by position.

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/montevar/montevar/internal/analysis/scenario"
	"github.com/montevar/montevar/internal/format"
	"github.com/montevar/montevar/internal/output/document"
	"github.com/montevar/montevar/internal/output/page"
	"github.com/montevar/montevar/internal/output/riskparts"
	"github.com/montevar/montevar/internal/output/text"
)

const (
	drawnScenarios    = 2 // get a chart
	detailedScenarios = 3 // get a table
	detailedPositions = 8 // are the rows of that table
	detailedBooks     = 8 // follow them, if the books have no columns in the table of scenarios
)

func (s stressTest) positionSection() document.Section {
	parts := document.Group{document.Charts(s.positionBars)}
	for _, o := range s.worstScenarios(detailedScenarios) {
		title, t := o.Name, s.positionTable(o)
		if o.Kind == "worst" {
			title += ": " + describeScenario(o)
		}
		if o.About != "" {
			title += ": " + o.About
		}
		parts = append(parts,
			document.Text(text.Paragraph(title)+t.String()), // a scenario's description may need several lines
			document.Table{Table: t, Title: title, Folded: true, Only: document.OnPage})
	}
	return document.Section{Title: "Where the worst losses come from", Parts: parts}
}

func (s stressTest) positionBars() (blocks []page.Block) {
	for _, o := range s.worstScenarios(drawnScenarios) {
		var rows []page.Row
		moves := movesByName(o)
		for _, p := range o.Positions {
			rows = append(rows, riskparts.LossRow(positionName(p), cause(p, moves), p.Loss, s.money))
		}
		caption := "Each position's loss, beside the move that causes it."
		if o.Estimated {
			caption += " A move with * is estimated."
		}
		blocks = append(blocks, riskparts.PartsOfLoss(o.Name, caption, rows, s.money))
	}
	return blocks
}

// positionTable lists the positions that move most, each with its cause.
func (s stressTest) positionTable(o scenario.Outcome) text.Table {
	labels := []string{"Position", "Move"}
	if len(o.Books) > 0 {
		labels = []string{"Position", "Book", "Move"}
	}
	t := text.Table{Header: append(labels, "Value", "Loss"), Labels: len(labels)}
	add := func(name, book, move, value string, loss float64) {
		row := []string{name, book, move, value, s.money.Amount(loss)}
		if len(o.Books) == 0 {
			row = slices.Delete(row, 1, 2)
		}
		t.Add(row...)
	}
	positions := slices.SortedStableFunc(slices.Values(o.Positions), func(a, b scenario.PositionLoss) int {
		return cmp.Compare(math.Abs(b.Loss), math.Abs(a.Loss))
	})
	shown := len(positions)
	if shown > detailedPositions+1 {
		shown = detailedPositions
	}
	slices.SortStableFunc(positions[:shown], func(a, b scenario.PositionLoss) int { return cmp.Compare(b.Loss, a.Loss) })
	values, moves := format.MoneyFor(s.GrossValue), movesByName(o)
	for _, p := range positions[:shown] {
		add(positionName(p), p.Book, cause(p, moves), values.Amount(p.Value), p.Loss)
	}
	if rest := positions[shown:]; len(rest) > 0 {
		var value, loss float64
		for _, p := range rest {
			value, loss = value+p.Value, loss+p.Loss
		}
		add(format.Count(len(rest))+" more in --json", "", "", values.Amount(value), loss)
	}
	if len(o.Books) > mostBookColumns {
		t.Add()
		books := slices.SortedStableFunc(slices.Values(o.Books), func(a, b scenario.BookLoss) int { return cmp.Compare(b.Loss, a.Loss) })
		for _, book := range books[:min(len(books), detailedBooks)] {
			add("All of", riskparts.BookName(book.Name), "", "", book.Loss)
		}
	}
	add("Portfolio", "", "", values.Amount(s.Value), o.Loss)
	return t
}

func positionName(p scenario.PositionLoss) string {
	return cmp.Or(p.ID, strings.TrimSuffix(strings.TrimSpace(p.Asset+" "+p.Type), " spot"))
}

func movesByName(o scenario.Outcome) map[string]scenario.FactorMove {
	moves := make(map[string]scenario.FactorMove, len(o.Factors))
	for _, m := range o.Factors {
		moves[m.Name] = m
	}
	return moves
}

// cause gives the moves of a position's asset or rates, its currency and its volatility.
func cause(p scenario.PositionLoss, moves map[string]scenario.FactorMove) string {
	var words []string
	if own := describeFactorMove(p.Asset, moves); own != "" && p.Rates == nil {
		words = append(words, own)
	}
	for _, series := range p.Rates {
		words = append(words, series+" "+describeFactorMove(series, moves))
	}
	if p.FX != "" {
		words = append(words, "fx "+describeFactorMove(p.FX, moves))
	}
	if p.Vol != 0 {
		words = append(words, fmt.Sprintf("vol %+.3gpt", p.Vol))
	}
	return strings.Join(words, ", ")
}

// describeFactorMove also finds a series that is held inverted, as 1/NAME.
func describeFactorMove(name string, moves map[string]scenario.FactorMove) (words string) {
	m, known := moves[name]
	sign := 1.0
	if !known {
		m, known = moves[strings.TrimPrefix(name, "1/")]
		sign = -1
	}
	if !known { // a position without a factor
		return ""
	}
	switch {
	case m.Source == scenario.Still || m.Source == scenario.Unknown:
		return string(m.Source)
	case m.Yield:
		words = fmt.Sprintf("%+.0fbp", 100*m.Move)
	case m.Absolute:
		words = fmt.Sprintf("%+.4gpt", m.Move)
	default:
		words = fmt.Sprintf("%+.1f%%", 100*math.Expm1(sign*m.Move))
	}
	if m.To != 0 {
		words += " to " + m.To.String()
	}
	if m.Source == scenario.Estimated {
		words += " *"
	}
	return words
}
