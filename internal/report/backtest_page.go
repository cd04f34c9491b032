package report

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/montevar/montevar/internal/backtest/judge"
	"github.com/montevar/montevar/internal/report/page"
	"github.com/montevar/montevar/internal/report/text"
)

// What a page has room for: charts through time, and rows of results.
const mostTimelines, mostResultRows = 12, 5000

func (b backtest) page() page.Page {
	verdicts, rest := b.verdicts()
	level := slices.Max(distinct(b.Results, func(r judge.Result) float64 { return r.Level }))
	figures := page.Table{Title: "Every case", Folded: len(b.Results) > mostVerdicts, Caption: "The p-values test the count of exceedances (Kupiec), " +
		"their clustering (Christoffersen) and the size of ES; a small one speaks against the model. The zone is Basel's."}
	if len(b.Results) <= mostResultRows {
		figures.Table = b.figures()
	}
	var totals page.Block
	if len(b.series) > 1 {
		totals = page.Table{Title: "Summed over the series", Table: b.totals()}
	}
	title := strings.TrimSpace(b.title())
	comma := strings.LastIndex(title, ", ") // before the dates
	return page.Page{
		Title:    title[:comma],
		Subtitle: title[comma+2:] + ". A case is one series, model and level. An exceedance is a loss above the VaR that was forecast for it.",
		Answer:   b.answer(),
		Figures:  b.headline(level),
		Sections: []page.Section{
			b.timelines(level), b.ranking(level),
			{Title: "The tests", Blocks: []page.Block{page.Table{Title: "Verdicts", Table: verdicts, Caption: strings.TrimSpace(rest)}, totals, figures}},
		},
		Warnings: b.Warnings,
		Facts:    append(factsOf(b.method()), page.Fact{Name: "Seed", Value: fmt.Sprint(b.Seed)}),
	}
}

// leader is the best model, or the first if none was ranked.
func (b backtest) leader() string { return cmp.Or(b.Best, b.models[0]) }

func (b backtest) answer() string {
	const mostNamed = 4
	if len(b.Results) == 1 {
		return "Verdict on " + b.models[0] + ": " + b.Results[0].Verdict + "."
	}
	answer := b.leader() + " " + passing(b.resultsOf(b.leader()))
	if b.Best != "" {
		answer = "The best model by pinball loss is " + b.Best + b.margin() + ". It " + passing(b.resultsOf(b.Best))
	}
	if len(b.models) > mostNamed {
		return answer + "."
	}
	for _, model := range b.models {
		if model != b.leader() {
			answer += "; " + model + " " + passing(b.resultsOf(model))
		}
	}
	return answer + "."
}

// exceedances sums a model's record at one level over the series.
func (b backtest) exceedances(model string, level float64) (seen int, expected float64) {
	for _, r := range b.Results {
		if r.Model == model && r.Level == level {
			seen, expected = seen+r.Exceedances, expected+r.Expected
		}
	}
	return seen, expected
}

func (b backtest) headline(level float64) []page.Figure {
	model := page.Figure{Label: "Model", Value: b.leader()}
	if b.Best != "" {
		model.Label, model.Note = "Best model", "of "+text.Count(len(b.models))+", by pinball loss"
	}
	results := b.resultsOf(b.leader())
	passed, days, own := 0, 0, 0.0
	for _, r := range results {
		if days, own = max(days, r.Days), max(own, r.Level); r.Passes && !r.TooFewDays {
			passed++
		}
	}
	level = min(level, own)
	seen, expected := b.exceedances(b.leader(), level)
	span := page.Figure{Label: b.counted() + " forecast", Value: text.Count(days)}
	if len(b.series) > 1 {
		span.Note = "for the longest series"
	}
	return []page.Figure{
		model,
		{Label: "Cases that it passes", Value: text.Count(passed) + " of " + text.Count(len(results)), Bad: 2*len(failures(results)) > len(results)},
		{Label: "Its exceedances at " + text.Level(level), Value: text.Count(seen), Note: due(expected) + " were due"},
		span,
	}
}

