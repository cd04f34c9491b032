package main

import (
	"bytes"
	"testing"

	"github.com/montevar/montevar/examples"
)

func TestCommittedPricesAreCurrent(t *testing.T) {
	committed, err := examples.Files.ReadFile("prices.csv")
	if err != nil {
		t.Fatal(err)
	}
	if !bytes.Equal(committed, prices()) {
		t.Error("prices.csv is not what the generator writes; run go generate ./examples")
	}
}
