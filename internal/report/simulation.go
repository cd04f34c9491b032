package report

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/montevar/montevar/internal/cluster"
	"github.com/montevar/montevar/internal/report/text"
	"github.com/montevar/montevar/internal/stress"
	"github.com/montevar/montevar/sim"
)

type simulation struct {
	sim.Result
	Contributions []contribution `json:"contributions,omitempty"` // in place of the Result's
	Circumstances
	Execution cluster.Execution `json:"execution"`
}

type contribution struct {
	sim.Contribution
	Label string `json:"label,omitempty"`
}

// Circumstances are what a simulation's report tells beyond its result.
type Circumstances struct {
	Stress *stress.Simulated `json:"stress,omitempty"`
	stress.Controls
	// Labels name the positions, if there are contributions.
	Labels []string `json:"-"`
}

// Simulation is the report of the simulate command.
func Simulation(result *sim.Result, about Circumstances, execution cluster.Execution) Report {
	s := simulation{Result: *result, Circumstances: about, Execution: execution}
	s.Books, s.Warnings = list(s.Books), list(s.Warnings)
	for i, label := range about.Labels {
		s.Contributions = append(s.Contributions, contribution{result.Contributions[i], label})
	}
	return s
}

func (s simulation) sections() []string {
	money, title := s.money(), riskTitle(s.Horizon, s.AsOf)
	if s.Stress != nil {
		title = "Stressed " + strings.ToLower(title[:1]) + title[1:]
	}
	return slices.Concat([]string{title, s.inputs(), s.risk(money), s.books(money), s.diversification(money)},
		controlSections(s.Controls, money), s.tailSections(money), []string{s.closing(money), warningSection(s.Warnings)})
}

// money suits the largest VaR. A hedge or an atom can make that zero, so the portfolio's size gives a floor.
func (s simulation) money() text.Money {
	typical := s.GrossValue / 1000
	for _, r := range s.Risk {
		typical = max(typical, math.Abs(r.VaR))
	}
	return text.MoneyFor(typical)
}

// base is what percentages are of: the net value, unless that is under a tenth of the gross or negative.
func (s simulation) base() (value float64, heading string) {
	if s.Value < s.GrossValue/10 {
		return s.GrossValue, "of gross"
	}
	return s.Value, "of value"
}

func (s simulation) inputs() string {
	value := netAndGross(s.Value, s.GrossValue)
	model := text.Counted(s.Factors, "factor")
	if s.Model != "" {
		model = s.Model + ", " + model
	}
	if s.Factors > 1 {
		model += ", " + s.Copula + " copula"
	}
	t := text.Table{Labels: 2}
	t.Add("Value", value)
	t.Add("Model", model)
	if s.From != "" && s.To != "" {
		t.Add("Fitted on", s.From+" to "+s.To)
	}
	if s.Stress != nil {
		heading := "Stress"
		for _, line := range stressLines(*s.Stress) {
			t.Add(heading, line)
			heading = ""
		}
	}
	t.Add("Paths", fmt.Sprintf("%s, seed %d", text.Count(s.Paths), s.Seed))
	return t.String()
}

func (s simulation) risk(money text.Money) string {
	base, heading := s.base()
	share := func(loss float64) string {
		if base == 0 {
			return "-"
		}
		return text.Percent(loss / base)
	}
	t := text.Table{Header: []string{"Level", "VaR", heading, "95% interval", "ES", heading, "95% interval"}}
	for _, r := range s.Risk {
		t.Add(text.Level(r.Level),
			money.Amount(r.VaR), share(r.VaR), money.Interval(r.VaRInterval),
			money.Amount(r.ES), share(r.ES), money.Interval(r.ESInterval))
	}
	return t.String()
}

func (s simulation) books(money text.Money) string {
	if len(s.Books) == 0 {
		return ""
	}
	t := text.Table{Header: []string{"Book", "Value", "Level", "VaR", "95% interval", "ES", "95% interval"}, Labels: 1}
	values := text.MoneyFor(s.GrossValue)
	for _, book := range s.Books {
		lead := []string{cmp.Or(book.Name, "(no book)"), values.Amount(book.Value)}
		for _, r := range book.Risk {
			t.Add(slices.Concat(lead, []string{text.Level(r.Level),
				money.Amount(r.VaR), money.Interval(r.VaRInterval),
				money.Amount(r.ES), money.Interval(r.ESInterval)})...)
			lead = []string{"", ""}
		}
	}
	return t.String()
}

func (s simulation) diversification(money text.Money) string {
	if len(s.Diversification) == 0 {
		return ""
	}
	t := text.Table{Header: []string{"Level", "Books' VaR", "Benefit", "Books' ES", "Benefit"}}
	for i, b := range s.Diversification {
		whole := s.Risk[i]
		t.Add(text.Level(b.Level), money.Amount(whole.VaR+b.VaR), money.Amount(b.VaR), money.Amount(whole.ES+b.ES), money.Amount(b.ES))
	}
	return "Diversification: the sum of the books' figures, and how much less the portfolio's are\n" + t.String()
}

func (s simulation) closing(money text.Money) string {
	t := text.Table{Labels: 2}
	t.Add("Mean loss", fmt.Sprintf("%s (%s)", money.Amount(s.MeanLoss), money.Interval(s.MeanLossInterval)))
	t.Add("Worst loss", money.Amount(s.MaxLoss))
	t.Add("Digest", s.Digest)
	t.Add("Run", describeExecution(s.Execution))
	return t.String()
}
