package riskparts

import (
	"cmp"
	"fmt"
	"strings"

	"github.com/montevar/montevar/internal/analysis/limits"
	"github.com/montevar/montevar/internal/data/civil"
	"github.com/montevar/montevar/internal/format"
	"github.com/montevar/montevar/internal/output/document"
	"github.com/montevar/montevar/internal/output/page"
	"github.com/montevar/montevar/internal/output/text"
)

// Controls shows the use of limits and the cost of liquidity. It adds any breach to the page's headline.
func Controls(c limits.Controls, calendar civil.Calendar, money format.Money) document.Part {
	return document.Group{
		document.Headline(func(h *page.Headline) { addBreaches(h, c, calendar) }),
		liquidityTable(c.Liquidity, money),
		document.Section{Title: "Limits", Parts: document.Group{
			document.Charts(func() []page.Block { return []page.Block{limitBars(c, calendar)} }),
			limitTable(c, calendar, money),
		}},
		liquiditySection(c.Liquidity, money),
	}
}

// Breaches says in one line which limits are exceeded, or nothing if none is.
func Breaches(c limits.Controls, calendar civil.Calendar) string {
	var each []string
	for _, u := range c.Breaches() {
		each = append(each, fmt.Sprintf("%s is at %s of its limit on %s", cmp.Or(u.Book, "the portfolio"), used(u), measure(u.Limit, calendar)))
	}
	return strings.Join(each, "; ")
}

func addBreaches(h *page.Headline, c limits.Controls, calendar civil.Calendar) {
	const mostSpeltOut = 3
	if len(c.Limits) == 0 {
		return
	}
	breaches := len(c.Breaches())
	figure := page.Figure{Label: "Limits breached", Value: fmt.Sprintf("%d of %d", breaches, len(c.Limits)), Bad: breaches > 0}
	if len(c.Unchecked) > 0 {
		figure.Note = format.Count(len(c.Unchecked)) + " more not checked"
	}
	h.Figures = append(h.Figures, figure)
	switch {
	case breaches > mostSpeltOut:
		h.Alert = format.Count(breaches) + " limits are breached: see the table of limits below."
	case breaches > 0:
		h.Alert = "Limit breached: " + Breaches(c, calendar) + "."
	}
}

func limitBars(c limits.Controls, calendar civil.Calendar) page.Bars {
	bars := page.Bars{Title: "Use of each limit", Caption: "The dashed line is the limit.", Rule: 1, Wide: true}
	for _, u := range c.Limits {
		bar := page.Bar{Value: u.Used, Text: used(u)}
		if u.Breached {
			bar.Colour = page.Red
		}
		bars.Rows = append(bars.Rows, page.Row{Label: cmp.Or(u.Book, "Portfolio"), Note: measure(u.Limit, calendar), Bars: []page.Bar{bar}})
	}
	return LargestBars(bars)
}

func limitTable(c limits.Controls, calendar civil.Calendar, money format.Money) document.Table {
	t := text.Table{Header: []string{"Limit on", "Measure", "Status", "Loss", "Limit", "Used"}, Labels: 3}
	for _, u := range c.Limits {
		status, what := "ok", measure(u.Limit, calendar)
		if u.Breached {
			status = "BREACHED"
		}
		if u.Under != "" {
			what += " (" + u.Under + ")"
		}
		t.Add(cmp.Or(u.Book, "Portfolio"), what, status, money.Amount(u.Loss), money.Amount(u.Amount), used(u))
	}
	for _, u := range c.Unchecked {
		t.Add(cmp.Or(u.Book, "Portfolio"), measure(u.Limit, calendar), "not checked: "+u.Reason, "-", money.Amount(u.Amount), "-")
	}
	return document.Table{Table: t}
}

func used(u limits.Use) string { return fmt.Sprintf("%.1f%%", 100*u.Used) }

// measure names what a limit is on: "VaR 99%, 10 days".
func measure(l limits.Limit, calendar civil.Calendar) string {
	if l.InDays {
		calendar = civil.Calendar{}
	}
	words := map[string]string{limits.VaR: "VaR", limits.ES: "ES", limits.Stress: "Stress"}[l.Measure]
	if l.Level > 0 {
		words += " " + format.Level(l.Level)
	}
	if l.Horizon > 0 {
		words += ", " + format.Counted(l.Horizon, calendar.Unit())
	}
	return words
}

func liquidityTitle(c *limits.LiquidityCost) string {
	title := "Liquidity cost, on top of the losses: half the spread and " + format.Number(c.SpreadSDs) + " sd"
	if c.WithoutSpread > 0 {
		title += " (no spread is given for " + format.Counted(c.WithoutSpread, "position") + ")"
	}
	return title
}

func liquidityTable(c *limits.LiquidityCost, money format.Money) document.Table {
	if c == nil {
		return document.Table{}
	}
	t := text.Table{Labels: 1}
	for _, book := range c.Books {
		t.Add(BookName(book.Name), money.Amount(book.Cost))
	}
	t.Add("Portfolio", money.Amount(c.Cost))
	return document.Table{Table: t, Title: liquidityTitle(c), Only: document.OnTerminal}
}

func liquiditySection(c *limits.LiquidityCost, money format.Money) document.Section {
	if c == nil {
		return document.Section{}
	}
	bars := func() []page.Block {
		var rows []page.Row
		add := func(name string, cost float64) {
			rows = append(rows, page.Row{Label: name, Bars: []page.Bar{{Value: cost, Text: money.Amount(cost), Colour: page.Grey}}})
		}
		for _, book := range c.Books {
			add(BookName(book.Name), book.Cost)
		}
		if rows == nil {
			add("Portfolio", c.Cost)
		}
		return []page.Block{PartsOfLoss("", liquidityTitle(c)+".", rows, money)}
	}
	return document.Section{
		Title: "Liquidity", Intro: "Closing every position would cost a further " + money.Amount(c.Cost) + " in spreads.",
		Parts: document.Group{document.Charts(bars)},
	}
}
