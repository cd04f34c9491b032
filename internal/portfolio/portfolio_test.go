package portfolio

import (
	"math"
	"os"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/montevar/montevar/internal/market"
	"github.com/montevar/montevar/internal/table"
	"github.com/montevar/montevar/sim"
)

// file writes a file in a new working folder.
func file(t *testing.T, name, text string) string {
	t.Helper()
	t.Chdir(t.TempDir())
	if err := os.WriteFile(name, []byte(text), 0o600); err != nil {
		t.Fatal(err)
	}
	return name
}

const mixed = "Book,ASSET,Value,quantity,Weight\nlong,A,1e3,,\n\n,A,,-5,\nfx,1/B,,,0.25\n"

func TestRead(t *testing.T) {
	got, err := Read(file(t, "book.csv", mixed), 200)
	want := []sim.Position{
		{Asset: "A", Book: "long", Value: 1000, Source: "book.csv line 2"},
		{Asset: "A", Quantity: -5, Source: "book.csv line 4"},
		{Asset: "1/B", Book: "fx", Value: 50, Source: "book.csv line 5"},
	}
	if err != nil || !reflect.DeepEqual(got, File{Positions: want, Weighted: 1}) {
		t.Errorf("got %+v, %v", got, err)
	}
}

var refusals = map[string]string{
	"asset,vaule\nA,1\n":              `line 1: the column "vaule" is unknown; did you mean "value"?`,
	"asset,value,Value\nA,1,1\n":      `line 1: two columns are named "value"`,
	"asset,book\nA,x\n":               "line 1: the columns must include",
	"value\n1\n":                      "line 1: the columns must include",
	"asset,value\n":                   "has no positions",
	"asset,value\nA,1\n,1\n":          "line 3: the asset is empty",
	"asset,value\nA,\n":               "line 2: A has no value, quantity or weight",
	"asset,value,quantity\nA,0,2\n":   "line 2: A has both a value and a quantity",
	"asset,value\nA,Inf\n":            `line 2: the value of A: "Inf" is not a number`,
	"asset,weight\nA,1e308\n":         "line 2: the weight of A times --capital is too large",
	"asset,value,book\nA,1,\x1b[2J\n": `line 2: the book "\x1b[2J" holds a control character`,
}

func TestRefusals(t *testing.T) {
	for text, want := range refusals {
		if _, err := Read(file(t, "book.csv", text), 10); err == nil || !strings.Contains(err.Error(), "book.csv "+want) {
			t.Errorf("%q: got %v, want %q", text, err, want)
		}
	}
	for _, capital := range []float64{0, -1, math.NaN(), math.Inf(1)} {
		if _, err := Read(file(t, "book.csv", mixed), capital); err == nil || !strings.HasPrefix(err.Error(), "--capital") {
			t.Errorf("a capital of %v gives %v", capital, err)
		}
	}
}

func TestEqualWeights(t *testing.T) {
	want := []sim.Position{{Asset: "A", Value: 5}, {Asset: "B", Value: 5}}
	if got := EqualWeights([]string{"A", "B"}, 10); !reflect.DeepEqual(got, want) {
		t.Errorf("got %+v", got)
	}
}

func TestFactors(t *testing.T) {
	prices, err := market.Read(file(t, "prices.csv", "date,GOLD,EUR,1/X,OIL\n2024-01-01,1,2,3,4\n"))
	if err != nil {
		t.Fatal(err)
	}
	factors, err := Factors(EqualWeights([]string{"1/EUR", "GOLD", "EUR", "1/X", "GOLD"}, 1), prices)
	var names []string
	for _, series := range factors {
		names = append(names, series.Name)
	}
	if err != nil || !slices.Equal(names, []string{"EUR", "GOLD", "1/X"}) {
		t.Errorf("got %q, %v", names, err)
	}

	_, err = Factors([]sim.Position{{Asset: "1/GLOD", Source: "book.csv line 3"}}, prices)
	if want := `book.csv line 3: the prices have no series "GLOD"; did you mean "GOLD"?`; err == nil || err.Error() != want {
		t.Errorf("got %v, want %s", err, want)
	}
}

func FuzzParse(f *testing.F) {
	f.Add(mixed)
	for text := range refusals {
		f.Add(text)
	}
	f.Fuzz(func(t *testing.T, text string) {
		cells, err := table.Parse("book.csv", []byte(text))
		if err != nil {
			return
		}
		held, _ := parse(cells, 1e6)
		for _, p := range held.Positions {
			if size := p.Value + p.Quantity; p.Asset == "" || p.Value != 0 && p.Quantity != 0 || math.IsNaN(size) || math.IsInf(size, 0) {
				t.Errorf("accepted %+v", p)
			}
		}
	})
}
