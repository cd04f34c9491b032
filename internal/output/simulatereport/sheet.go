package simulatereport

import (
	"cmp"
	"slices"

	"github.com/montevar/montevar/internal/analysis/limits"
	"github.com/montevar/montevar/internal/output/riskparts"
	"github.com/montevar/montevar/internal/output/sheet"
	"github.com/montevar/montevar/internal/result"
	"github.com/montevar/montevar/sim"
)

// Sheet has a row for each book, horizon and level. A blank book stands for the whole portfolio.
// The drawdown and the contributions add rows below; they, limits and liquidity add columns on the right.
func Sheet(s *result.Simulation) sheet.Sheet { return sheetOf(firstColumns(s), rowsOf(s)) }

// ComparisonSheet has each model's own rows. Those of the whole portfolio at the longest
// horizon have the difference from the first model.
func ComparisonSheet(c *result.Comparison) sheet.Sheet {
	var all []row
	for m := range c.Results {
		s := &c.Results[m]
		for i, r := range rowsOf(s) {
			r["model"] = s.Model
			if m > 0 && i < len(s.Risk) {
				r.setEstimates("_difference", c.Differences[m-1].Risk[i])
			}
			all = append(all, r)
		}
	}
	return sheetOf(slices.Concat([]string{"model"}, firstColumns(&c.Results[0]), estimateColumns("_difference")), all)
}

// A row holds cells by their column's name.
type row map[string]any

// firstColumns keep the places that the first release gave them.
func firstColumns(s *result.Simulation) []string {
	columns := append([]string{"book", "value", "horizon", "level"}, estimateColumns("")...)
	if s.Drawdown != nil {
		columns = append(columns, "measure")
	}
	if len(s.Horizons) > 0 {
		columns = append(columns, "root_rule_var", "root_rule_es")
	}
	return columns
}

// laterColumns follow, each only if some row needs it.
var laterColumns = []string{"asset", "label", "var_limit", "var_limit_used", "es_limit", "es_limit_used", "liquidity_cost", "id"}

func sheetOf(columns []string, rows []row) sheet.Sheet {
	if !slices.Contains(columns, "measure") && slices.ContainsFunc(rows, func(r row) bool { return r["measure"] != "loss" }) {
		columns = append(columns, "measure")
	}
	for _, column := range laterColumns {
		if slices.ContainsFunc(rows, func(r row) bool { return r[column] != nil }) {
			columns = append(columns, column)
		}
	}
	t := sheet.Sheet{Header: columns}
	for _, r := range rows {
		cells := make([]any, len(columns))
		for i, column := range columns {
			cells[i] = r[column]
		}
		t.Add(cells...)
	}
	return t
}

func estimateColumns(suffix string) []string {
	v, e := "var"+suffix, "es"+suffix
	return []string{v, v + "_low", v + "_high", e, e + "_low", e + "_high"}
}

func (r row) setEstimates(suffix string, risk sim.Risk) {
	cells := []float64{risk.VaR, risk.VaRInterval[0], risk.VaRInterval[1], risk.ES, risk.ESInterval[0], risk.ESInterval[1]}
	for i, column := range estimateColumns(suffix) {
		r[column] = cells[i]
	}
}

// rowsOf begins with the whole portfolio at the longest horizon.
func rowsOf(s *result.Simulation) []row {
	longest := sim.HorizonRisk{Horizon: s.Horizon, Risk: s.Risk, Books: s.Books}
	var earlier []row
	for _, h := range s.Horizons {
		if h.Horizon == s.Horizon {
			longest.RootRule = h.RootRule
		} else {
			earlier = append(earlier, lossRows(s.Value, h)...)
		}
	}
	rows := append(lossRows(s.Value, longest), earlier...)
	addControls(rows, s.Controls)
	if s.Drawdown != nil {
		rows = append(rows, riskRows("drawdown", "", s.Value, s.Horizon, s.Drawdown.Risk)...)
	}
	if s.Tail == nil {
		return rows
	}
	for _, c := range s.Contributions {
		rows = append(rows, row{
			"measure": "contribution", "book": riskparts.BookName(c.Book), "asset": c.Asset, "label": cmp.Or(c.Label, c.Asset),
			"value": c.Value, "horizon": s.Horizon, "level": s.Tail.Level, "es": c.ES,
		})
		if c.ID != "" {
			rows[len(rows)-1]["id"] = c.ID
		}
	}
	return rows
}

func lossRows(value float64, h sim.HorizonRisk) []row {
	rows := riskRows("loss", "", value, h.Horizon, h.Risk)
	for i, rule := range h.RootRule {
		rows[i]["root_rule_var"], rows[i]["root_rule_es"] = rule.VaR, rule.ES
	}
	for _, book := range h.Books {
		rows = append(rows, riskRows("loss", riskparts.BookName(book.Name), book.Value, h.Horizon, book.Risk)...)
	}
	return rows
}

func riskRows(measure, book string, value float64, horizon int, risks []sim.Risk) (rows []row) {
	for _, risk := range risks {
		r := row{"measure": measure, "book": book, "value": value, "horizon": horizon, "level": risk.Level}
		r.setEstimates("", risk)
		rows = append(rows, r)
	}
	return rows
}

// addControls gives rows of losses their book's liquidity cost, and the tightest limit on each of their figures.
func addControls(rows []row, c limits.Controls) {
	byBook := map[any][]row{}
	for _, r := range rows {
		byBook[r["book"]] = append(byBook[r["book"]], r)
	}
	loosestFirst := slices.SortedFunc(slices.Values(c.Limits), func(a, b limits.Use) int { return cmp.Compare(b.Amount, a.Amount) })
	for _, u := range loosestFirst {
		for _, r := range byBook[u.Book] {
			if r["horizon"] == u.Horizon && r["level"] == u.Level {
				r[u.Measure+"_limit"], r[u.Measure+"_limit_used"] = u.Amount, u.Used
			}
		}
	}
	if c.Liquidity == nil {
		return
	}
	setCost := func(book string, cost float64) {
		for _, r := range byBook[book] {
			r["liquidity_cost"] = cost
		}
	}
	setCost("", c.Liquidity.Cost)
	for _, book := range c.Liquidity.Books {
		setCost(riskparts.BookName(book.Name), book.Cost)
	}
}
