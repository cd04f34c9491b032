// Package fitreport makes the report and the CSV of fit.
package fitreport

import (
	"fmt"
	"strings"

	"github.com/montevar/montevar/internal/format"
	"github.com/montevar/montevar/internal/model/describe"
	"github.com/montevar/montevar/internal/model/dist"
	"github.com/montevar/montevar/internal/output/document"
	"github.com/montevar/montevar/internal/output/page"
	"github.com/montevar/montevar/internal/output/seriesparts"
	"github.com/montevar/montevar/internal/result"
	"github.com/montevar/montevar/sim"
)

// Document is the report of fit. It can be drawn as a page only if the fit has charted factors.
func Document(r *result.Fit) document.Document {
	m := model{r}
	return document.Document{
		Title: fmt.Sprintf("Fit of %s, as of %s", m.Name, m.AsOf),
		Parts: document.Group{
			document.Headline(m.headline),
			m.summary(),
			document.At(document.Detail, m.commonSection(), m.dependenceSection()),
			m.factorSections(),
			m.estimateSection(),
		},
		Warnings: m.Warnings,
	}
}

type model struct{ *result.Fit }

func (m model) summary() document.Facts {
	var outcomes []string
	counts := map[string]int{}
	from := m.AsOf
	for _, f := range m.Factors {
		o := outcome(f)
		if counts[o] == 0 {
			outcomes = append(outcomes, o)
		}
		counts[o]++
		from = min(from, f.Fit.From)
	}
	for i, o := range outcomes {
		outcomes[i] = format.Count(counts[o]) + " " + o
	}
	facts := document.Facts{Only: document.OnTerminal}
	facts.Add("Factors", strings.Join(outcomes, ", "))
	facts.Add("Fitted on", from+" to "+m.AsOf)
	facts.Add("Calendar", m.Calendar.Name)
	if m.Path != "" {
		facts.Add("Model file", m.Path)
	}
	return facts
}

// outcome says how a factor's fit ended.
func outcome(f sim.Factor) string {
	switch {
	case f.Fit.FellBack:
		return "fell back to " + f.Filter.Kind
	case !f.Fit.Converged && f.Law.Sample != nil:
		return "kept an empirical tail"
	case !f.Fit.Converged:
		return "did not converge"
	case f.Filter != nil && f.Filter.Params["sigma"] == 0:
		return "riskless"
	}
	return "converged"
}

func (m model) factorSections() (sections document.Group) {
	for _, c := range m.Charted {
		factor := m.Factors[c.Index]
		sections = append(sections, seriesparts.Section(factor.Name, c.Choice, func() []page.Block { return factorCharts(factor, c.Fitted) }))
	}
	return sections
}

func factorCharts(factor sim.Factor, f describe.Fitted) []page.Block {
	s := f.Window
	if !s.Varies() || f.Residuals.Shape == nil {
		return []page.Block{seriesparts.PriceChart(s)}
	}
	returns := seriesparts.ReturnsChart(s, "1% and 99% quantiles", f.Bounds(0.01)[:s.Returns], f.Bounds(0.99)[:s.Returns],
		"About one day in a hundred should lie beyond each line, and not in bunches. The fit saw these days; a backtest is the real test.")
	returns.Wide = true
	volatility := seriesparts.VolatilityChart(s, "The model's", f.Sigmas)
	normal := describe.Candidate{Distribution: dist.Normal{}, Location: f.Residuals.Moments.Mean, Scale: f.Residuals.Moments.SD}
	residuals := seriesparts.Diagnostics{
		Series: s, Sample: f.Residuals, Values: f.Z, Name: "z", Axis: page.Axis{Label: "z = (return − mean) / σ"},
		References: []seriesparts.Reference{
			{Name: "Normal", Colour: page.Orange, Candidate: normal},
			{Name: "Fitted " + factor.Law.Kind, Colour: page.Blue, Candidate: describe.Candidate{Distribution: f.Distribution, Scale: 1}},
		},
		Autocorrelation: "The model takes days as independent, so bars should stay in the band.",
		Clustering:      "Bars above the band are clustering that the model misses.",
	}
	if factor.Filter == nil {
		residuals.Name, residuals.Axis = "returns", seriesparts.MoveAxis(s, seriesparts.ReturnName(s))
		volatility = seriesparts.VolatilityChart(s, "EWMA, which this model does not use", s.EWMA.Path)
	}
	return append([]page.Block{returns, seriesparts.PriceChart(s), volatility}, residuals.Charts()...)
}
