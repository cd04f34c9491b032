package fitreport

import (
	"fmt"

	"github.com/montevar/montevar/internal/format"
	"github.com/montevar/montevar/internal/model/copula"
	"github.com/montevar/montevar/internal/output/document"
	"github.com/montevar/montevar/internal/output/page"
	"github.com/montevar/montevar/internal/output/seriesparts"
	"github.com/montevar/montevar/internal/output/text"
)

// dependenceSection describes the copula: in figures on the terminal, and as a heat map on the page.
func (m model) dependenceSection() document.Section {
	if m.Copula == nil {
		return document.Section{}
	}
	c := m.simulatedCopula()
	facts := document.Facts{Only: document.OnTerminal}
	spec := copula.Spec(*c)
	if spec.Family().Resampled {
		facts.Add("Copula", fmt.Sprintf("%s, of %s", c.Kind, format.Counted(len(c.Ranks[0]), "past day")))
		return document.Section{Parts: document.Group{facts}}
	}
	facts.Add("Copula", describeCopula(spec, ", with %s %.3g"))
	if spec.Structured() {
		facts.Add("Structure", format.Counted(len(c.Loadings[0]), "principal component")+" and "+format.Counted(len(c.Blocks), "block"))
	}
	caption := "The copula's correlations: red pairs move together, blue ones apart."
	if m.Common != nil && !copula.Spec(*m.Copula).Structured() {
		facts.Add("Correlations", "those that the common factors imply for the next day")
		caption = "The correlations that the model implies for the next day: red pairs move together, blue ones apart."
	}
	if c.DCC != nil {
		facts.Add("DCC", describeDCC(c.DCC))
		caption += " Dynamic conditional correlation (DCC): " + describeDCC(c.DCC) + "."
	}
	if c.Shrinkage > 0 {
		facts.Add("Shrinkage", format.Percent(c.Shrinkage)+" of the way to the mean correlation")
		caption += " The copula's are shrunk " + format.Percent(c.Shrinkage) + " of the way to their mean."
	}
	var matrix document.Table
	names, shown := m.shownCorrelations()
	if len(names) < len(m.Factors) {
		sample := fmt.Sprintf("%s of the %s series, evenly spaced", format.Count(len(names)), format.Count(len(m.Factors)))
		facts.Add("Correlations shown", "those of "+sample)
		caption += " It shows " + sample + "."
	}
	if len(names) <= seriesparts.LargestMatrix {
		matrix = triangle(names, shown)
	} else {
		addExtremes(&facts, names, shown)
	}
	heatMap := func() []page.Block { return []page.Block{seriesparts.CorrelationMap(names, shown, caption)} }
	return document.Section{Title: "Dependence", Parts: document.Group{facts, matrix, document.Charts(heatMap)}}
}

// shownCorrelations are the full matrix, or that of a sample of the series if the model has none.
func (m model) shownCorrelations() (names []string, matrix [][]float64) {
	const sampled = 300
	own := copula.Spec(*m.Copula)
	if !own.Structured() {
		return namesOf(m.Factors), own.Correlation
	}
	places := make([]int, min(len(m.Factors), sampled))
	for k := range places {
		places[k] = k * len(m.Factors) / len(places)
		names = append(names, m.Factors[places[k]].Name)
	}
	return names, own.Correlations().Submatrix(places)
}

func describeDCC(params map[string]float64) string {
	if params["a"] == 0 {
		return "the window shows no movement of the copula's correlations"
	}
	return fmt.Sprintf("a %.3g, b %.3g", params["a"], params["b"])
}

// describeCopula gives the kind, and then each parameter's name and value in a format.
func describeCopula(s copula.Spec, parameter string) string {
	words := s.Kind
	for _, p := range s.Family().Params {
		words += fmt.Sprintf(parameter, p.Name, s.Param(p.Name))
	}
	return words
}

// triangle is the lower one. Its columns are numbered, as names may be long.
func triangle(names []string, matrix [][]float64) document.Table {
	t := text.Table{Header: []string{"Correlation"}, Labels: 1}
	for i, name := range names {
		t.Header = append(t.Header, format.Count(i+1))
		row := []string{fmt.Sprintf("%2d %s", i+1, name)}
		for _, rho := range matrix[i][:i+1] {
			row = append(row, format.Hundredths(rho))
		}
		t.Add(row...)
	}
	return document.Table{Table: t, Only: document.OnTerminal}
}

func addExtremes(facts *document.Facts, names []string, matrix [][]float64) {
	type pair struct {
		i, j int
		rho  float64
	}
	low, high, sum := pair{rho: 2}, pair{rho: -2}, 0.0
	for i, row := range matrix {
		for j, rho := range row[:i] {
			if rho < low.rho {
				low = pair{i, j, rho}
			}
			if rho > high.rho {
				high = pair{i, j, rho}
			}
			sum += rho
		}
	}
	n := len(names)
	named := func(x pair) string {
		return fmt.Sprintf("%s, of %s and %s", format.Hundredths(x.rho), names[x.j], names[x.i])
	}
	facts.Add("Mean correlation", format.Hundredths(sum/float64(n*(n-1)/2)))
	facts.Add("Lowest", named(low))
	facts.Add("Highest", named(high))
}
