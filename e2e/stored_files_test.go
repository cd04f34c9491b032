//go:build unix

package e2e

// The samples that these tests open stand for users' files, so they never change.

import (
	"encoding/json"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"reflect"
	"strings"
	"testing"

	"go.yaml.in/yaml/v4"

	"github.com/montevar/montevar/internal/analysis/scenario"
	"github.com/montevar/montevar/internal/analysis/scenario/shock"
	"github.com/montevar/montevar/internal/diag"
	"github.com/montevar/montevar/sim"
)

// Between them, the two files have every key, volatility model, distribution and copula but the Gaussian, which sim's own sample has.
func TestModelsOfVersion1LoseNoKey(t *testing.T) {
	for _, path := range []string{"testdata/v1/model.json", "testdata/v1/model-historical.json"} {
		data, err := os.ReadFile(path)
		check(t, err)
		model, err := sim.ParseModel(data)
		check(t, err)
		written, err := json.Marshal(model)
		check(t, err)
		var got, want any
		check(t, json.Unmarshal(written, &got))
		check(t, json.Unmarshal(data, &want))
		if !reflect.DeepEqual(got, want) {
			t.Errorf("%s is read as %s", path, written)
		}
	}
}

// The quantiles are Φ⁻¹(p), and SciPy's t.ppf(p, 4).
func TestModelOfVersion1KeepsItsMeaning(t *testing.T) {
	// Each factor's return at p = 0.01, by the formulas of docs/models.md.
	const p, zNormal, tOf4 = 0.01, -2.326347874, -3.746947388
	returns := map[string]float64{
		"NORMAL":    0.0005 + 0.01*zNormal,
		"T":         0.05 * tOf4 / math.Sqrt2,
		"EMPIRICAL": -0.04,
		"GPD":       -0.011 * (1.2 + 0.6/0.2*(math.Pow(p/0.1, -0.2)-1)),
		"GEV":       -0.013 * (1.7 - 0.6/0.15*(1-math.Pow(-20*math.Log(1-p), -0.15))),
		"PARETO":    -0.009 * 0.2 * math.Pow(p, -1.0/3),
	}
	sh := newShell(t)
	book := "book,asset,value\nT,T,3.5\n" // one unit, so its loss is the fall itself
	for _, name := range []string{"NORMAL", "SKEWT", "STABLE", "POISSON", "BINOMIAL", "EMPIRICAL", "GPD", "GEV", "PARETO"} {
		book += name + "," + name + ",1\n"
	}
	sh.write("book.csv", book)
	model, err := filepath.Abs("testdata/v1/model.json")
	check(t, err)
	var got struct {
		Books []struct {
			Name string
			Risk []struct{ VaR float64 }
		}
	}
	check(t, json.Unmarshal([]byte(sh.run(command{"coordinator", "simulate", "--fitted", model, "--portfolio", "book.csv", "--level", "99", "--json"})), &got))
	for _, b := range got.Books {
		r, known := returns[b.Name]
		want := -math.Expm1(r)
		if b.Name == "T" {
			want = -r
		}
		// 1.5% is over four standard errors of these quantiles at a million paths.
		if known && !(math.Abs(b.Risk[0].VaR/want-1) < 0.015) {
			t.Errorf("the VaR of %s is %g, want %g", b.Name, b.Risk[0].VaR, want)
		}
		delete(returns, b.Name)
	}
	if len(returns) > 0 {
		t.Errorf("the result lacks %v", returns)
	}
}

func TestScenariosOfVersion1(t *testing.T) {
	all, err := scenario.Read("testdata/v1/scenarios.yaml")
	check(t, err)
	var got strings.Builder
	for _, s := range all {
		fmt.Fprintf(&got, "%s|%s|%t", s.Name, s.About, s.Follow)
		if s.Replay != nil {
			fmt.Fprint(&got, "|", s.Replay.From, " ", s.Replay.To)
		}
		got.WriteString("\n")
	}
	if want := "moves|Every way to write a move|false\nvolatility||false\nscaled volatility||true\n" +
		"by name||false|2008-09-12 2008-10-10\nby dates||false|2020-03-06 2020-03-16\n"; got.String() != want {
		t.Fatalf("got\n%swant\n%s", &got, want)
	}
	prices := []shock.Factor{
		{Name: "SPX", Price: 100}, {Name: "BANK", Price: 50}, {Name: "OIL", Price: 60}, {Name: "GAS", Price: 20},
		{Name: "GOLD", Price: 2000}, {Name: "10Y", Price: 3, Absolute: true, Yield: true},
	}
	vols := []shock.Factor{{Name: "OIL", Price: 25}}
	for _, c := range []struct {
		shocks  []shock.Shock
		factors []shock.Factor
		want    map[string]float64 // log returns, and a yield's difference
	}{
		{all[0].Shocks, prices, map[string]float64{"SPX": math.Log(0.9), "BANK": math.Log(0.7), "OIL": math.Log(0.5), "GAS": math.Log(1.25), "GOLD": 0, "10Y": 2}},
		{all[1].Vols, vols, map[string]float64{"OIL": math.Log(45.0 / 25)}},
		{all[2].Vols, vols, map[string]float64{"OIL": math.Log(1.5)}},
	} {
		leaders, err := shock.NewIndex(c.factors).Leaders(c.shocks, len(c.factors), new(diag.Warnings))
		check(t, err)
		moves := map[string]float64{}
		for _, l := range leaders {
			moves[c.factors[l.Place].Name] = l.Move
		}
		for name, want := range c.want {
			if move, moved := moves[name]; !moved || !(math.Abs(move-want) < 1e-12) {
				t.Errorf("%s moves by %v, want %v", name, move, want)
			}
		}
	}
}

// A key is a flag's name, and its value is read as that flag's. So this also holds the flags of version 1 in place.
func TestProgramsTakeEveryKeyOfConfigVersion1(t *testing.T) {
	sh := newShell(t)
	var documents []yaml.Node
	check(t, yaml.Load([]byte(readDoc(t, "internal/cli/testdata/config-v1.yaml")), &documents, yaml.WithAllDocuments()))
	entries, taken := documents[0].Content[0].Content, map[string]bool{"version": true}
	for _, program := range []string{
		"coordinator simulate", "coordinator fit", "coordinator var", "coordinator backtest", "coordinator stress",
		"coordinator describe", "coordinator broker", "worker",
	} {
		c, help := parseCommand(program), sh.start(program+" --help").wait(0)
		for i := 2; i < len(entries); i += 2 { // after the version
			key, values := entries[i].Value, entries[i+1].Content
			if !strings.Contains(help, "  --"+key+"=") && !strings.Contains(help, "  --"+key+" ") {
				continue
			}
			taken[key] = true
			if values == nil {
				values = entries[i+1 : i+2]
			}
			for _, value := range values {
				c = append(c, "--"+key+"="+value.Value)
			}
		}
		sh.parse(c)
	}
	for i := 0; i < len(entries); i += 2 {
		if !taken[entries[i].Value] {
			t.Errorf("no command has --%s", entries[i].Value)
		}
	}
}
