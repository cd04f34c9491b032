package fit

import (
	"cmp"
	"slices"

	"github.com/montevar/montevar/internal/diag"
	"github.com/montevar/montevar/internal/diag/suggest"
	"github.com/montevar/montevar/internal/model/copula"
	"github.com/montevar/montevar/internal/model/vol"
)

// DefaultCopula links the factors of every model but riskmetrics, whose own is gaussian, and historical, whose own is historical.
const DefaultCopula = "t"

// maxCorrelationDays is under MinReturns, so that every series has sums to correlate.
const maxCorrelationDays = 60

// maxCommonFactors is far more than a window can tell apart.
const maxCommonFactors = 100

// Correlations are the estimates that Dependence may name.
var Correlations = []string{copula.DCC, copula.EWMA, copula.Pearson, copula.Sample}

// Dependence chooses what links the factors. What is left zero is the model's own choice.
type Dependence struct {
	// Copula is one of copula.Kinds.
	Copula string `json:"Copula"`
	// Correlation is one of Correlations. GARCH-type models choose dcc, riskmetrics ewma, and the others sample.
	Correlation string `json:"Correlation"`
	// Days is how many days each of the correlated sums spans; 0 is 1.
	Days int `json:"Days"`
	// Shrink is the share of the way that the correlations move toward their mean.
	Shrink *float64 `json:"Shrink"`
	// Form is that of the correlation matrix: one of Forms, or empty for auto.
	Form string `json:"Form,omitempty"`
	// CommonFactors is "auto" or a number.
	CommonFactors string `json:"CommonFactors,omitempty"`

	// Static keeps a model from choosing dcc, for a window whose last day is not today.
	Static bool `json:"Static,omitempty"`
	// Textbook is Static for the delta-normal approach. It has no common factors, and under constant volatility it chooses pearson, unshrunk.
	Textbook bool `json:"Textbook,omitempty"`
	// NeedsCorrelations names an option that keeps a model from choosing the historical copula.
	NeedsCorrelations diag.Text `json:"-"`
}

func (d Dependence) check() error {
	family, err := copula.Lookup(cmp.Or(d.Copula, DefaultCopula))
	_, badCount := d.commonFactors()
	switch {
	case badCount != nil:
		return diag.Errorf("{common-factors=%.40q}: write auto, or a number from 0 (none) to %d", d.CommonFactors, maxCommonFactors)
	case err != nil:
		return diag.Errorf("{copula=%q} is unknown; %s", d.Copula, suggest.Hint(d.Copula, copula.Kinds()))
	case d.Correlation != "" && !slices.Contains(Correlations, d.Correlation):
		return diag.Errorf("{correlation=%q} is unknown; %s", d.Correlation, suggest.Hint(d.Correlation, Correlations))
	case d.Form != "" && !slices.Contains(Forms, d.Form):
		return diag.Errorf("{correlation-matrix=%q} is unknown; %s", d.Form, suggest.Hint(d.Form, Forms))
	case d.Form == StructuredMatrix && !family.Correlated:
		return diag.Errorf("{copula=%s} replays whole past days and has no matrix to structure; leave out {correlation-matrix}, or use {copula=t}", d.Copula)
	case d.Days < 0 || d.Days > maxCorrelationDays:
		return diag.Errorf("{correlation-days} is %d; it must be from 1 to %d", d.Days, maxCorrelationDays)
	case d.Shrink != nil && !(*d.Shrink >= 0 && *d.Shrink <= 1):
		return diag.Errorf("{shrink} is %v; it must be from 0 (none) to 1 (every pair gets the mean correlation)", *d.Shrink)
	case !family.Correlated && (d.Correlation != "" && d.Correlation != copula.Sample || d.Days > 1 || d.Shrink != nil && *d.Shrink > 0):
		return diag.Errorf("{copula=%s} replays whole past days and has no correlation matrix, "+
			"so {correlation}, {correlation-days} and {shrink} do not apply; leave them out, or use {copula=t}", d.Copula)
	case d.Correlation == copula.DCC && d.Days > 1:
		return diag.Errorf("{correlation=dcc} follows single days, so it takes no {correlation-days}; leave out one of them")
	}
	return nil
}

// copulaOptions settle what the options leave to the model asked for, and to those of the series.
func (o Options) copulaOptions(spec Spec, specs []Spec) copula.FitOptions {
	c := copula.FitOptions{
		Kind: cmp.Or(o.Copula, DefaultCopula), Correlation: o.Correlation, Days: max(o.Days, 1), Shrink: o.Shrink,
		Lambda: cmp.Or(o.Lambda, vol.DefaultLambda), OfReturns: spec.RiskMetrics, Structured: o.FormFor(len(specs)) == StructuredMatrix,
	}
	if spec.RiskMetrics {
		c.Kind = cmp.Or(o.Copula, copula.Gaussian)
	} else if spec.name == historical && o.whyNotHistorical() == "" {
		c.Kind = cmp.Or(o.Copula, copula.Historical)
	}
	switch {
	case c.Correlation != "":
	case spec.RiskMetrics:
		c.Correlation = copula.EWMA
	case o.Textbook && spec.Volatility == constant:
		c.Correlation, c.Shrink = copula.Pearson, cmp.Or(o.Shrink, new(0.0))
	case !o.Textbook && !o.Static && c.Days == 1 && slices.ContainsFunc(specs, Spec.GARCH):
		c.Correlation = copula.DCC
	default:
		c.Correlation = copula.Sample
	}
	return c
}
