package main

import (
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
