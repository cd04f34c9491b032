package report

import (
	"fmt"
	"math"
	"slices"

	"github.com/montevar/montevar/internal/report/page"
	"github.com/montevar/montevar/internal/report/text"
	"github.com/montevar/montevar/internal/study"
	"github.com/montevar/montevar/sim"
)

// Precision is how a run closed in on its target, which is a share of each VaR and ES.
type Precision struct {
	Target float64 `json:"target"`
	Met    bool    `json:"met"`
	Steps  []Step  `json:"steps"`
}

// PrecisionOf gives that of the whole study and of each model, or nils if it had no target.
func PrecisionOf(p *study.Plan, t *study.Tally) (all *Precision, each []*Precision) {
	each = make([]*Precision, len(p.Plans))
	if p.Precision == 0 {
		return nil, each
	}
	all = &Precision{Target: p.Precision, Met: p.Met(t)}
	for i := range each {
		each[i] = new(*all)
	}
	for _, step := range t.Steps {
		all.Steps = append(all.Steps, Step{Paths: step.Paths, Reached: reached(slices.Concat(step.Risk...))})
		for i, risks := range step.Risk {
			each[i].Steps = append(each[i].Steps, Step{step.Paths, reached(risks), risks})
		}
	}
	return all, each
}

func reached(risks []sim.Risk) *float64 {
	widest := 0.0
	widen := func(x float64, interval [2]float64) {
		if reach := max(x-interval[0], interval[1]-x); reach > 0 {
			widest = max(widest, reach/math.Abs(x))
		}
	}
	for _, r := range risks {
		widen(r.VaR, r.VaRInterval)
		widen(r.ES, r.ESInterval)
	}
	if math.IsInf(widest, 0) {
		return nil
	}
	return &widest
}

// A Step is one look at the tally.
type Step struct {
	Paths int64 `json:"paths"`
	// Reached is the farthest that an interval's end lies from its figure, as a share of that.
	// It is nil if a figure is zero and its interval is not.
	Reached *float64   `json:"reached"`
	Risk    []sim.Risk `json:"risk,omitempty"` // of one model
}

func (p *Precision) String() string {
	outcome := "met"
	if !p.Met {
		outcome = "NOT met"
	}
	words := fmt.Sprintf("the target of ±%s is %s", text.Level(p.Target), outcome)
	if n := len(p.Steps); n > 0 && p.Steps[n-1].Reached != nil {
		return fmt.Sprintf("±%s%%; %s", rounded(100**p.Steps[n-1].Reached), words)
	}
	return words
}

func convergenceSection(all *Precision, models ...simulation) page.Section {
	if all == nil {
		return page.Section{}
	}
	paths := page.Axis{Label: "Paths (log scale)", Log: true}
	widths := page.Chart{
		Title: "The widest interval", Caption: "Four times the paths halve an interval. Each dot is a look at the tally.",
		X: paths, Y: page.Axis{Label: "Either side of its figure (log scale)", Unit: page.Percent, Log: true},
		Marks: []page.Mark{{Label: "Target", At: all.Target, Horizontal: true}},
	}
	estimates := page.Chart{Title: "The estimate as paths are added", Caption: "The band is the 95% interval.", X: paths}
	for i, s := range models {
		if s.Precision == nil {
			continue
		}
		width := page.Series{Colour: page.Nth(i)}
		if len(models) > 1 {
			width.Name = s.Model
		}
		estimate, band := width, page.Series{Shape: page.Band, Colour: width.Colour}
		for _, step := range s.Precision.Steps {
			if step.Reached == nil || len(step.Risk) == 0 {
				continue
			}
			top := highestOf(step.Risk)
			width.X, width.Y = append(width.X, float64(step.Paths)), append(width.Y, *step.Reached)
			estimate.Y, estimates.Y.Label = append(estimate.Y, top.ES), riskNames(top.Level)[1]
			band.Low, band.Y = append(band.Low, top.ESInterval[0]), append(band.Y, top.ESInterval[1])
		}
		estimate.X, band.X = width.X, width.X
		widths.Series = append(widths.Series, width, dotsOf(width))
		estimates.Series = append(estimates.Series, band, estimate, dotsOf(estimate))
	}
	return page.Section{
		Title: "Convergence", Text: "Precision after " + text.Counted(models[0].Paths, "path") + ": " + all.String() + ".",
		Blocks: []page.Block{estimates, widths},
	}
}

func dotsOf(line page.Series) page.Series {
	line.Name, line.Shape = "", page.Points
	return line
}
