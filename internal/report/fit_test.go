package report

import (
	"fmt"
	"reflect"
	"regexp"
	"strings"
	"testing"
	"unicode/utf8"

	"github.com/montevar/montevar/internal/fit"
	"github.com/montevar/montevar/sim"
)

// fittedModel has n factors, whose α and Anderson-Darling statistic rise with their number. The first fell back.
func fittedModel(n int) *sim.Model {
	m := &sim.Model{Version: 1, Name: "garch-t", AsOf: "2024-12-31", Copula: &sim.Copula{Kind: "t", Nu: 6}, Warnings: []string{"7 is odd"}}
	for i := range n {
		m.Factors = append(m.Factors, sim.Factor{
			Name:   fmt.Sprint("S", i),
			Filter: &sim.Filter{Kind: "garch", Params: map[string]float64{"omega": 1e-6, "alpha": float64(i) / 1e4, "beta": 0.9, "sigma": 0.01}},
			Law:    sim.Law{Kind: "t", Params: map[string]float64{"nu": 5}},
			Fit: &sim.Fit{
				From: "2021-01-04", Observations: 1000, LogLik: 3000, Converged: true, StdErrors: map[string]float64{"filter.beta": 0.025},
				Tests: map[string]sim.FitTest{fit.AndersonDarling: {Statistic: float64(i), P: 1 / float64(i+1)}},
			},
		})
		row := make([]float64, n)
		for j := range row {
			row[j] = -0.001
		}
		row[i] = 1
		m.Copula.Correlation = append(m.Copula.Correlation, row)
	}
	first := &m.Factors[0]
	first.Filter = &sim.Filter{Kind: "ewma", Params: map[string]float64{"lambda": 0.94, "sigma": 0.02}}
	first.Fit.Converged, first.Fit.FellBack, first.Fit.StdErrors = false, true, nil
	return m
}

func TestFitPage(t *testing.T) {
	for n, patterns := range map[int][]string{
		2: {
			`^Factors +1 fell back to ewma, 1 converged$`, `^Factor +mean +omega +alpha +beta +lambda +sigma +persistence$`,
			`^S0 +0 +- +- +- +0.94 +0.02 +-\nS1 +0 +1e-06 +0.0001 +0.9 +- +0.01 +0.9001\n +\(0.025\)$`,
			`^S1 +1.000 \(0.500\)$`, `^Copula +t, with nu 6$`, `^- 7 is odd$`,
		},
		500: {`^alpha +S1 +S499 +0.0001 +0.025 +0.0499$`, `^Anderson-Darling +500 +480$`, `─\nS499 +499.000`, `^Mean correlation +0.00$`, `^nu +- +- +5 +5 +5$`},
	} {
		var b strings.Builder
		if err := WriteText(&b, Fit(fittedModel(n), "")); err != nil {
			t.Fatal(err)
		}
		for _, pattern := range patterns {
			if !regexp.MustCompile("(?m)" + pattern).MatchString(b.String()) {
				t.Errorf("no match for %#q in\n%s", pattern, &b)
			}
		}
		lines := strings.Split(b.String(), "\n")
		for i, line := range lines {
			if i > 80 || utf8.RuneCountInString(line) > proseWidth {
				t.Fatalf("the page is too long or too wide:\n%s", &b)
			}
		}
	}
}

func TestFitPageOfEmpiricalTails(t *testing.T) {
	m := fittedModel(3)
	m.Factors[1].Law = sim.Law{Kind: "pareto", Sample: []float64{-1, 0, 1},
		Params: map[string]float64{"lower_tail": 0.05, "lower_alpha": 3, "lower_theta": 0.5, "upper_tail": 0}}
	m.Factors[1].Fit.Converged = false
	m.Factors[2].Law = sim.Law{Kind: "empirical", Sample: []float64{-7, 2, 9}}
	var b strings.Builder
	if err := WriteText(&b, Fit(m, "")); err != nil {
		t.Fatal(err)
	}
	if page := b.String(); !strings.Contains(page, "1 kept an empirical tail") || strings.Contains(page, "upper_alpha") ||
		!regexp.MustCompile(`(?m)^S2 .* -7 +-7 +2 +9 +9 +9$`).MatchString(page) {
		t.Error(page)
	}
}

func TestModelFileKeepsRowsOnOneLine(t *testing.T) {
	m := fittedModel(3)
	file, err := ModelFile(m)
	if err != nil {
		t.Fatal(err)
	}
	for _, want := range []string{"\n      [-0.001, 1, -0.001],\n      [-0.001, -0.001, 1]\n", "\n        \"nu\": 5\n", "\n    \"7 is odd\"\n"} {
		if !strings.Contains(string(file), want) {
			t.Errorf("no %q in\n%s", want, file)
		}
	}
	if again, err := sim.ParseModel(file); err != nil || !reflect.DeepEqual(again, m) {
		t.Errorf("%v: read %+v", err, again)
	}
}
