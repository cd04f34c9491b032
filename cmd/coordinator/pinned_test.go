package main

import (
	"bytes"
	"encoding/json"
	"flag"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"runtime"
	"strings"
	"testing"
)

// These tests say that nothing has changed, not that it is right. The JSON is this
// engine's own output, and the fingerprints were printed by the first release, at commit a11e18b.

var pinWith = flag.String("pin-with", "", "write testdata/pinned from the output of this coordinator binary")

// pinnedCommands run in a copy of the first release's sample. The last few reach today's, for its other instruments.
var pinnedCommands = map[string]string{
	"simulate":               "simulate --config montevar.yaml --paths 2e4 --limits limits.csv",
	"simulate-contributions": "simulate --config montevar.yaml --paths 2e4 --level 99 --contributions",
	"simulate-horizons":      "simulate --config montevar.yaml --paths 2e4 --level 99 --horizon 1,5,10 --drawdown",
	"simulate-importance":    "simulate --config montevar.yaml --paths 2e4 --level 99.99 --importance",
	"simulate-comparison":    "simulate --config montevar.yaml --level 99 --model gjr-gpd,riskmetrics --precision 5%",
	"simulate-historical":    "simulate --config montevar.yaml --paths 2e4 --level 99 --copula historical --model garch-empirical",
	"simulate-shock":         "simulate --config montevar.yaml --paths 2e4 --level 99 --shock index-led --scenarios scenarios.yaml",
	"simulate-stressed":      "simulate --config montevar.yaml --paths 2e4 --level 99 --calibrate pandemic --vol-scale 1.5 --correlation-push 0.3",
	"fit":                    "fit --config montevar.yaml --model gjr-skewt",
	"fit-tails":              "fit --prices prices.csv --asset TOY_BANK,TOY_OIL --window 250",
	"var":                    "var --config montevar.yaml --level 99 --limits limits.csv",
	"var-series":             "var --prices prices.csv --absolute TOY_YIELD --level 99 --model gjr-gpd,historical",
	"var-delta-normal":       "var --config montevar.yaml --level 99 --approach delta-normal",
	"backtest":               "backtest --config montevar.yaml --horizon 1 --level 99 --from 2025-01-01 --model gjr-gpd,riskmetrics",
	"backtest-delta-normal":  "backtest --config montevar.yaml --horizon 1 --level 95 --from 2025-07-01 --refit 20 --approach delta-normal",
	"backtest-simulation":    "backtest --config montevar.yaml --horizon 1 --level 95 --from 2025-11-01 --refit 20 --approach simulation --paths 2000",
	"stress":                 "stress --config montevar.yaml --replay pandemic --worst 1 --scenarios scenarios.yaml --limits limits.csv",
	"describe":               "describe --prices prices.csv --asset TOY_BANK,TOY_THIN",

	"simulate-instruments": "simulate --config ../../../../examples/montevar.yaml --paths 2e4 --level 99 --horizon 10,60 --contributions",
	"simulate-curve":       "simulate --config ../../../../examples/montevar.yaml --portfolio ../../../../examples/rates.csv --paths 2e4 --level 99 --drawdown",
}

// execution is the part of a result that differs from run to run.
var execution = regexp.MustCompile(`"execution": \{[^}]*\}`)

func TestPinnedJSON(t *testing.T) {
	if runtime.GOARCH != "amd64" {
		t.Skip("a fit's last digits depend on the architecture")
	}
	for name, command := range pinnedCommands {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			got := execution.ReplaceAll(runOnSample(t, command+" --json"), []byte(`"execution": {}`))
			path := filepath.Join("testdata", "pinned", name+".json")
			if *pinWith != "" {
				if err := os.WriteFile(path, got, 0o666); err != nil {
					t.Fatal(err)
				}
			}
			want, err := os.ReadFile(path)
			if err != nil {
				t.Fatal(err)
			}
			gotLines, wantLines := strings.Split(string(got), "\n"), strings.Split(string(want), "\n")
			for i := range min(len(gotLines), len(wantLines)) {
				if gotLines[i] != wantLines[i] {
					t.Fatalf("%s line %d:\n got %s\nwant %s", path, i+1, gotLines[i], wantLines[i])
				}
			}
			if len(gotLines) != len(wantLines) {
				t.Errorf("got %d lines, and %s has %d", len(gotLines), path, len(wantLines))
			}
		})
	}
}

