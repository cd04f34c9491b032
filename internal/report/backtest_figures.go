package report

import (
	"fmt"
	"slices"

	"github.com/montevar/montevar/internal/backtest/judge"
	"github.com/montevar/montevar/internal/report/text"
)

// mostRows is the most results that get a row each.
const mostRows = 60

// standings compares the models over all series and levels.
func (b backtest) standings() text.Table {
	if len(b.Overall) == 0 {
		return text.Table{}
	}
	t := text.Table{Header: []string{"Model", "Cases", "Passes", "Best", "Among the best", "Mean rank"}, Labels: 1}
	for _, s := range b.Overall {
		t.Add(s.Model, text.Count(s.Rankings), text.Count(s.Passes), text.Count(s.Wins), text.Count(s.InSet), fmt.Sprintf("%.2f", s.MeanRank))
	}
	return t
}

// figures has a row for each result.
func (b backtest) figures() text.Table {
	labels := b.labels("Series", "Model", "Level")
	t := text.Table{Header: append(labels, b.counted(), "Exceeded", "Due", "Zone", "Count p", "Cluster p", "ES p"), Labels: len(labels)}
	for i, r := range b.Results {
		es := "-"
		if p := r.ESP; p != nil {
			es = probability(*p)
		}
		t.Add(append(b.rowLabels(b.Results, i), text.Count(r.Days), text.Count(r.Exceedances), due(r.Expected), shownZone(r),
			probability(r.KupiecP), probability(r.IndependenceP), es)...)
	}
	return t
}

// totals has a row for each model and level, summed over the series.
func (b backtest) totals() text.Table {
	zones := []string{"green", "yellow", "red"}
	t := text.Table{Header: []string{"Model", "Level", "Series", "Pass", "Exceeded", "Due", "Green", "Yellow", "Red"}, Labels: 2}
	for _, model := range b.models {
		results := b.resultsOf(model)
		for _, level := range distinct(results, func(r judge.Result) float64 { return r.Level }) {
			cases := slices.DeleteFunc(slices.Clone(results), func(r judge.Result) bool { return r.Level != level })
			exceeded, expected, inZone := 0, 0.0, map[string]int{}
			for _, r := range cases {
				exceeded += r.Exceedances
				expected += r.Expected
				inZone[shownZone(r)]++
			}
			row := []string{model, text.Level(level), text.Count(len(cases)), text.Count(len(cases) - len(failures(cases))), text.Count(exceeded), due(expected)}
			for _, zone := range zones {
				row = append(row, text.Count(inZone[zone]))
			}
			t.Add(row...)
			model = ""
		}
	}
	return t
}

// shownZone is blank on a record so short that even no exceedance can be yellow.
func shownZone(r judge.Result) string {
	if r.TooFewDays {
		return "-"
	}
	return r.Zone
}

// counted names what the forecasts are for.
func (b backtest) counted() string {
	if b.Method != nil && b.Horizon > 1 {
		return "Periods"
	}
	return "Days"
}

func probability(p float64) string {
	if p < 0.001 {
		return "<0.001"
	}
	return fmt.Sprintf("%.3f", p)
}
