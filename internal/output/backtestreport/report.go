// Package backtestreport makes the report and the CSV of backtest. A case is one series or book, model and level.
package backtestreport

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/montevar/montevar/internal/analysis/backtest/judge"
	"github.com/montevar/montevar/internal/format"
	"github.com/montevar/montevar/internal/output/document"
	"github.com/montevar/montevar/internal/output/page"
	"github.com/montevar/montevar/internal/output/riskparts"
	"github.com/montevar/montevar/internal/output/sheet"
	"github.com/montevar/montevar/internal/result"
)

// Document is the report of backtest.
func Document(r *result.Backtest) document.Document {
	b := newBacktest(r)
	return document.Document{
		Title: b.title() + ", " + b.span(),
		Parts: document.Group{
			document.Headline(b.headline),
			document.At(document.Lead, b.summary()),
			b.timelineSection(),
			b.rankingSection(),
			document.Section{Title: "The tests", Parts: document.Group{document.At(document.Lead, b.verdicts()), b.testTables()}},
			b.method(),
			document.Facts{List: []page.Fact{{Name: "Seed", Value: fmt.Sprint(b.Seed)}}, Only: document.OnPage},
		},
		Warnings: b.Warnings,
	}
}

// Sheet has a row for each case. It ends with a book column if any case is a book's.
func Sheet(b *result.Backtest) sheet.Sheet {
	t := sheet.Sheet{Header: []string{"asset", "model", "level", "from", "to", "days", "failed_fits", "exceedances", "expected", "zone",
		"kupiec_p", "independence_p", "conditional_p", "es_p", "pinball", "fz0", "best", "passes", "too_few_days", "verdict"}}
	if hasBooks(b.Results) {
		t.Header = append(t.Header, "book")
	}
	for _, r := range b.Results {
		cells := []any{r.Asset, r.Model, r.Level, r.From, r.To, r.Days, r.FailedFits, r.Exceedances, r.Expected, r.Zone,
			r.KupiecP, r.IndependenceP, r.ConditionalP, r.ESP, r.Pinball, r.FZ0, r.Best, r.Passes, r.TooFewDays, r.Verdict, r.Book}
		t.Add(cells[:len(t.Header)]...)
	}
	return t
}

func hasBooks(results []judge.Result) bool {
	return slices.ContainsFunc(results, func(r judge.Result) bool { return r.Book != "" })
}

type backtest struct {
	*result.Backtest
	series, models []string // in order of appearance
	topLevel       float64
	byBook         bool // the series are one portfolio and its books
}

func newBacktest(b *result.Backtest) backtest {
	return backtest{
		Backtest: b,
		series:   distinct(b.Results, subject),
		models:   distinct(b.Results, func(r judge.Result) string { return r.Model }),
		byBook:   hasBooks(b.Results) && !slices.ContainsFunc(b.Results, func(r judge.Result) bool { return r.Asset != b.Results[0].Asset }),
		topLevel: slices.Max(levelsOf(b.Results)),
	}
}

// subject names a result's series or book.
func subject(r judge.Result) string { return judge.Subject(r.Asset, r.Book) }

// label is the subject in a table, where the title has named the portfolio of a book.
func (b backtest) label(r judge.Result) string {
	if b.byBook {
		return cmp.Or(r.Book, "Portfolio")
	}
	return subject(r)
}

// wording chooses between the words for series and those for a portfolio's books.
func (b backtest) wording(ofSeries, ofBooks string) string {
	if b.byBook {
		return ofBooks
	}
	return ofSeries
}

// distinct gives the results' keys in order of appearance.
func distinct[K comparable](results []judge.Result, key func(judge.Result) K) (keys []K) {
	seen := map[K]bool{}
	for _, r := range results {
		if k := key(r); !seen[k] {
			keys, seen[k] = append(keys, k), true
		}
	}
	return keys
}

func levelsOf(results []judge.Result) []float64 {
	return distinct(results, func(r judge.Result) float64 { return r.Level })
}

func (b backtest) resultsOf(model string) []judge.Result {
	return slices.DeleteFunc(slices.Clone(b.Results), func(r judge.Result) bool { return r.Model != model })
}

func failures(results []judge.Result) []judge.Result {
	return slices.DeleteFunc(slices.Clone(results), func(r judge.Result) bool { return r.Passes })
}

// exceedances sums a model's record at one level over the series.
func (b backtest) exceedances(model string, level float64) (seen int, expected float64) {
	for _, r := range b.Results {
		if r.Model == model && r.Level == level {
			seen, expected = seen+r.Exceedances, expected+r.Expected
		}
	}
	return seen, expected
}

func (b backtest) title() string {
	models, series := format.Counted(len(b.models), "model"), format.Count(len(b.series))+" series"
	if len(b.models) == 1 {
		models = b.models[0]
	}
	switch asset := b.Results[0].Asset; {
	case len(b.series) == 1:
		series = b.series[0]
	case b.byBook && slices.Contains(b.series, asset):
		series = asset + " and its " + format.Counted(len(b.series)-1, "book")
	case b.byBook:
		series = format.Counted(len(b.series), "book") + " of " + asset
	}
	return "Backtest of " + models + " on " + series
}

func (b backtest) span() string {
	from, to := b.Results[0].From, b.Results[0].To
	for _, r := range b.Results {
		from, to = min(from, r.From), max(to, r.To)
	}
	return fmt.Sprintf("%s to %s", from, to)
}

func (b backtest) method() (f document.Facts) {
	if b.Method == nil {
		return f
	}
	unit := b.Calendar.Unit()
	refit, ahead := "each time", format.Counted(1, unit)+" ahead"
	if b.Refit > 1 {
		refit = "every " + format.Counted(b.Refit, unit)
	}
	if b.Horizon > 1 {
		ahead = "periods of " + format.Counted(b.Horizon, unit) + " that do not overlap"
	}
	f.Add("Forecasts", fmt.Sprintf("%s, from the last %s, refitted %s", ahead, format.Counted(b.Window, "return"), refit))
	f.Add("Calendar", b.Calendar.Name)
	switch {
	case b.Paths > 0:
		f.Add("Approach", fmt.Sprintf("%s, %s a forecast, seed %d", b.Approach, format.Counted(b.Paths, "path"), b.Seed))
	case b.Approach != "":
		f.Add("Approach", b.Approach)
	case b.Short:
		f.Add("Position", "short")
	}
	tested, untested := b.scope()
	f.Add("Tested", tested)
	f.Add("Not tested", untested)
	if e, ok := b.Execution.(result.Execution); ok {
		f.Add("Run", riskparts.Execution(e))
	}
	return f
}

// periodName names what the forecasts are for.
func (b backtest) periodName() string {
	switch {
	case b.Method == nil:
		return "Days"
	case b.Horizon > 1:
		return "Periods"
	}
	unit := b.Calendar.Unit()
	return strings.ToUpper(unit[:1]) + unit[1:] + "s"
}

// due writes an expected count, with a decimal while it is small.
func due(expected float64) string {
	if expected < 10 {
		return fmt.Sprintf("%.2g", expected)
	}
	return format.Count(int(math.RoundToEven(expected)))
}
