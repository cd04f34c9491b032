package store

import (
	"encoding/json"
	"slices"

	"github.com/montevar/montevar/internal/result"
	"github.com/montevar/montevar/sim"
)

// decoders make a result of each layout from its JSON and its attachments.
// They refuse one whose lists lack the lengths that the reports count on.
var decoders = map[string]func([]byte, attachments) (r result.Result, ok bool){
	simulationLayout: decodeSimulation,
	comparisonLayout: decodeComparison,
	backtestLayout:   decodeBacktest,
}

func decodeSimulation(data []byte, attached attachments) (result.Result, bool) {
	s := &result.Simulation{Distribution: attached.Outline.recall()}
	return s, json.Unmarshal(data, s) == nil && hasLevels(s, len(s.Risk))
}

// hasLevels tells whether each of a simulation's lists of risks has so many entries.
func hasLevels(s *result.Simulation, levels int) bool {
	if levels == 0 || len(s.Risk) != levels || len(s.Diversification) > levels || s.Drawdown != nil && len(s.Drawdown.Risk) != levels {
		return false
	}
	sameLevels := func(a, b sim.BookRisk) bool { return len(a.Risk) == len(b.Risk) }
	return !slices.ContainsFunc(s.Horizons, func(h sim.HorizonRisk) bool {
		return len(h.Risk) != levels || len(h.RootRule) != levels || len(h.Books) > 0 && !slices.EqualFunc(h.Books, s.Books, sameLevels)
	})
}

func decodeComparison(data []byte, attached attachments) (result.Result, bool) {
	c := &result.Comparison{}
	if json.Unmarshal(data, c) != nil || len(c.Results) < 2 || len(c.Differences) != len(c.Results)-1 {
		return nil, false
	}
	levels := len(c.Results[0].Risk)
	for i := range c.Results {
		if !hasLevels(&c.Results[i], levels) || i > 0 && len(c.Differences[i-1].Risk) != levels {
			return nil, false
		}
		if i < len(attached.Outlines) {
			c.Results[i].Distribution = attached.Outlines[i].recall()
		}
	}
	return c, true
}

func decodeBacktest(data []byte, attached attachments) (result.Result, bool) {
	var execution result.Execution
	b := &result.Backtest{Execution: &execution}
	if json.Unmarshal(data, b) != nil || len(b.Results) == 0 || b.Best != "" && len(b.Overall) == 0 {
		return nil, false
	}
	b.Execution = execution
	for _, t := range attached.Forecasts {
		if n := len(t.Dates); len(t.Loss) != n || len(t.VaR) != n || len(t.ES) != n {
			return nil, false
		}
		b.Forecasts = append(b.Forecasts, t.recall())
	}
	return b, true
}
