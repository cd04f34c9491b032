// Package riskparts holds what the reports of simulate, var, backtest and stress share:
// the wording of VaR and ES, bars of losses, and limits.
package riskparts

import (
	"cmp"
	"fmt"
	"math"

	"github.com/montevar/montevar/internal/data/civil"
	"github.com/montevar/montevar/internal/format"
	"github.com/montevar/montevar/internal/output/page"
	"github.com/montevar/montevar/internal/result"
)

const (
	// LossLabel names an axis of losses.
	LossLabel = "Loss (a gain is negative)"
	// Definitions is the caption of a table of VaR and ES.
	Definitions = "VaR is the loss that is not exceeded at the level's probability, and ES is the mean loss beyond it."
	// MostRows is the number of results up to which each gets a row that is in view.
	MostRows = 60
)

// Title heads a report of VaR and ES.
func Title(c civil.Calendar, horizon int, asOf string) string {
	title := "Value at risk and expected shortfall over " + format.Counted(horizon, c.Unit())
	if asOf != "" {
		title += ", as of " + asOf
	}
	return title
}

// VaRName is "VaR 99%".
func VaRName(level float64) string { return "VaR " + format.Level(level) }

// ESName is "ES 99%".
func ESName(level float64) string { return "ES " + format.Level(level) }

// BookName names a book, or the positions that have none.
func BookName(name string) string { return cmp.Or(name, "(no book)") }

// Sentence says what a VaR and its ES mean.
func Sentence(subject string, level float64, c civil.Calendar, horizon int, valueAtRisk, shortfall float64, amount func(float64) string) string {
	sentence := fmt.Sprintf("%s is expected to lose more than %s in %s. When it does, the loss averages %s.",
		subject, amount(valueAtRisk), OneIn(level, c, horizon), amount(shortfall))
	if valueAtRisk < 0 {
		sentence += " A negative loss is a gain."
	}
	return sentence
}

// OneIn puts a confidence level as odds: "one day in 100", or "one 10-day period in 40".
func OneIn(level float64, c civil.Calendar, horizon int) string {
	period := "one " + c.Unit()
	if horizon > 1 {
		period = "one " + format.Count(horizon) + "-" + c.Unit() + " period"
	}
	odds := 1 / (1 - level)
	if math.Abs(odds-math.Round(odds)) > 1e-6*odds {
		return period + " in " + format.Number(math.Round(odds*100)/100)
	}
	return period + " in " + format.Number(math.Round(odds))
}

// HasShare tells whether a loss means anything as a share of a value. It does not
// if the value is next to nothing, like that of an option far out of the money.
func HasShare(loss, value float64) bool {
	const negligible, largestShare = 1e-12, 1e4
	return math.Abs(value) > negligible && math.Abs(loss) < largestShare*math.Abs(value)
}

// Value is what a portfolio is worth.
type Value struct{ Net, Gross float64 }

func (v Value) String() string {
	net, gross := format.Number(v.Net), format.Number(v.Gross)
	if net == gross {
		return net
	}
	return net + " net, " + gross + " gross"
}

// Figure is the value as a headline figure.
func (v Value) Figure() page.Figure {
	money := format.MoneyFor(v.Gross)
	net, gross := money.Amount(v.Net), money.Amount(v.Gross)
	if net == gross {
		return page.Figure{Label: "Value", Value: net}
	}
	return page.Figure{Label: "Net value", Value: net, Note: gross + " gross"}
}

// Money suits the largest loss of a report. A hedge can make that zero, so the portfolio's size gives a floor.
func (v Value) Money(largestLoss float64) format.Money {
	return format.MoneyFor(max(v.Gross/1000, largestLoss))
}

// Base is what percentages are of: the net value, unless that is under a tenth of the gross or negative.
func (v Value) Base() (value float64, heading string) {
	if v.Net < v.Gross/10 {
		return v.Gross, "of gross"
	}
	return v.Net, "of value"
}

// LossFigure is a loss as a headline figure, with its share of the value.
func (v Value) LossFigure(label string, loss float64, money format.Money) page.Figure {
	figure := page.Figure{Label: label, Value: money.Amount(loss)}
	if base, heading := v.Base(); HasShare(loss, base) {
		figure.Note = format.Percent(loss/base) + " " + heading
	}
	return figure
}

// Execution says in one line how a run went.
func Execution(e result.Execution) string {
	tasks := format.Counted(e.Tasks, "task")
	if e.Retries > 0 {
		tasks += fmt.Sprintf(" (%s redone)", format.Count(e.Retries))
	}
	return fmt.Sprintf("%s: %.2f s, %s on %s, %s kernel, engine %s",
		e.Run, e.Seconds, tasks, format.Counted(e.Workers, "worker"), e.Kernel, e.Engine)
}
