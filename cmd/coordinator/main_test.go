package main

import (
	"encoding/json"
	"fmt"
	"os"
	"reflect"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/rogpeppe/go-internal/testscript"

	"github.com/montevar/montevar/internal/testutil/clitest"
	"github.com/montevar/montevar/sim"
)

func TestMain(m *testing.M) { testscript.Main(m, map[string]func(){"coordinator": main}) }

func TestScripts(t *testing.T) {
	params := clitest.Params()
	params.Cmds["widefile"] = wideFile
	params.Cmds["between"] = between
	params.Cmds["fridays"] = fridays
	params.Cmds["eachchoice"] = eachChoice
	params.Cmds["samedigest"] = sameDigest
	params.Cmds["samejson"] = sameJSON
	params.Cmds["samefigures"] = sameFigures
	testscript.Run(t, params)
}

// wideFile is "widefile FILE". It writes prices with one series too many.
func wideFile(ts *testscript.TestScript, _ bool, args []string) {
	var b strings.Builder
	b.WriteString("date")
	for i := range sim.MaxFactors + 1 {
		fmt.Fprintf(&b, ",S%d", i)
	}
	b.WriteString("\n2024-01-02" + strings.Repeat(",1", sim.MaxFactors+1) + "\n")
	ts.Check(os.WriteFile(ts.MkAbs(args[0]), []byte(b.String()), 0o666))
}

// eachChoice is "eachchoice FLAG COMMAND ARGS...". It runs the command with each value that the shell offers for the flag.
func eachChoice(ts *testscript.TestScript, _ bool, args []string) {
	values := choices(args[1], args[0])
	if len(values) == 0 {
		ts.Fatalf("nothing is offered for --%s", args[0])
	}
	for _, value := range values {
		if err := ts.Exec("coordinator", slices.Concat(args[1:], []string{"--" + args[0], value})...); err != nil {
			ts.Fatalf("--%s %s: %v", args[0], value, err)
		}
	}
}

// sameDigest is "samedigest FILE". It compares the digests of the JSON in that file and on stdout.
func sameDigest(ts *testscript.TestScript, differs bool, args []string) {
	digest := regexp.MustCompile(`"digest": "\w+"`).FindString
	got, want := digest(ts.ReadFile("stdout")), digest(ts.ReadFile(args[0]))
	if got == "" || want == "" || (got != want) != differs {
		ts.Fatalf("stdout has %s, and %s has %s", got, args[0], want)
	}
}

// sameJSON is "samejson KEY FILE KEY". It compares a part of the JSON on stdout, such as results.1.risk, with one of that file's.
func sameJSON(ts *testscript.TestScript, differs bool, args []string) {
	part := func(file, keys string) (value any) {
		ts.Check(json.Unmarshal([]byte(ts.ReadFile(file)), &value))
		for key := range strings.SplitSeq(keys, ".") {
			if i, err := strconv.Atoi(key); err == nil {
				value = value.([]any)[i]
			} else {
				value = value.(map[string]any)[key]
			}
			if value == nil {
				ts.Fatalf("%s has no %s", file, keys)
			}
		}
		return value
	}
	if got, want := part("stdout", args[0]), part(args[1], args[2]); reflect.DeepEqual(got, want) == differs {
		ts.Fatalf("stdout has %v, and %s has %v", got, args[1], want)
	}
}

// sameFigures is "samefigures FILE". It compares the backtests in that file and on stdout,
// in all that does not rest on the forecasts' distributions.
func sameFigures(ts *testscript.TestScript, _ bool, args []string) {
	var got, want struct {
		Results  []map[string]any
		Rankings any
	}
	ts.Check(json.Unmarshal([]byte(ts.ReadFile("stdout")), &got))
	ts.Check(json.Unmarshal([]byte(ts.ReadFile(args[0])), &want))
	for _, r := range append(got.Results, want.Results...) {
		for _, key := range []string{"du_escanciano", "du_escanciano_conditional", "es_p", "skipped_tests", "verdict", "passes", "failed_fits"} {
			delete(r, key)
		}
		for _, key := range []string{"acerbi_szekely_z1", "acerbi_szekely_z2"} {
			test, _ := r[key].(map[string]any)
			delete(test, "p")
		}
	}
	if len(got.Results) == 0 || !reflect.DeepEqual(got, want) {
		ts.Fatalf("got %v, want %v", got, want)
	}
}

// between is "between KEY LOW HIGH". It checks the first number of that key in the JSON on stdout.
func between(ts *testscript.TestScript, _ bool, args []string) {
	_, rest, _ := strings.Cut(ts.ReadFile("stdout"), strconv.Quote(args[0])+":")
	var got, low, high float64
	_, err := fmt.Sscanf(args[1]+" "+args[2]+rest, "%g %g %g", &low, &high, &got)
	ts.Check(err)
	if got < low || got > high {
		ts.Fatalf("%s is %g", args[0], got)
	}
}

// fridays is "fridays FILE". It writes the sample's TOY_BANK on Fridays alone, as the series WEEKLY.
func fridays(ts *testscript.TestScript, _ bool, args []string) {
	prices := sample("prices.csv")
	weekly, column := sheet{{"date", "WEEKLY"}}, slices.Index(prices[0], "TOY_BANK")
	for _, row := range prices[1:] {
		if must(time.Parse(time.DateOnly, row[0])).Weekday() == time.Friday {
			weekly = append(weekly, []string{row[0], row[column]})
		}
	}
	ts.Check(os.WriteFile(ts.MkAbs(args[0]), []byte(weekly.csv()), 0o600))
}
