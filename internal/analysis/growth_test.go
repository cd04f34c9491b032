package analysis

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/montevar/montevar/internal/data/civil"
	"github.com/montevar/montevar/internal/num/stream"
)

// BenchmarkGrowth runs inputs of one size and of ten times that, which should take about ten times as long or less.
func BenchmarkGrowth(b *testing.B) {
	save := func(name, text string) string {
		path := filepath.Join(b.TempDir(), name)
		if err := os.WriteFile(path, []byte(text), 0o666); err != nil {
			b.Fatal(err)
		}
		return path
	}
	random := stream.New(1, "growth")
	stress := func(series int, scenarios string) func() error {
		prices := []byte("date" + numbered(",S%d", series))
		for d := range civil.Date(300) {
			prices = fmt.Appendf(prices, "\n%s", 18631+d/5*7+d%5)
			for range series {
				prices = fmt.Appendf(prices, ",%.2f", 100+random.NormFloat64())
			}
		}
		q := StressRequest{Input: Input{Prices: []string{save("prices.csv", string(prices))}}, Scenarios: save("s.yaml", "scenarios:\n"+scenarios), Horizon: 1, Window: 250}
		return func() error { _, err := Stress(b.Context(), new(q)); return err }
	}
	evaluate := func(models int) func() error {
		rows := []byte("date,model,level,var,loss")
		for d := range civil.Date(1000) {
			loss := random.NormFloat64()
			for m := range models {
				rows = fmt.Appendf(rows, "\n%s,m%d,0.99,%.3f,%.3f", 18631+d, m, 2+random.Float64(), loss)
			}
		}
		q := EvaluateRequest{File: save("forecasts.csv", string(rows)), Levels: []float64{0.99}}
		return func() error { _, err := Evaluate(b.Context(), new(q)); return err }
	}
	for _, size := range []int{1, 10} {
		named := strings.TrimSuffix(numbered("S%d: -1%%,", 200*size), ",")
		for name, run := range map[string]func() error{
			"named series": stress(200*size, strings.ReplaceAll(numbered("- {name: s%d, shocks: {#}}\n", 20), "#", named)),
			"followed":     stress(300, numbered("- {name: s%d, shocks: {S%[1]d: -10%%}, others: follow}\n", 10*size)),
			"models":       evaluate(20 * size),
		} {
			b.Run(fmt.Sprint(name, " x", size), func(b *testing.B) {
				for b.Loop() {
					if err := run(); err != nil {
						b.Fatal(err)
					}
				}
			})
		}
	}
}
