package simulatereport

import (
	"fmt"
	"strings"

	"github.com/montevar/montevar/internal/analysis/overlay"
	"github.com/montevar/montevar/internal/format"
)

// stressLines say how a simulation was stressed, one way to a line.
func stressLines(s *overlay.Stress, step string) (lines []string) {
	add := func(layout string, args ...any) { lines = append(lines, fmt.Sprintf(layout, args...)) }
	if c := s.Calibration; c != nil {
		crisis := c.From + " to " + c.To
		if !strings.HasPrefix(c.Name, c.From) {
			crisis = c.Name + ", " + crisis
		}
		if c.Estimated != nil {
			crisis += "; " + format.Counted(len(c.Estimated), "factor") + " estimated"
		}
		add("calibrated on %s", crisis)
	}
	if s.KeepWorst > 0 {
		add("each tail keeps the worst %s of all history", format.Counted(s.KeepWorst, step))
	}
	for _, v := range s.VolScales {
		if v.Pattern == "*" {
			add("volatilities times %s", format.Number(v.Times))
		} else {
			add("volatility of %s times %s", v.Pattern, format.Number(v.Times))
		}
	}
	if s.Push > 0 {
		add("correlations pushed %s of the way to 1", format.Level(s.Push))
	}
	for _, c := range s.Correlations {
		used, asked := fmt.Sprintf("%.3g", c.Used), fmt.Sprintf("%.3g", c.Asked)
		if used != asked {
			used += ", the nearest to " + asked
		}
		add("correlation of %s and %s set to %s", c.Pair[0], c.Pair[1], used)
	}
	if s.Shock != nil && s.Shock.Others == "follow" {
		add("on the first %s %s, and the other factors follow", step, s.Shock.Name)
	} else if s.Shock != nil {
		add("on the first %s %s, and nothing else", step, s.Shock.Name)
	}
	if s.Shock.Uncovered() {
		add("history does not cover that scenario")
	}
	if s.Shock != nil && s.Shock.ContractsAged != nil {
		add("contracts age over the whole horizon, the day of the shock included")
	}
	return lines
}

// underStress begins a sentence with the stresses, if there are any.
func (s simulation) underStress(sentence string) string {
	if s.Stress == nil {
		return sentence
	}
	return "Under stress (" + strings.Join(stressLines(s.Stress, s.step()), "; ") + "), " + lowerFirst(sentence)
}