// timelines draw each series and model at its highest level. Of too many they draw the series with the worst records.
func (b backtest) timelines(level float64) page.Section {
	if len(b.tracks) != len(b.Results) {
		return page.Section{}
	}
	var shown []int
	place, worst := map[[2]string]int{}, map[string]float64{}
	for i, r := range b.Results {
		key := [2]string{r.Asset, r.Model}
		if at, met := place[key]; !met {
			place[key], shown = len(shown), append(shown, i)
		} else if r.Level > b.Results[shown[at]].Level {
			shown[at] = i
		}
		if r.Level == level {
			worst[r.Asset] = max(worst[r.Asset], r.ConditionalLR)
		}
	}
	section := page.Section{Title: "Losses against the forecasts"}
	if len(shown) > mostTimelines {
		section.Text = fmt.Sprintf("These are %d records of %s, from the series on which a model did worst. Choose others with --asset.",
			mostTimelines, text.Count(len(shown)))
		slices.SortStableFunc(shown, func(i, j int) int { return cmp.Compare(worst[b.Results[j].Asset], worst[b.Results[i].Asset]) })
		shown = shown[:mostTimelines]
	}
	axes := map[string]page.Axis{} // one for all the models of a series
	for _, i := range shown {
		t, axis := b.tracks[i], axes[b.tracks[i].Asset]
		for day := range t.Dates {
			axis.Min, axis.Max = min(axis.Min, 1.05*t.Loss[day], 1.05*t.VaR[day]), max(axis.Max, 1.05*t.Loss[day], 1.05*t.VaR[day])
		}
		axis.Label = lossLabel
		axes[t.Asset] = axis
	}
	for _, i := range shown {
		chart := timeline(b.tracks[i], b.Results[i])
		chart.Y, chart.Wide = axes[b.tracks[i].Asset], len(shown) <= 3
		section.Blocks = append(section.Blocks, chart)
	}
	return section
}

func timeline(t judge.Track, r judge.Result) page.Chart {
	days, hits := make([]float64, len(t.Dates)), page.Series{Name: "Exceedance", Shape: page.Points, Colour: page.Red}
	for i, date := range t.Dates {
		if days[i] = float64(date); t.Loss[i] > t.VaR[i] {
			hits.X, hits.Y = append(hits.X, days[i]), append(hits.Y, t.Loss[i])
		}
	}
	return page.Chart{
		Title:   fmt.Sprintf("%s on %s: %s, %s due", r.Model, r.Asset, text.Counted(r.Exceedances, "exceedance"), due(r.Expected)),
		Caption: "Verdict: " + r.Verdict + ".",
		X:       page.Axis{Unit: page.Date},
		Series: []page.Series{
			{Name: "Loss", Shape: page.Stems, Colour: page.Grey, X: days, Y: t.Loss},
			{Name: riskNames(t.Level)[0], X: days, Y: t.VaR}, hits,
		},
	}
}

func (b backtest) ranking(level float64) page.Section {
	if len(b.Overall) == 0 {
		return page.Section{}
	}
	ranks := page.Bars{Title: "Mean rank by pinball loss", Caption: "Shorter is better. The pinball loss charges for exceedances, and for a VaR that is needlessly high."}
	counts := page.Bars{Title: "Exceedances at " + text.Level(level) + ", against those due", Caption: "A model that is right ends near the dashed line.", Rule: 1}
	for _, s := range b.Overall {
		ranks.Rows = append(ranks.Rows, page.Row{Label: s.Model, Bars: []page.Bar{{Value: s.MeanRank, Text: fmt.Sprintf("%.2f", s.MeanRank)}}})
		if seen, expected := b.exceedances(s.Model, level); expected > 0 {
			counts.Rows = append(counts.Rows, page.Row{Label: s.Model, Bars: []page.Bar{{Value: float64(seen) / expected, Text: text.Count(seen) + " / " + due(expected)}}})
		}
	}
	return page.Section{Title: "The ranking", Blocks: []page.Block{ranks, counts, page.Table{
		Table: b.standings(), Caption: "A model is among the best in a case if it stays in the 90% model confidence set.",
	}}}
}
