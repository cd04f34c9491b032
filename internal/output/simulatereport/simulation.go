// Package simulatereport makes the report and the CSV of simulate, for one model or a comparison of several.
package simulatereport

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/montevar/montevar/internal/data/civil"
	"github.com/montevar/montevar/internal/format"
	"github.com/montevar/montevar/internal/output/document"
	"github.com/montevar/montevar/internal/output/page"
	"github.com/montevar/montevar/internal/output/riskparts"
	"github.com/montevar/montevar/internal/output/seriesparts"
	"github.com/montevar/montevar/internal/output/text"
	"github.com/montevar/montevar/internal/result"
	"github.com/montevar/montevar/sim"
)

// Document is the report of one model.
func Document(r *result.Simulation) document.Document {
	s := newSimulation(r)
	return document.Document{
		Title: s.title(),
		Parts: document.Group{
			document.Headline(s.headline),
			s.inputs(),
			s.lossSection(),
			s.horizonSection(),
			s.drawdownSection(),
			convergenceSection(s.Precision, s),
			document.At(document.Detail, s.contributionSection()),
			s.bookSection(),
			riskparts.Sensitivities(s.Sensitivities),
			s.dependenceSection(),
			riskparts.Controls(s.Controls, s.calendar, s.money),
			document.At(document.Closing, s.closing()),
		},
		Warnings: s.Warnings,
	}
}

type simulation struct {
	*result.Simulation
	value    riskparts.Value
	money    format.Money // for losses
	top      sim.Risk     // at the highest level
	calendar civil.Calendar
}

func newSimulation(r *result.Simulation) simulation {
	value, largest := riskparts.Value{Net: r.Value, Gross: r.GrossValue}, 0.0
	for _, at := range r.Risk {
		largest = max(largest, math.Abs(at.VaR))
	}
	return simulation{r, value, value.Money(largest), highestOf(r.Risk), civil.Calendar(r.Calendar)}
}

// step names one step of the horizon, as "day".
func (s simulation) step() string { return s.calendar.Unit() }

// stepsHeading heads a column or an axis of horizons, as "Days".
func (s simulation) stepsHeading() string { return strings.ToUpper(s.step()[:1]) + s.step()[1:] + "s" }

func highestOf(risks []sim.Risk) sim.Risk {
	return slices.MaxFunc(risks, func(a, b sim.Risk) int { return cmp.Compare(a.Level, b.Level) })
}

func (s simulation) title() string {
	title := riskparts.Title(s.calendar, s.Horizon, s.AsOf)
	if s.Stress != nil {
		return "Stressed " + lowerFirst(title)
	}
	return title
}

func lowerFirst(s string) string { return strings.ToLower(s[:1]) + s[1:] }

func (s simulation) headline(h *page.Headline) {
	h.Subtitle = format.Counted(s.Paths, "simulated path") + " of " + format.Counted(s.Factors, "factor")
	if s.Model != "" {
		h.Subtitle += " under " + s.Model
	}
	h.Answer = s.underStress(riskparts.Sentence("The portfolio", s.top.Level, s.calendar, s.Horizon, s.top.VaR, s.top.ES, s.money.Amount))
	h.Figures = []page.Figure{
		s.value.LossFigure(riskparts.VaRName(s.top.Level), s.top.VaR, s.money),
		s.value.LossFigure(riskparts.ESName(s.top.Level), s.top.ES, s.money),
		s.value.Figure(),
		s.pathFigure(),
	}
}

// pathFigure is the worst path. Under importance sampling that says little, so the gain takes its place.
func (s simulation) pathFigure() page.Figure {
	if aim := s.Importance; aim != nil {
		return page.Figure{Label: "Gain of importance sampling", Value: "×" + threeDigits(aim.Gain), Note: "in paths, at " + format.Level(aim.Level)}
	}
	return s.value.LossFigure("Worst path", s.MaxLoss, s.money)
}

