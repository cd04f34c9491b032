package stressreport

// The losses of the whole portfolio and of its books, scenario by scenario.

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/montevar/montevar/internal/analysis/scenario"
	"github.com/montevar/montevar/internal/diag"
	"github.com/montevar/montevar/internal/format"
	"github.com/montevar/montevar/internal/output/document"
	"github.com/montevar/montevar/internal/output/page"
	"github.com/montevar/montevar/internal/output/riskparts"
)

// What a report has room for. The JSON has it all.
const (
	mostBookColumns = 5  // in the table
	mostScenarios   = 30 // in the charts
	mostBooks       = 12 // in the heat map
)

func (s stressTest) scenarioTable() document.Table {
	base, heading := s.value.Base()
	t := s.lossTable(s.ranked, "Loss", heading, func(o scenario.Outcome) string {
		if !riskparts.HasShare(o.Loss, base) {
			return "-"
		}
		return fmt.Sprintf("%.2f%%", 100*o.Loss/base)
	})
	t.Title, t.TitleOnly, t.Folded = "Every scenario in figures", document.OnPage, true
	return t
}

func (s stressTest) uncoveredTable() document.Table {
	t := s.lossTable(s.uncovered, "Estimate", "Risk covered", func(o scenario.Outcome) string { return fmt.Sprintf("%.0f%%", math.Floor(100*o.Coverage)) })
	t.Title, t.TitleOnly = "Not covered by history, so not ranked", document.OnTerminal
	t.Note = strings.TrimSpace("History accounts for under half of the positions' risk, so these figures are no results, and pass no limit. " + t.Note)
	return t
}

// lossTable has a row for each scenario: its loss, a share, and a column for each book if they fit.
func (s stressTest) lossTable(outcomes []scenario.Outcome, lossHeading, shareHeading string, share func(scenario.Outcome) string) (t document.Table) {
	t.Header, t.Labels = []string{"Scenario", "Move", lossHeading, shareHeading}, 2
	byBook := len(s.first.Books) <= mostBookColumns
	if byBook {
		for _, book := range s.first.Books {
			t.Header = append(t.Header, riskparts.BookName(book.Name))
		}
	}
	var estimated, uncoveredBook string
	var laterEnds []string
	for _, o := range outcomes {
		name := o.Name
		if o.Estimated {
			name += " *"
			estimated = "* A factor lacks history: see the warnings."
		}
		row := []string{name, describeScenario(o), s.money.Amount(o.Loss), share(o)}
		for _, book := range o.Books {
			switch {
			case !byBook:
			case o.Covered && !book.Covered:
				row, uncoveredBook = append(row, s.money.Amount(book.Loss)+" ?"), "? History does not cover this book."
			default:
				row = append(row, s.money.Amount(book.Loss))
			}
		}
		t.Add(row...)
		laterEnds = append(laterEnds, describeLaterEnds(o)...)
	}
	t.Note = strings.Join(strings.Fields(strings.Join(append([]string{estimated, uncoveredBook}, laterEnds...), " ")), " ")
	return t
}

// describeLaterEnds has a sentence if any factor's move ends after the scenario's.
func describeLaterEnds(o scenario.Outcome) []string {
	var ends []string
	for _, m := range o.Factors {
		if m.To > o.To {
			ends = append(ends, m.Name+" on "+m.To.String())
		}
	}
	if ends == nil {
		return nil
	}
	return []string{fmt.Sprintf("In %s, markets that close before New York end later: %s.", o.Name, diag.ListNames(ends))}
}

func describeScenario(o scenario.Outcome) string {
	switch {
	case o.Kind != "shock":
		return fmt.Sprintf("%s to %s", o.From, o.To)
	case follows(o):
		return "shocks, others follow"
	}
	return "shocks"
}

func follows(o scenario.Outcome) bool {
	return slices.ContainsFunc(o.Factors, func(m scenario.FactorMove) bool { return m.Source == scenario.Followed })
}

func (s stressTest) scenarioBars() page.Bars {
	bars := page.Bars{Title: "The whole portfolio, worst first", Caption: "A gain is negative, and blue.", Wide: true}
	for _, o := range s.worstScenarios(mostScenarios) {
		note := describeScenario(o)
		if o.Estimated {
			note += ", history missing"
		}
		bars.Rows = append(bars.Rows, riskparts.LossRow(o.Name, note, o.Loss, s.money))
	}
	if len(bars.Rows) < len(s.ranked) {
		bars.Caption += fmt.Sprintf(" These are the worst %d of %s.", len(bars.Rows), format.Count(len(s.ranked)))
	}
	return bars
}

// bookMap has a column for each of the books that move most.
func (s stressTest) bookMap() page.Block {
	books := s.first.Books
	if len(books) < 2 {
		return nil
	}
	order, size := make([]int, len(books)), make([]float64, len(books))
	for i := range books {
		order[i] = i
		for _, o := range s.ranked {
			size[i] = max(size[i], math.Abs(o.Books[i].Loss))
		}
	}
	slices.SortStableFunc(order, func(a, b int) int { return cmp.Compare(size[b], size[a]) })
	m := page.HeatMap{Title: "By book", Caption: "Losses are red, and gains blue.", Format: s.money.Amount, Wide: true}
	if len(order) > mostBooks {
		order = order[:mostBooks]
		m.Caption += fmt.Sprintf(" These are the %d books of %s that move most.", mostBooks, format.Count(len(books)))
	}
	for _, i := range order {
		m.Columns = append(m.Columns, riskparts.BookName(books[i].Name))
	}
	for _, o := range s.worstScenarios(mostScenarios) {
		var losses []float64
		for _, i := range order {
			losses = append(losses, o.Books[i].Loss)
		}
		m.Rows, m.Values = append(m.Rows, o.Name), append(m.Values, losses)
	}
	return m
}
