package main

import (
	"os"
	"path/filepath"
	"testing"
)

func TestANewFlagIsAnInputUnlessItSaysOtherwise(t *testing.T) {
	type later struct {
		simulateCommand
		Drawdown bool
		Page     string `input:"no"`
	}
	now := simulateCommand{Seed: 1}
	want := fingerprint(&now, nil)
	if got := fingerprint(&later{simulateCommand: now, Page: "risk.html"}, nil); got != want {
		t.Errorf("an unused flag or an output changed %s to %s", want, got)
	}
	if fingerprint(&later{simulateCommand: now, Drawdown: true}, nil) == want || fingerprint(&now, []bool{true}) == want {
		t.Error("a new flag or a choice is no input")
	}
}

func TestAFileNameIsAnInputOnlyWhereItNamesASeries(t *testing.T) {
	of := func(name, heading string) string {
		path := filepath.Join(t.TempDir(), name)
		if err := os.WriteFile(path, []byte("date,"+heading+"\n2024-01-15,1\n"), 0o600); err != nil {
			t.Fatal(err)
		}
		return fingerprint(&simulateCommand{priceFlags: priceFlags{Prices: []string{path}}}, nil)
	}
	if of("a.csv", "Close") == of("b.csv", "Close") {
		t.Error("the series a and b are one input")
	}
	if of("a.csv", "Close") != of("a.txt", "Close") || of("a.csv", "OIL") != of("b.csv", "OIL") {
		t.Error("a path that names no series is an input")
	}
}
