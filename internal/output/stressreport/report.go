// Package stressreport makes the report and the CSV of stress.
package stressreport

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/montevar/montevar/internal/analysis/scenario"
	"github.com/montevar/montevar/internal/format"
	"github.com/montevar/montevar/internal/output/document"
	"github.com/montevar/montevar/internal/output/page"
	"github.com/montevar/montevar/internal/output/riskparts"
	"github.com/montevar/montevar/internal/output/sheet"
	"github.com/montevar/montevar/internal/result"
)

// Document is the report of stress.
func Document(r *result.Stress) document.Document {
	s := newStressTest(r)
	title, parts := s.title(), document.Group{document.Headline(s.headline), s.inputs()}
	if len(s.ranked) > 0 {
		title += ", worst first"
		parts = append(parts, document.Section{Title: "Losses by scenario", Parts: document.Group{
			document.Charts(func() []page.Block { return []page.Block{s.scenarioBars(), s.bookMap()} }),
			s.scenarioTable(),
		}})
	}
	if len(s.uncovered) > 0 {
		parts = append(parts, document.Section{Title: "Not covered by history", Parts: document.Group{s.uncoveredTable()}})
	}
	if len(s.ranked) > 0 {
		parts = append(parts, s.positionSection())
	}
	parts = append(parts, riskparts.Sensitivities(s.Sensitivities), riskparts.Controls(s.Controls, s.Calendar, s.money))
	return document.Document{Title: title + " (a gain is negative)", Parts: parts, Warnings: s.Warnings}
}

// Sheet has a row for each scenario and book. A blank book stands for the whole portfolio.
func Sheet(s *result.Stress) sheet.Sheet {
	t := sheet.Sheet{Header: []string{"scenario", "kind", "from", "to", "estimated", "book", "loss", "covered"}}
	for _, o := range s.Scenarios {
		var from, to any
		if o.Kind != "shock" {
			from, to = o.From, o.To
		}
		t.Add(o.Name, o.Kind, from, to, o.Estimated, "", o.Loss, o.Covered)
		for _, book := range o.Books {
			t.Add(o.Name, o.Kind, from, to, o.Estimated, riskparts.BookName(book.Name), book.Loss, o.Covered && book.Covered)
		}
	}
	return t
}

type stressTest struct {
	*result.Stress
	value riskparts.Value
	money format.Money // for losses
	// ranked are the covered scenarios, worst first.
	ranked, uncovered []scenario.Outcome
	// first is the worst scenario, if any is ranked. All have its books and positions.
	first scenario.Outcome
}

func newStressTest(r *result.Stress) stressTest {
	value, largest := riskparts.Value{Net: r.Value, Gross: r.GrossValue}, 0.0
	for _, o := range r.Scenarios {
		largest = max(largest, math.Abs(o.Loss))
	}
	n := slices.IndexFunc(r.Scenarios, func(o scenario.Outcome) bool { return !o.Covered })
	if n < 0 {
		n = len(r.Scenarios)
	}
	return stressTest{r, value, value.Money(largest), r.Scenarios[:n], r.Scenarios[n:], r.Scenarios[0]}
}

// worstScenarios gives at most n.
func (s stressTest) worstScenarios(n int) []scenario.Outcome {
	return s.ranked[:min(len(s.ranked), n)]
}

func (s stressTest) title() string { return fmt.Sprint("Stress losses as of ", s.AsOf) }

func (s stressTest) headline(h *page.Headline) {
	h.Title = s.title()
	h.Subtitle = format.Counted(len(s.Scenarios), "scenario") + " applied to " + format.Counted(len(s.first.Positions), "position")
	if len(s.ranked) == 0 {
		h.Answer = "History covers none of the scenarios, so there is no worst loss to report."
		h.Figures = []page.Figure{s.value.Figure()}
		return
	}
	h.Answer = s.answer()
	if len(s.uncovered) > 0 {
		h.Answer += " That leaves out " + format.Counted(len(s.uncovered), "scenario") + " that history does not cover."
	}
	h.Figures = []page.Figure{
		s.value.LossFigure("Worst loss", s.first.Loss, s.money),
		{Label: "Worst scenario", Value: s.first.Name, Note: describeScenario(s.first)},
		s.value.Figure(),
	}
}

func (s stressTest) answer() string {
	if s.first.Loss <= 0 {
		return fmt.Sprintf("No scenario brings a loss. The least favourable, %s, gains %s.", s.first.Name, s.money.Amount(-s.first.Loss))
	}
	answer := fmt.Sprintf("The worst scenario is %s, in which the portfolio would lose %s", s.first.Name, s.money.Amount(s.first.Loss))
	if s.first.Estimated {
		answer += ", with some history missing"
	}
	if len(s.first.Books) > 1 {
		book := slices.MaxFunc(s.first.Books, func(a, b scenario.BookLoss) int { return cmp.Compare(a.Loss, b.Loss) })
		answer += fmt.Sprintf(". The book that loses most is %s, with %s", riskparts.BookName(book.Name), s.money.Amount(book.Loss))
	}
	return answer + "."
}

func (s stressTest) inputs() document.Part {
	f := document.Facts{Only: document.OnTerminal}
	f.Add("Value", s.value.String()+", in "+format.Counted(len(s.first.Positions), "position"))
	onPage := document.Facts{Only: document.OnPage}
	if slices.ContainsFunc(s.Scenarios, func(o scenario.Outcome) bool { return o.Kind == "worst" || follows(o) }) {
		f.Add("Calendar", s.Calendar.Name)
		onPage.Add("Calendar", s.Calendar.Name)
	}
	if s.ContractsAged != nil {
		const ageing = "do not age: no time passes in a scenario"
		f.Add("Contracts", ageing)
		onPage.Add("Contracts", ageing)
	}
	return document.Group{f, onPage}
}
