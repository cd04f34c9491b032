// Command gen writes the kernel's assembly, and the inverse normal's
// coefficients that the portable kernel shares with it. Each routine is
// described once and emitted for both instruction sets.
package main

import (
	"bytes"
	"log"
	"os"
	"regexp"

	. "github.com/mmcloughlin/avo/build"
)

// evexOnly matches the registers that a processor with AVX2 alone lacks. avo
// hands them out when a routine needs more than sixteen.
var evexOnly = regexp.MustCompile(`\b[XY](1[6-9]|[23][0-9])\b`)

func main() {
	pieces := normalPieces()
	for _, k := range []isa{{"AVX512", 16}, {"AVX2", 8}} {
		k.philox()
		k.normal(pieces)
		k.correlate()
		k.pair()
		k.multiply("", k.addProducts)
		if k.wide() {
			k.multiply("VNNI", addProductsVNNI)
		}
		k.scale()
		k.resample()
		k.lookup()
		k.advance()
		k.grow()
		k.combine()
		k.stepToPar()
		k.options()
	}
	Generate()

	code, err := os.ReadFile("../kernel_amd64.s")
	if err != nil {
		log.Fatal(err)
	}
	if r := evexOnly.Find(code); r != nil {
		log.Fatalf("an AVX2 routine uses %s, on line %d", r, 1+bytes.Count(code[:bytes.Index(code, r)], []byte("\n")))
	}
	if err := os.WriteFile("../normal_pieces.go", pieces.source(), 0o644); err != nil {
		log.Fatal(err)
	}
}
