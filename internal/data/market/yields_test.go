package market

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/montevar/montevar/internal/data/civil"
	"github.com/montevar/montevar/internal/num/stream"
	"github.com/montevar/montevar/internal/testutil/realdata"
)

func verdictOn(s *Series, times float64) string {
	scaled := &Series{Dates: s.Dates}
	for _, x := range s.Closes {
		scaled.Closes = append(scaled.Closes, x*times)
	}
	_, verdict, _ := strings.Cut(fmt.Sprint(scaled.YieldRange().Warnings()), "looks like")
	return verdict
}

// Each stretch of 500 days of each Treasury yield is tried, the years near zero among them.
func TestTheUnitOfRealYields(t *testing.T) {
	prices, err := Read(realdata.Path(t, "data/yields.csv"))
	if err != nil {
		t.Fatal(err)
	}
	for _, whole := range allSeries(prices) {
		for end := 500; end < len(whole.Dates); end += 100 {
			s := &Series{Dates: whole.Dates[end-500 : end], Closes: whole.Closes[end-500 : end]}
			percent, fraction, points := verdictOn(s, 1), verdictOn(s, 0.01), verdictOn(s, 100)
			if percent != "" || !strings.Contains(fraction, "multiply it by 100") || !strings.Contains(points, "divide it by 100") {
				t.Errorf("%s to %s: in percent %q, as a fraction %q, in basis points %q", whole.Name, s.Dates[499], percent, fraction, points)
			}
		}
	}
}

func TestTheUnitOfLowAndHighYields(t *testing.T) {
	for name, c := range map[string]struct {
		level, sd, tick float64
		want            string
	}{
		"Japan": {0.08, 0.004, 0.001, ""}, "Japan unrounded": {0.2, 0.008, 1e-9, ""}, "Switzerland": {-0.7, 0.02, 0.001, ""},
		"Euribor": {-0.33, 0.001, 0.001, ""}, "Turkey": {45, 0.6, 0.01, ""},
		"Turkey as a fraction": {0.45, 0.005, 1e-4, "a fraction"}, "a Bund as a fraction": {-0.003, 0.0004, 1e-5, "a fraction"},
		"a long bond's price": {70, 0.6, 0.01, "price"}, "a strip's price": {52, 1, 0.01, "price"}, "a Bund in basis points": {-30, 4, 0.1, "basis points;"},
	} {
		s, random, gap := &Series{}, stream.New(1, name), 0.0
		for day := range 1000 {
			gap = 0.98*gap + c.sd*random.NormFloat64()
			s.Dates, s.Closes = append(s.Dates, civil.Date(day/5*7+day%5)), append(s.Closes, c.tick*math.Round((c.level+gap)/c.tick))
		}
		if got := verdictOn(s, 1); !strings.Contains(got, c.want) || c.want == "" && got != "" {
			t.Errorf("%s, from %g to %g: got %q, want %q", name, slices.Min(s.Closes), slices.Max(s.Closes), got, c.want)
		}
	}
}