// A retried command finds its run only if its fingerprint is the stored one. Between
// them, these commands leave each released flag at its default, and set it.
func TestPinnedFingerprints(t *testing.T) {
	const (
		reading = " --column 2 --sheet 1 --date-format ymd --decimal point"
		fitting = " --as-of 2025-06-30 --window 300 --tail 0.08 --block 10 --lambda 0.9 --absolute TOY_POWER --gaps fill --max-move 0.5" +
			" --copula gaussian --correlation ewma --correlation-days 2 --shrink 0"
	)
	folder := t.TempDir()
	returns, model := filepath.Join(folder, "FUND.csv"), filepath.Join("..", "..", "..", "..", "e2e", "testdata", "v1", "model.json")
	rows := "date,Close\n"
	for _, year := range []string{"2021", "2022", "2023"} {
		for month := '1'; month <= '9'; month++ {
			for day := '1'; day <= '9'; day++ {
				rows += year + "-0" + string(month) + "-1" + string(day) + "," + []string{"-0.", "0."}[day%2] + string(month) + string(day) + "\n"
			}
		}
	}
	if err := os.WriteFile(returns, []byte(rows), 0o666); err != nil {
		t.Fatal(err)
	}
	for _, c := range []struct{ command, want string }{
		{"simulate --config montevar.yaml --level 99",
			"files:e4c02eae2591fbba5aa9fe38ca8ea3c2 options:fd6fc8aa67187d88f042690a14dae1fd"},
		{"simulate --config montevar.yaml --paths 1000 --model normal,t --horizon 5,1 --seed 7 --drawdown --contributions --limits limits.csv --spread-sds 2" + fitting,
			"files:c3ac717c4c54b7ab49f8aaa5a07037d6 options:29d1a8582a2912107d8890c2610c19bf"},
		{"simulate --config montevar.yaml --precision 20% --importance --calibrate pandemic --keep-worst 3 --vol-scale 2 --correlation-push 0.1" +
			" --set-correlation TOY_BANK,TOY_OIL=0.5 --shock crash --scenarios scenarios.yaml --others follow",
			"files:4a2c7f84660e296d64d225744efbde2b options:108db77a0ca3b2729657fad8baa14a52"},
		{"simulate --paths 1000 --short --capital 100 --fitted " + model,
			"files:204386ab526da9c55cac91584af9ef33 options:bb7a72b697a07ac342a1416032764844"},
		{"simulate --paths 1000 --model normal --returns --percent --prices " + returns + reading,
			"files:6f9a63effc608407c957327c7fb3662c options:995eb756c55153e97a3243bcc586ede5"},
		{"backtest --prices prices.csv --asset TOY_BANK --from 2025-12-01",
			"files:e7535117b1b60ed3cc8201fecb5195c0 options:5c6a7980994ab12d2048bdfb9041827f"},
		{"backtest --config montevar.yaml --approach simulation --model normal --from 2025-05-01 --to 2025-05-31 --refit 5 --paths 500 --level 95 --seed 7" + fitting,
			"files:e4c02eae2591fbba5aa9fe38ca8ea3c2 options:1848591092ad700c5ff3729c069999b8"},
		{"backtest --window 200 --model normal --short --capital 100 --log-returns --percent --prices " + returns + reading,
			"files:6f9a63effc608407c957327c7fb3662c options:2ff8c318fc7969f6320c017d14d6124c"},
	} {
		store := t.TempDir()
		runOnSample(t, c.command+" --store "+store)
		var list struct {
			Runs []struct{ Fingerprint string }
		}
		if err := json.Unmarshal(runOnSample(t, "runs list --json --store "+store), &list); err != nil {
			t.Fatal(err)
		}
		if got := list.Runs[0].Fingerprint; got != c.want {
			t.Errorf("%s:\n got %s\nwant %s", c.command, got, c.want)
		}
	}
}

// runOnSample gives the stdout of a command that succeeds or breaches a limit.
func runOnSample(t *testing.T, line string) []byte {
	t.Helper()
	program := "coordinator" // TestMain puts it on the path
	if *pinWith != "" {
		program = *pinWith
	}
	var stderr bytes.Buffer
	command := exec.CommandContext(t.Context(), program, strings.Fields(line)...)
	command.Dir, command.Stderr = filepath.Join("testdata", "sample-v1"), &stderr
	stdout, err := command.Output()
	if err != nil && command.ProcessState.ExitCode() != 3 {
		t.Fatalf("%s: %v\n%s", line, err, &stderr)
	}
	return stdout
}
