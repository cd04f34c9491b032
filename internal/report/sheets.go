package report

// The main table of each command. A blank book stands for the whole portfolio.

import (
	"cmp"
	"maps"
	"slices"
	"time"

	"github.com/montevar/montevar/internal/risk"
	"github.com/montevar/montevar/sim"
)

func (s simulation) sheet() sheet {
	t := sheet{header: []string{"book", "value", "horizon", "level", "var", "var_low", "var_high", "es", "es_low", "es_high"}}
	add := func(book string, value float64, risks []sim.Risk) {
		for _, r := range risks {
			t.add(book, value, s.Horizon, r.Level, r.VaR, r.VaRInterval[0], r.VaRInterval[1], r.ES, r.ESInterval[0], r.ESInterval[1])
		}
	}
	add("", s.Value, s.Risk)
	for _, book := range s.Books {
		add(bookName(book.Name), book.Value, book.Risk)
	}
	return t
}

func (v valueAtRisk) sheet() sheet {
	t := sheet{header: []string{"asset", "book", "model", "as_of", "value", "horizon", "level", "var", "es"}}
	for _, r := range v.Results {
		add := func(book string, value float64, risks []risk.Risk) {
			for _, at := range risks {
				t.add(r.Asset, book, r.Model, r.AsOf, value, r.Horizon, at.Level, at.VaR, at.ES)
			}
		}
		if add("", r.Value, r.Risk); r.Breakdown != nil {
			for _, book := range r.Books {
				add(bookName(book.Name), book.Value, book.Risk)
			}
		}
	}
	return t
}

func (b backtest) sheet() sheet {
	t := sheet{header: []string{"asset", "model", "level", "from", "to", "days", "exceedances", "expected", "zone",
		"kupiec_p", "independence_p", "conditional_p", "es_p", "pinball", "fz0", "best", "passes", "too_few_days", "verdict"}}
	for _, r := range b.Results {
		t.add(r.Asset, r.Model, r.Level, r.From, r.To, r.Days, r.Exceedances, r.Expected, r.Zone,
			r.KupiecP, r.IndependenceP, r.ConditionalP, r.ESP(), r.Pinball, r.FZ0, r.Best, r.Passes, r.TooFewDays, r.Verdict)
	}
	return t
}

func (s stressTest) sheet() sheet {
	t := sheet{header: []string{"scenario", "kind", "from", "to", "estimated", "book", "loss"}}
	for _, o := range s.Scenarios {
		var from, to any
		if o.Kind != "shock" {
			from, to = o.From, o.To
		}
		t.add(o.Name, o.Kind, from, to, o.Estimated, "", o.Loss)
		for _, book := range o.Books {
			t.add(o.Name, o.Kind, from, to, o.Estimated, bookName(book.Name), book.Loss)
		}
	}
	return t
}

// sheet has a column for each parameter that any factor has, and one for its standard error.
func (p fitPage) sheet() sheet {
	values, known := make([]map[string]any, len(p.Factors)), map[string]any{}
	for i, f := range p.Factors {
		values[i] = fitCells(f)
		maps.Copy(known, values[i])
	}
	keys := slices.Sorted(maps.Keys(known))
	t := sheet{header: append([]string{"factor", "filter", "law", "from", "to", "observations", "converged"}, keys...)}
	for i, f := range p.Factors {
		filter := ""
		if f.Filter != nil {
			filter = f.Filter.Kind
		}
		row := []any{f.Name, filter, f.Law.Kind, f.Fit.From, f.Fit.To, f.Fit.Observations, f.Fit.Converged}
		for _, key := range keys {
			row = append(row, values[i][key])
		}
		t.add(row...)
	}
	return t
}

func fitCells(f sim.Factor) map[string]any {
	cells := map[string]any{"mean": f.Mean}
	add := func(prefix string, values map[string]float64, suffix string) {
		for key, value := range values {
			cells[prefix+key+suffix] = value
		}
	}
	if f.Filter != nil {
		add("filter.", f.Filter.Params, "")
	}
	add("law.", f.Law.Params, "")
	add("", f.Fit.StdErrors, ".std_error")
	for key, value := range map[string]float64{"loglik": cmp.Or(f.Fit.ModelLogLik, f.Fit.LogLik), "aic": f.Fit.AIC, "bic": f.Fit.BIC} {
		if value != 0 {
			cells[key] = value
		}
	}
	for name, test := range f.Fit.Tests {
		cells["tests."+name+".p"] = test.P
	}
	return cells
}

func (l runList) sheet() sheet {
	t := sheet{header: []string{"id", "kind", "state", "started", "updated", "merged", "tasks"}}
	for _, s := range l.Runs {
		t.add(s.ID, s.Kind, string(s.State), s.Started.UTC().Format(time.RFC3339), s.Updated.UTC().Format(time.RFC3339), s.Merged, s.Tasks)
	}
	return t
}
