package table

import (
	"math"
	"path/filepath"
	"reflect"
	"regexp"
	"strconv"
	"strings"
	"testing"
	"unicode"

	"pgregory.net/rapid"
)

func split(text string) (Row, []Row, error) {
	t, err := Parse("f.csv", []byte(text), Options{})
	if err != nil {
		return Row{}, nil, err
	}
	return t.Split()
}

func TestRowsKeepTheirLines(t *testing.T) {
	header, body, err := split("\uFEFF\"a\", b ,\r\n\r\n\"x,\ny\",2,\r\n,,\r\n3,")
	if err != nil {
		t.Fatal(err)
	}
	want := []Row{
		{Place{"f.csv", 1}, []string{"a", "b"}},
		{Place{"f.csv", 3}, []string{"x,\ny", "2"}},
		{Place{"f.csv", 6}, []string{"3", ""}},
	}
	if got := append([]Row{header}, body...); !reflect.DeepEqual(got, want) {
		t.Errorf("got %#v", got)
	}
}

var refusals = map[string]string{
	"":                  "f.csv is empty",
	"\n , \n":           "f.csv is empty",
	"a,b\n1,caf\xe9\n":  "f.csv line 2: this is not UTF-8",
	"a\x00,\x00b\x00":   "f.csv line 1: this is not UTF-8",
	"a,b\n1,\"2\n3,4\n": "f.csv line 2: a quotation mark",
	"a,b\n1,2\n3\n":     "f.csv line 3: the number of cells is 1, but the header names 2",
	"a,b\n1,2,500\n":    "f.csv line 2: the number of cells is 3",
	"a,,c\n":            "f.csv line 1: column 2 has no name",
	"a,b,b\n":           `f.csv line 1: two columns are named "b"`,
	"a,\x1b[31mb\n":     `f.csv line 1: column "\x1b[31mb" holds a control character`,
}

func TestRefusals(t *testing.T) {
	for text, want := range refusals {
		if _, _, err := split(text); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: got %v, want %q", text, err, want)
		}
	}
	path := filepath.Join(t.TempDir(), "absent.csv")
	if _, err := Read(path, Options{}); err == nil || strings.Count(err.Error(), path) != 1 {
		t.Errorf("a missing file gives %v", err)
	}
}

func TestNumber(t *testing.T) {
	for cell, want := range map[string]float64{"12": 12, "-0.5": -0.5, "+.25": 0.25, "1.5E3": 1500, "7.": 7} {
		if got, err := Number(cell); got != want || err != nil {
			t.Errorf("Number(%q) = %v, %v", cell, got, err)
		}
	}
	for _, cell := range []string{"", ".", "NaN", "inf", "-Infinity", "0x1p3", "1_000", "1,5", "1.2.3", "1e999", "e"} {
		if got, err := Number(cell); err == nil {
			t.Errorf("Number(%q) = %v", cell, got)
		}
	}
}

func TestNumberRoundsAsStrconvDoes(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		cell := rapid.StringMatching(`[0-9]{1,10}\.?[0-9]{0,12}`).Draw(t, "cell")
		want, _ := strconv.ParseFloat(cell, 64)
		if got, err := Number(cell); got != want || err != nil {
			t.Fatalf("got %v, %v; want %v", got, err, want)
		}
	})
}

func FuzzNumber(f *testing.F) {
	grammar := regexp.MustCompile(`^[+-]?(\d+\.?\d*|\.\d+)([eE][+-]?\d+)?$`)
	f.Add("-1.5e3")
	f.Add("0x1p3")
	f.Fuzz(func(t *testing.T, cell string) {
		if x, err := Number(cell); err == nil && (math.IsInf(x, 0) || !grammar.MatchString(cell)) {
			t.Errorf("Number(%q) = %v", cell, x)
		}
	})
}

func FuzzSplit(f *testing.F) {
	for text := range refusals {
		f.Add(text)
	}
	f.Add("a,b\n1,2\n")
	f.Fuzz(func(t *testing.T, text string) {
		header, body, err := split(text)
		if err != nil && strings.ContainsFunc(err.Error(), unicode.IsControl) {
			t.Errorf("a control character is in %q", err)
		}
		for _, row := range body {
			if len(row.Cells) != len(header.Cells) {
				t.Errorf("%v has %d cells under %d names", row.Place, len(row.Cells), len(header.Cells))
			}
		}
	})
}
