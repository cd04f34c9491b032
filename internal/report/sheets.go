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

// sheet begins with the rows of a plain run. Further horizons and the drawdown add rows, and columns on the right.
func (s simulation) sheet() sheet {
	t := sheet{header: []string{"book", "value", "horizon", "level", "var", "var_low", "var_high", "es", "es_low", "es_high"}}
	rules := map[int][]sim.Risk{}
	for _, h := range s.Horizons {
		rules[h.Horizon] = h.RootRule
	}
	if s.Drawdown != nil {
		t.header = append(t.header, "measure")
	}
	if len(rules) > 0 {
		t.header = append(t.header, "root_rule_var", "root_rule_es")
	}
	add := func(measure, book string, value float64, horizon int, risks, rule []sim.Risk) {
		for i, r := range risks {
			row := append([]any{book, value, horizon, r.Level}, estimateCells(r)...)
			if s.Drawdown != nil {
				row = append(row, measure)
			}
			if rule != nil {
				row = append(row, rule[i].VaR, rule[i].ES)
			}
			t.add(row...)
		}
	}
	add("loss", "", s.Value, s.Horizon, s.Risk, rules[s.Horizon])
	for _, book := range s.Books {
		add("loss", bookName(book.Name), book.Value, s.Horizon, book.Risk, nil)
	}
	for _, h := range s.Horizons {
		if h.Horizon != s.Horizon {
			add("loss", "", s.Value, h.Horizon, h.Risk, h.RootRule)
		}
	}
	if s.Drawdown != nil {
		add("drawdown", "", s.Value, s.Horizon, s.Drawdown.Risk, nil)
	}
	return t
}

func estimateCells(r sim.Risk) []any {
	return []any{r.VaR, r.VaRInterval[0], r.VaRInterval[1], r.ES, r.ESInterval[0], r.ESInterval[1]}
}

// sheet has each model's own rows. Those of the whole portfolio at the longest horizon end with the difference from the first.
func (c comparison) sheet() sheet {
	own := c.Results[0].sheet().header
	t := sheet{header: slices.Concat([]string{"model"}, own,
		[]string{"var_difference", "var_difference_low", "var_difference_high", "es_difference", "es_difference_low", "es_difference_high"})}
	for m, s := range c.Results {
		for i, cells := range s.sheet().rows {
			row := make([]any, 1+len(own))
			row[0] = s.Model
			if copy(row[1:], cells); m > 0 && i < len(s.Risk) {
				row = append(row, estimateCells(c.Differences[m-1].Risk[i])...)
			}
			t.add(row...)
		}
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
	t := sheet{header: []string{"asset", "model", "level", "from", "to", "days", "failed_fits", "exceedances", "expected", "zone",
		"kupiec_p", "independence_p", "conditional_p", "es_p", "pinball", "fz0", "best", "passes", "too_few_days", "verdict"}}
	for _, r := range b.Results {
		t.add(r.Asset, r.Model, r.Level, r.From, r.To, r.Days, r.FailedFits, r.Exceedances, r.Expected, r.Zone,
			r.KupiecP, r.IndependenceP, r.ConditionalP, r.ESP, r.Pinball, r.FZ0, r.Best, r.Passes, r.TooFewDays, r.Verdict)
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
	t := sheet{header: append([]string{"name", "filter", "law", "from", "to", "observations", "converged"}, keys...)}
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
