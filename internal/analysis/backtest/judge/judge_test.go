package judge

import (
	"context"
	"encoding/json"
	"errors"
	"math"
	"reflect"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/montevar/montevar/internal/data/civil"
	"github.com/montevar/montevar/internal/num/special"
	"github.com/montevar/montevar/internal/num/stream"
)

func all(t testing.TB, tracks ...Track) Report {
	t.Helper()
	report, err := All(t.Context(), tracks, 1)
	if err != nil {
		t.Fatal(err)
	}
	return report
}

// normalTrack forecasts each day's loss by a normal distribution of the given σ.
func normalTrack(days int, level float64, day func(i int) (sigma, loss float64)) Track {
	t := Track{Asset: "A", Model: "normal", Level: level}
	z := special.NormalQuantile(level)
	es := math.Exp(special.NormalLogPDF(z)) / (1 - level)
	for i := range days {
		sigma, loss := day(i)
		t.Dates, t.Loss = append(t.Dates, civil.Date(i)), append(t.Loss, loss)
		t.VaR, t.ES = append(t.VaR, sigma*z), append(t.ES, sigma*es)
		t.PIT = append(t.PIT, special.NormalCDF(loss/sigma))
	}
	return t
}

// simulate gives a normalTrack its Null.
func simulate(t Track, seed uint64) *NullDistribution {
	null, z := new(NullDistribution), special.NormalQuantile(t.Level)
	for i, date := range t.Dates {
		null.Add(seed, date, t.Level, t.VaR[i], t.ES[i], each(func(u float64) float64 { return t.VaR[i] / z * special.NormalQuantile(u) }))
	}
	return null
}

func correct(days int, level float64) Track {
	random := stream.New(1, "correct")
	return normalTrack(days, level, func(int) (float64, float64) { return 1, random.NormFloat64() })
}

// withHits has a constant VaR and no ES.
func withHits(days int, level float64, hits ...int) Track {
	t := normalTrack(days, level, func(int) (float64, float64) { return 1, 0 })
	t.ES, t.PIT = nil, nil
	for _, day := range hits {
		t.Loss[day] = 10
	}
	return t
}

func every(step, count int) (days []int) {
	for i := range count {
		days = append(days, i*step)
	}
	return days
}

// scaled is a rival whose VaR is a multiple of t's.
func scaled(t Track, model string, by float64) Track {
	rival := Track{Asset: t.Asset, Model: model, Level: t.Level, Dates: t.Dates, Loss: t.Loss}
	for _, v := range t.VaR {
		rival.VaR = append(rival.VaR, by*v)
	}
	return rival
}

func TestVerdicts(t *testing.T) {
	deep := withHits(255, 0.95, every(20, 12)...)
	deep.ES = slices.Repeat([]float64{2}, 255)
	for i := range 12 {
		deep.Loss[20*i] += float64(i) / 10
	}
	sound := deep
	sound.ES = slices.Repeat([]float64{10.55}, 255) // the mean exceedance
	for want, track := range map[string]Track{
		"passes":                        sound,
		"passes, but ES was not tested": withHits(255, 0.95, every(20, 12)...),
		"passes, but the days are too few to tell":                        withHits(50, 0.99),
		"passes, but exceedances may cluster and ES was not tested":       withHits(500, 0.99, 10, 11, 200, 300, 400),
		"too many exceedances: 22, where 13 are due (6 to 20 acceptable)": withHits(255, 0.95, append(every(12, 21), 1)...),
		"too few exceedances: 5, where 13 are due (6 to 20 acceptable)":   withHits(255, 0.95, every(20, 5)...),
		"too many exceedances: 7, where 2.5 are due (0 to 6 acceptable)":  withHits(250, 0.99, every(20, 7)...),
		"exceedances cluster":                       withHits(255, 0.95, every(1, 12)...),
		"exceedances are too evenly spaced":         withHits(5000, 0.95, every(20, 250)...),
		"losses beyond VaR are larger than ES said": deep,
	} {
		if r := all(t, track).Results[0]; r.Verdict != want || r.Passes != strings.HasPrefix(want, "passes") {
			t.Errorf("got %q, passes %v; want %q", r.Verdict, r.Passes, want)
		}
	}
}

