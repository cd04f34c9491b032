package report

import (
	"encoding/csv"
	"encoding/json"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/montevar/montevar/internal/backtest/judge"
	"github.com/montevar/montevar/internal/market"
	"github.com/montevar/montevar/internal/special"
	"github.com/montevar/montevar/sim"
)

func TestOutlineOfNormalLosses(t *testing.T) {
	const paths, sigma = 200_000, 0.01
	model, err := sim.ParseModel([]byte(`{"version": 1, "factors": [{"name": "A", "filter": {"kind": "constant", "sigma": 0.01}, "law": {"kind": "normal"}}]}`))
	if err != nil {
		t.Fatal(err)
	}
	plan, err := sim.Compile(t.Context(), model, []sim.Position{{Asset: "A", Value: 1}}, sim.Options{Paths: paths, Horizon: 1, Seed: 1})
	if err != nil {
		t.Fatal(err)
	}
	tally, err := plan.Run(t.Context(), 0, paths, sim.RunOptions{})
	if err != nil {
		t.Fatal(err)
	}
	result, _ := plan.Result(tally, []float64{0.99})
	d, _ := plan.Distribution(tally)
	o := OutlineOf(d, result)
	beyond := func(loss float64) float64 { return special.NormalCDF(math.Log1p(-loss) / sigma) }
	near := func(got, want float64) { // five binomial standard errors
		if math.Abs(got-want) > 5*math.Sqrt(want/paths) {
			t.Errorf("got the probability %g, want %g", got, want)
		}
	}
	for i, share := range o.Shares {
		near(share, beyond(o.Edges[i])-beyond(o.Edges[i+1]))
	}
	for i, loss := range o.Loss {
		near(o.Beyond[i], beyond(loss))
	}
	if len(o.Shares) == 0 || slices.Min(o.Beyond) > 1e-4 {
		t.Errorf("the outline is short: %+v", o)
	}
}

func TestOnlyLossesAboveTheVaRAreMarked(t *testing.T) {
	track := judge.Track{Dates: []market.Date{5, 6, 7}, Loss: []float64{2, 3, -9}, VaR: []float64{2, 2, 2}}
	if hits := timeline(track, judge.Result{}).Series[2]; !slices.Equal(hits.X, []float64{6}) || !slices.Equal(hits.Y, []float64{3}) {
		t.Errorf("got %+v", hits)
	}
}

func TestCSVKeepsNumbersWholeAndNamesText(t *testing.T) {
	risks := []sim.Risk{{Level: 0.99, VaR: -1.0 / 3}}
	result := &sim.Result{Risk: risks, Books: []sim.BookRisk{{Name: " =A1,\"\u009b\u202e", Risk: risks}}}
	var file strings.Builder
	if err := WriteCSV(&file, Simulation(result, Circumstances{}, execution)); err != nil {
		t.Fatal(err)
	}
	rows, err := csv.NewReader(strings.NewReader(file.String())).ReadAll()
	if err != nil || len(rows) != 3 || rows[1][4] != "-0.3333333333333333" || rows[2][0] != `' =A1,"\u009b\u202e` {
		t.Errorf("got %q, %v", rows, err)
	}

	file.Reset()
	var again sim.Result
	if err := WriteJSON(&file, Simulation(result, Circumstances{}, execution)); err != nil || strings.ContainsAny(file.String(), "\u009b\u202e") ||
		json.Unmarshal([]byte(file.String()), &again) != nil || again.Books[0].Name != result.Books[0].Name {
		t.Errorf("got %s, %v", file.String(), err)
	}

	file.Reset()
	risks[0].ES = math.NaN()
	if err := WriteCSV(&file, Simulation(result, Circumstances{}, execution)); err == nil || file.Len() > 0 {
		t.Errorf("a NaN gave %q", file.String())
	}
}
