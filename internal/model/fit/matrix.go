package fit

import (
	"github.com/montevar/montevar/internal/diag"
	"github.com/montevar/montevar/internal/format"
	"github.com/montevar/montevar/internal/model/copula"
	"github.com/montevar/montevar/internal/model/drift"
)

// The forms of a correlation matrix.
const (
	FullMatrix       = "full"
	StructuredMatrix = "structured"
)

// Forms are what Dependence.Form may name.
var Forms = []string{"auto", FullMatrix, StructuredMatrix}

// The most series that get a full matrix unless one is asked for. The delta-normal approach draws no paths, and so can afford more.
const mostInFull, mostInTextbook = 300, 1000

// FormFor is the form that the correlations of that many series take.
func (o Options) FormFor(series int) string {
	firstRelease := o.CommonFactors == "0" && o.Correlation == copula.Sample && o.Drift == drift.Fitted
	switch {
	case o.Form == FullMatrix || o.Form == StructuredMatrix:
		return o.Form
	case series <= mostInFull || o.Textbook && series <= mostInTextbook || firstRelease:
		return FullMatrix
	}
	return StructuredMatrix
}

// structureWarnings say that a fit chose structured correlations of its own accord. linked may be nil.
func structureWarnings(linked *copula.Fitted, series int, cure diag.Text) (warnings diag.Warnings) {
	if linked != nil && linked.Structured() {
		warnings.Addf(diag.StructuredCorrelation, "%s series are many, so they are linked by %d principal components and by blocks of similar series; "+
			"%s estimates every pair, and is slower", format.Count(series), len(linked.Loadings[0]), cure)
	}
	return warnings
}

// guide tells structured correlations what the common factors know of the rows. A row counts in the choice of their factors by the shares of
// the series' variances that it carries. The residuals of a group add up to zero, so those of a small one share a block.
// A larger one would keep its members from the others that they are like, and [layout.balance] makes up for it.
func (l *layout) guide(rows []row, series []copula.Series) {
	const smallGroup = 24
	rowOf, variances := map[int]int{}, make([]float64, len(rows))
	for i, r := range rows {
		sd := Volatility(r.Values, average(r.Values))
		rowOf[r.place], variances[i] = i, sd*sd
		if r.residual {
			series[i].Importance = variances[i] / (l.sds[r.place] * l.sds[r.place])
		}
	}
	own := 0 // the row of a common factor
	for _, c := range l.classes {
		for _, f := range c.structure.Factors {
			together := len(f.Members) <= smallGroup && series[rowOf[c.places[f.Members[0]]]].Group == 0
			for k, member := range f.Members {
				place := c.places[member]
				series[own].Importance += variances[own] * f.Loadings[k] * f.Loadings[k] / (l.sds[place] * l.sds[place])
				if together {
					series[rowOf[place]].Group = 1 + own
				}
			}
			own++
		}
	}
}