func TestADayWithoutESIsLeftOutAlone(t *testing.T) {
	random := stream.New(1, "deep")
	whole := normalTrack(1000, 0.95, func(int) (float64, float64) { z := random.NormFloat64(); return 1, z + 2*max(0, z-1.7) })
	whole.PIT = nil
	whole.Loss[0], whole.VaR[0], whole.ES[0] = 1, 0, 0
	rest := whole
	rest.Dates, rest.Loss, rest.VaR, rest.ES = whole.Dates[1:], whole.Loss[1:], whole.VaR[1:], whole.ES[1:]
	got, want := all(t, whole).Results[0], all(t, rest).Results[0]
	if !strings.Contains(got.Verdict, "larger than ES said") || got.DaysWithoutES != 1 || got.Exceedances != want.Exceedances+1 ||
		!reflect.DeepEqual([]any{got.Z1, got.Z2, got.McNeilFrey, got.FZ0}, []any{want.Z1, want.Z2, want.McNeilFrey, want.FZ0}) {
		t.Errorf("got %+v, want the ES tests of %+v", got, want)
	}
}

func TestOtherLossesAreNotRanked(t *testing.T) {
	a := correct(100, 0.95)
	for unit, ranked := range map[float64]bool{1.0001: true, 0.001: false} {
		b := scaled(a, "b", unit)
		b.Loss = nil
		for _, loss := range a.Loss {
			b.Loss = append(b.Loss, unit*loss)
		}
		if report := all(t, a, b); (report.Best != "") != ranked || (len(report.Warnings()) == 0) != ranked {
			t.Errorf("losses times %g: %+v", unit, report.Rankings)
		}
	}
}

func TestTheVerdictPrefersZ1(t *testing.T) {
	track := correct(250, 0.95)
	track.Null = simulate(track, 1)
	if r := all(t, track).Results[0]; r.Z1.P == nil || r.McNeilFrey.P == nil || r.ESP != r.Z1.P {
		t.Errorf("got %+v", r)
	}
}

func TestWithoutDistributionsAllThatTheColumnsAllow(t *testing.T) {
	track := correct(1000, 0.95)
	track.PIT = nil
	r := all(t, track).Results[0]
	if r.Z1.P != nil || r.Z2.P != nil || r.McNeilFrey.P == nil || r.ESP != r.McNeilFrey.P || r.FZ0 == nil || r.DuEscanciano != nil || len(r.SkippedTests) != 4 {
		t.Errorf("got %+v", r)
	}
	if r.DynamicQuantile.DF != 5 {
		t.Errorf("a constant VaR leaves %d degrees of freedom, want 5", r.DynamicQuantile.DF)
	}
}

// Whatever the amounts, the report is valid JSON, so it has no NaN or Inf, and
// every null has its reason.
func TestEveryFigureIsFiniteOrExplained(t *testing.T) {
	amount := rapid.SampledFrom([]float64{0, 1, 1, 2, -1, 0.1, 1e-50, 1e-320, 1e50, -1e50})
	rapid.Check(t, func(rt *rapid.T) {
		n := rapid.IntRange(1, 50).Draw(rt, "days")
		column := func() []float64 {
			values := rapid.SliceOfN(amount, 1, 7).Draw(rt, "cycle")
			return slices.Repeat(values, n)[:n]
		}
		a := correct(n, rapid.SampledFrom([]float64{0.01, 0.5, 0.95, 1 - 1e-12}).Draw(rt, "level"))
		a.Loss, a.VaR, a.ES, a.PIT = column(), column(), column(), column()
		a.Null = &NullDistribution{days: uint64(n)}
		b := scaled(a, "b", 1)
		b.VaR = column()
		data, err := json.Marshal(all(t, a, b))
		if err != nil {
			rt.Fatal(err)
		}
		var read struct{ Results []map[string]any }
		if err := json.Unmarshal(data, &read); err != nil {
			rt.Fatal(err)
		}
		for _, result := range read.Results {
			for key, value := range result {
				if value == nil && result["skipped_tests"].(map[string]any)[key] == nil {
					rt.Fatalf("%s is null for no reason", key)
				}
			}
		}
	})
}

