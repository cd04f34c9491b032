package report

import (
	"fmt"
	"regexp"
	"strings"
	"testing"

	"github.com/montevar/montevar/internal/backtest/judge"
)

func evaluationPage(t *testing.T, judged judge.Report, patterns ...string) string {
	t.Helper()
	var page strings.Builder
	if err := WriteText(&page, Evaluation(judged, nil, 1, nil, 0)); err != nil {
		t.Fatal(err)
	}
	for _, pattern := range patterns {
		if !regexp.MustCompile("(?m)" + pattern).MatchString(page.String()) {
			t.Errorf("no %#q in\n%s", pattern, &page)
		}
	}
	return page.String()
}

func TestBacktestOfTwoModels(t *testing.T) {
	evaluationPage(t, judge.Report{
		Results: []judge.Result{
			{Asset: "A\x1b", Model: "thin", Level: 0.99, Days: 1268, Exceedances: 31, Expected: 12.68, Zone: "red", IndependenceP: 0.004, Verdict: "too many; they cluster"},
			{
				Asset: "A\x1b", Model: "fat", Level: 0.99, Passes: true, Verdict: "passes",
				ESP: new(0.25),
			},
		},
		Overall: []judge.Standing{{Model: "fat", Rankings: 1, InSet: 1}, {Model: "thin", Rankings: 1, InSet: 1}}, Best: "fat",
	},
		`^Backtest of 2 models on A\\x1b,`,
		`^Verdict +thin fails\n +fat passes\nBest model +fat, by pinball loss, but not clearly better than thin$`,
		`^thin +99% +too many\n +they cluster\nfat +99% +passes$`,
		`^thin +99% +1,268 +31 +13 +red +<0.001 +0.004 +-\nfat .* 0.250$`)
}

func TestBacktestOfManySeriesFitsAScreen(t *testing.T) {
	var judged judge.Report
	for i := range 500 {
		r := judge.Result{Asset: fmt.Sprint("S", i), Model: "m", Level: 0.99, Exceedances: 3, Expected: 2.5, Zone: "green", Passes: true}
		if i%10 == 0 {
			r.Passes, r.Verdict, r.Zone, r.ConditionalLR = false, "too many", "red", float64(i)
		}
		judged.Results = append(judged.Results, r)
	}
	page := evaluationPage(t, judged, `^Verdict +m fails in 50 of 500 cases$`, `─\nS490 +99% +too many\nS480 `, `^and 35 more`,
		`^m +99% +500 +450 +1,500 +1,250 +450 +0 +50$`)
	if lines := strings.Count(page, "\n"); lines > 30 {
		t.Errorf("the page has %d lines", lines)
	}
}

func TestBacktestOfAShortRecord(t *testing.T) {
	short := judge.Result{Model: "m", Level: 0.99, Days: 1, Zone: "yellow", Passes: true, TooFewDays: true}
	if page := evaluationPage(t, judge.Report{Results: []judge.Result{short, short}}, `^Verdict +m has too few days to tell$`); strings.Contains(page, "yellow") {
		t.Errorf("no exceedance is shown as yellow:\n%s", page)
	}
	evaluationPage(t, judge.Report{Results: []judge.Result{short, {Model: "m", Passes: true}}}, `m passes in 1 of 2 cases, with too few days to tell in 1$`)
	evaluationPage(t, judge.Report{Results: []judge.Result{short, {Model: "m"}}}, `m fails in 1 of 2 cases, with too few days to tell in 1$`)
}

func TestBacktestWarnsOfWhatWasLeftOut(t *testing.T) {
	evaluationPage(t, judge.Report{
		Results:  []judge.Result{{Asset: "A", Model: "m", Level: 0.99, Days: 9, DaysWithoutES: 2}},
		Rankings: []judge.Ranking{{Asset: "A", Level: 0.99, SkipReason: "the losses differ"}},
	}, `A under m at 0.99: ES is not positive on 2 of 9 days`, `A at 0.99: not ranked: the losses differ`)
}
