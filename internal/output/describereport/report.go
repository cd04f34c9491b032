// Package describereport makes the report and the CSV of describe.
package describereport

import (
	"fmt"

	"github.com/montevar/montevar/internal/format"
	"github.com/montevar/montevar/internal/model/describe"
	"github.com/montevar/montevar/internal/output/document"
	"github.com/montevar/montevar/internal/output/page"
	"github.com/montevar/montevar/internal/output/seriesparts"
	"github.com/montevar/montevar/internal/output/text"
	"github.com/montevar/montevar/internal/result"
)

// mostInDetail is the number of series up to which each gets its thresholds, and the reason for its model, in full.
const mostInDetail = 3

// Document is the report of describe. The terminal begins with what was read and ends with
// the suggested models. The page goes the other way.
func Document(r *result.Description) document.Document {
	d := description{r}
	if r.Portfolio != nil {
		return d.portfolioDocument()
	}
	return document.Document{
		Parts: document.Group{
			document.At(document.Lead, document.Text(text.Paragraph(d.title()+", "+d.span()))), // unlike a Title, it is wrapped
			document.Headline(d.headline),
			document.Section{Title: "All series", Parts: document.Group{
				document.At(document.Closing, d.suggestions()),
				document.Charts(func() []page.Block { return []page.Block{d.correlationMap(), d.scatter()} }),
				document.At(document.Detail, d.pairs()),
			}},
			d.seriesSections(),
			document.Section{Title: "The figures", Parts: document.Group{document.Charts(d.everySeries), d.diagnostics(), d.thresholds()}},
			document.At(document.Lead, document.Section{Title: "What was read", Parts: document.Group{d.files(), d.quotes()}}),
		},
		Warnings: d.Warnings,
	}
}

type description struct{ *result.Description }

// many tells whether the series are too many to get a row each on the terminal.
func (d description) many() bool { return len(d.Series) > seriesparts.MostListed }

func (d description) title() string {
	if len(d.Series) == 1 {
		return "Description of " + d.Series[0].Name
	}
	return "Description of " + format.Count(len(d.Series)) + " series"
}

func (d description) span() string {
	first, last := d.Series[0].FirstDate, d.Series[0].LastDate
	for _, s := range d.Series {
		first, last = min(first, s.FirstDate), max(last, s.LastDate)
	}
	return fmt.Sprintf("%s to %s", first, last)
}

// diagnostics have a row for each series, or for each figure if the series are many.
func (d description) diagnostics() (parts document.Group) {
	if d.many() {
		return document.Group{d.ranges(), d.rejections()}
	}
	for _, table := range []document.Table{d.moments(), d.normality(), d.autocorrelation(), d.volatility(), d.paretoTails(), d.returnLevels()} {
		table.Folded = len(d.Series) > result.MostCharted
		parts = append(parts, table)
	}
	return parts
}

// thresholds give the terminal the figures that the page has as charts.
func (d description) thresholds() (parts document.Group) {
	if len(d.Series) > mostInDetail {
		return nil
	}
	for _, s := range d.Series {
		parts = append(parts, thresholdTable(s, "Losses", s.LossThresholds), thresholdTable(s, "Gains", s.GainThresholds))
	}
	return parts
}

func (d description) seriesSections() (sections document.Group) {
	for _, choice := range d.Charted {
		s := d.Series[choice.Index]
		sections = append(sections, seriesparts.Section(s.Name, choice, func() []page.Block { return seriesCharts(s) }))
	}
	return sections
}

func seriesCharts(s describe.Series) []page.Block {
	prices := seriesparts.PriceChart(s)
	prices.Wide = true
	if !s.Varies() {
		return []page.Block{prices}
	}
	blocks := []page.Block{
		prices,
		seriesparts.ReturnsChart(s, "", nil, nil, "Large moves that come in bunches call for a volatility model."),
		seriesparts.VolatilityChart(s, fmt.Sprintf("EWMA, λ = %v", s.EWMA.Lambda), s.EWMA.Path),
	}
	if s.Shape == nil {
		return blocks
	}
	candidates := s.Candidates()
	returns := seriesparts.Diagnostics{
		Series: s, Sample: s.Sample, Values: s.Moves.Values, Name: "returns", Axis: seriesparts.MoveAxis(s, seriesparts.ReturnName(s)),
		References:      []seriesparts.Reference{{Name: "Normal", Colour: page.Orange, Candidate: candidates[0]}},
		Autocorrelation: "Bars outside the band say that a return foretells later ones.",
		Clustering:      "Bars above the band say that volatility clusters.",
	}
	for _, t := range candidates[1:] {
		name := fmt.Sprintf("Student's t, ν = %.3g", t.Distribution.Spec().Params["nu"])
		returns.References = append(returns.References, seriesparts.Reference{Name: name, Colour: page.Blue, Candidate: t})
	}
	return append(blocks, returns.Charts()...)
}
