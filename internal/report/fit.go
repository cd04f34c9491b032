package report

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/montevar/montevar/internal/fit"
	"github.com/montevar/montevar/internal/report/text"
	"github.com/montevar/montevar/sim"
)

const (
	// mostFactors still get rows of their own. More are summarised.
	mostFactors = 30
	worstShown  = 10
	// unremarkable is the p-value above which even the worst fit is not worth a list.
	unremarkable = 0.5
)

// fitPage marshals to the model file.
type fitPage struct {
	*sim.Model
	path string
}

// Fit is the report of the fit command. Every factor of the model has an
// assessed Fit. path is where the model file was written, if it was.
func Fit(m *sim.Model, path string) Report { return fitPage{m, path} }

func (p fitPage) sections() []string {
	title := fmt.Sprintf("Fit of %s, as of %s\n", p.Name, p.AsOf)
	filters, laws := columnsOf(p.Factors, filterFigures), columnsOf(p.Factors, lawFigures)
	likelihoods, tests := columnsOf(p.Factors, likelihoodFigures), columnsOf(p.Factors, testFigures)
	var tables []string
	if len(p.Factors) <= mostFactors {
		tables = []string{
			p.windows(),
			filters.byFactor("Filter, with the next day's sigma", p.Factors),
			laws.byFactor("Law", p.Factors),
			likelihoods.byFactor("Likelihood", p.Factors),
			tests.byFactor("Tests of fit (p-values in brackets)", p.Factors),
		}
	} else {
		tables = []string{
			filters.spread("Filter", p.Factors), laws.spread("Law", p.Factors), likelihoods.spread("Likelihood", p.Factors),
			tests.rejections(), p.worst(),
			paragraph("For each factor's own figures, name up to %d with --asset, or read the model file (--json or --out).", mostFactors),
		}
	}
	return slices.Concat([]string{title, p.summary()}, tables, []string{p.notes(tests), p.copula(), warningSection(p.Warnings)})
}

func paragraph(format string, args ...any) string {
	return strings.Join(text.Wrap(fmt.Sprintf(format, args...), proseWidth), "\n") + "\n"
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

func (p fitPage) summary() string {
	var outcomes []string
	counts := map[string]int{}
	from := p.AsOf
	for _, f := range p.Factors {
		if counts[outcome(f)]++; counts[outcome(f)] == 1 {
			outcomes = append(outcomes, outcome(f))
		}
		from = min(from, f.Fit.From)
	}
	for i, o := range outcomes {
		outcomes[i] = text.Count(counts[o]) + " " + o
	}
	t := text.Table{Labels: 2}
	t.Add("Factors", strings.Join(outcomes, ", "))
	t.Add("Fitted on", from+" to "+p.AsOf)
	if p.path != "" {
		t.Add("Model file", p.path)
	}
	return t.String()
}

func (p fitPage) windows() string {
	t := text.Table{Header: []string{"Factor", "Fit", "From", "To", "Returns", "Last price"}, Labels: 4}
	for _, f := range p.Factors {
		t.Add(f.Name, outcome(f), f.Fit.From, f.Fit.To, text.Count(f.Fit.Observations), text.Number(f.Price))
	}
	return t.String()
}

// worst lists the factors that their laws describe least well.
func (p fitPage) worst() string {
	badness := func(f sim.Factor) float64 { return f.Fit.Tests[fit.AndersonDarling].Statistic }
	factors := slices.SortedStableFunc(slices.Values(p.Factors), func(a, b sim.Factor) int { return cmp.Compare(badness(b), badness(a)) })
	factors = factors[:worstShown]
	if badness(factors[0]) == 0 || factors[0].Fit.Tests[fit.AndersonDarling].P > unremarkable {
		return ""
	}
	return columnsOf(factors, testFigures).byFactor("The worst fits by Anderson-Darling (p-values in brackets)", factors)
}

// notes say how far the figures can be trusted.
func (p fitPage) notes(tests columns) string {
	var notes []string
	for _, c := range tests {
		for _, test := range testNames {
			if test.heading == c.heading && test.note != "" {
				notes = append(notes, test.note)
			}
		}
	}
	if slices.ContainsFunc(p.Factors, func(f sim.Factor) bool { return f.Filter != nil && f.Law.Sample != nil }) {
		notes = append(notes, "The law is empirical in whole or in its middle, which therefore fits by construction; "+
			"the likelihood is the filter's under the normal law, so it ranks filters, not laws.")
	}
	if notes == nil {
		return ""
	}
	return paragraph("%s", strings.Join(notes, " "))
}