func TestMalformedTracksAreRefused(t *testing.T) {
	for want, spoil := range map[string]func(*Track){
		"between 0 and 1": func(t *Track) { t.Level = 99 },
		"no forecast":     func(t *Track) { t.Dates = nil },
		"columns":         func(t *Track) { t.ES = t.ES[1:] },
		"simulated":       func(t *Track) { t.Null = new(NullDistribution) },
		"ascending":       func(t *Track) { t.Dates[3] = 2 },
		"1970-01-04":      func(t *Track) { t.VaR[3] = math.NaN() },
		"rank":            func(t *Track) { t.PIT[3] = math.NaN() },
		"twice":           func(*Track) {},
	} {
		track := correct(10, 0.99)
		spoil(&track)
		if _, err := All(t.Context(), []Track{track, track}, 1); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func TestCancelled(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := All(ctx, []Track{correct(10, 0.99)}, 1); !errors.Is(err, context.Canceled) {
		t.Error(err)
	}
}

func TestResultsDoNotDependOnCompanyOrOrder(t *testing.T) {
	a := correct(1000, 0.95)
	b, c, other := scaled(a, "b", 1.1), scaled(a, "c", 0.9), a
	other.Asset = "B"
	alone, first, second := all(t, a), all(t, a, b, c), all(t, other, c, b, a)
	first.Results[0].Best, second.Results[3].Best = false, false
	if !reflect.DeepEqual(alone.Results[0], first.Results[0]) || !reflect.DeepEqual(alone.Results[0], second.Results[3]) {
		t.Error("a result depends on the other tracks")
	}
	if !reflect.DeepEqual(first.Rankings, second.Rankings) {
		t.Error("a ranking depends on the order of the tracks")
	}
}

func TestRanking(t *testing.T) {
	a := correct(2000, 0.95)
	late := scaled(a, "late", 2)
	late.Dates, late.Loss, late.VaR = late.Dates[500:], late.Loss[500:], late.VaR[500:]
	report := all(t, late, scaled(a, "twin", 1), a)
	ranking := report.Rankings[0]
	best, twin, worst := ranking.Models[0], ranking.Models[1], ranking.Models[2]
	if ranking.Days != 1500 || ranking.Best != "normal" || report.Best != "normal" || report.Results[0].Best || !report.Results[2].Best {
		t.Errorf("got %+v", report)
	}
	near(t, "pinball on the shared dates", best.Pinball, all(t, scaled(late, "back", 0.5)).Results[0].Pinball)
	if twin.Rank != 1 || twin.DieboldMariano != nil || twin.SkippedTests["diebold_mariano"] == "" || *twin.ConfidenceP != 1 || !twin.InSet {
		t.Errorf("the twin is %+v", twin)
	}
	if worst.Rank != 3 || worst.InSet || *worst.DieboldMariano.P > 1e-6 {
		t.Errorf("the worst is %+v", worst)
	}
	if got := report.Overall[2]; got != (Standing{Model: "late", Rankings: 1, MeanRank: 3}) {
		t.Errorf("its standing is %+v", got)
	}
	report = all(t, late, correct(500, 0.95))
	if report.Best != "" || report.Rankings[0].SkipReason == "" {
		t.Errorf("without a shared date: %+v", report.Rankings)
	}
}

func BenchmarkOneModelThreeLevels(b *testing.B) {
	tracks := []Track{correct(7307, 0.95), correct(7307, 0.975), correct(7307, 0.99)}
	for b.Loop() {
		all(b, tracks...)
	}
}

func BenchmarkRankFiveModels(b *testing.B) {
	var compared []*Track
	for i, model := range []string{"a", "b", "c", "d", "e"} {
		compared = append(compared, new(scaled(correct(7000, 0.99), model, 0.9+0.05*float64(i))))
	}
	for b.Loop() {
		rank(compared, 1)
	}
}

func TestAReportWarnsOfWhatWasLeftOut(t *testing.T) {
	got := strings.Join((&Report{
		Results:  []Result{{Asset: "A", Model: "m", Level: 0.99, Days: 9, DaysWithoutES: 2}},
		Rankings: []Ranking{{Asset: "A", Level: 0.99, SkipReason: "the losses differ"}},
	}).Warnings().Strings(), "\n")
	for _, want := range []string{"A under m at 0.99: ES is not positive on 2 of 9 days", "A at 0.99: not ranked: the losses differ"} {
		if !strings.Contains(got, want) {
			t.Errorf("no %q in\n%s", want, got)
		}
	}
}