func threeDigits(x float64) string {
	x, _ = strconv.ParseFloat(format.Significant(x, 3), 64)
	return format.Number(x)
}

func (s simulation) inputs() (f document.Facts) {
	model := format.Counted(s.Factors, "factor")
	if s.Model != "" {
		model = s.Model + ", " + model
	}
	if s.Copula != "" {
		model += ", " + s.Copula + " copula"
	}
	f.Add("Value", s.value.String())
	f.Add("Model", model)
	f.Add("Common factors", seriesparts.GroupLines(s.CommonFactors)...)
	if window := s.window(); window != "" {
		f.Add("Fitted on", window)
	}
	s.addSharedInputs(&f, s.Precision)
	if aim := s.Importance; aim != nil {
		f.Add("Importance", fmt.Sprintf("aimed at %s, where a path is worth %s plain ones", format.Level(aim.Level), threeDigits(aim.Gain)))
	}
	return f
}

// window is empty if the model does not say what it was fitted on.
func (s simulation) window() string {
	if s.From == "" || s.To == "" {
		return ""
	}
	return s.From + " to " + s.To
}

// addSharedInputs adds those that the models of a comparison have in common.
func (s simulation) addSharedInputs(f *document.Facts, precision *result.Precision) {
	if c := s.calendar; c.Name != "" {
		f.Add("Calendar", c.Name+", "+format.Counted(c.StepsInYear(), c.Unit())+" a year")
	}
	s.addDrift(f)
	if s.Stress != nil {
		f.Add("Stress", stressLines(s.Stress, s.step())...)
	}
	f.Add("Paths", fmt.Sprintf("%s, seed %d", format.Count(s.Paths), s.Seed))
	if precision != nil {
		f.Add("Precision", describePrecision(precision))
	}
}

const riskCaption = riskparts.Definitions + " The intervals cover the error of simulation, not the uncertainty of the model."

func (s simulation) lossSection() document.Section {
	charts := func() []page.Block {
		tail := tailChart("The tail", s.tailCaption(), tailSeries(s.Distribution, s.Risk, "", "VaR at each level", page.Blue, page.Orange)...)
		tail.Marks = []page.Mark{{Label: "VaR", At: s.top.VaR}, {Label: "ES", At: s.top.ES, Colour: page.Red}}
		return []page.Block{histogram(s.Distribution, s.top, s.money), tail}
	}
	return document.Section{Title: "The distribution of losses", Parts: document.Group{
		document.Charts(charts), document.Table{Table: s.riskTable(s.Risk), Caption: riskCaption},
	}}
}

func (s simulation) riskTable(risks []sim.Risk) text.Table {
	base, heading := s.value.Base()
	share := func(loss float64) string {
		if !riskparts.HasShare(loss, base) {
			return "-"
		}
		return format.Percent(loss / base)
	}
	t := text.Table{Header: []string{"Level", "VaR", heading, "95% interval", "ES", heading, "95% interval"}}
	for _, r := range risks {
		t.Add(format.Level(r.Level),
			s.money.Amount(r.VaR), share(r.VaR), s.money.Interval(r.VaRInterval),
			s.money.Amount(r.ES), share(r.ES), s.money.Interval(r.ESInterval))
	}
	return t
}

func (s simulation) closing() (f document.Facts) {
	f.Add("Mean loss", fmt.Sprintf("%s (%s)", s.money.Amount(s.MeanLoss), s.money.Interval(s.MeanLossInterval)))
	f.Add("Worst loss", s.money.Amount(s.MaxLoss))
	if d := s.Drawdown; d != nil {
		f.Add("Drawdown", fmt.Sprintf("%s on average, %s at worst", s.money.Amount(d.MeanLoss), s.money.Amount(d.MaxLoss)))
	}
	f.Add("Digest", s.Digest)
	f.Add("Run", riskparts.Execution(s.Execution))
	return f
}
