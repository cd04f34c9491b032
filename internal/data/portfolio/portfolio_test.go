package portfolio

import (
	"fmt"
	"math"
	"os"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/montevar/montevar/internal/data/market"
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
	got, err := Reader{Capital: 200}.Read(file(t, "book.csv", mixed))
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
	"asset,value\nA,Inf\n":            `line 2: the value of A: "Inf" is not a number`,
	"asset,weight\nA,1e308\n":         "line 2: the weight of A times --capital is too large",
	"asset,value,book\nA,1,\x1b[2J\n": `line 2: the book "\x1b[2J" holds a control character`,

	terms + "A,1,put,1,,,20,,":    "line 2: the put on A has no strike",
	terms + "A,1,put,,,5,20,,":    "line 2: the put on A has no maturity",
	terms + "A,1,call,1,,5,-20,,": "line 2: the vol of the call on A is -20",
	terms + "A,1,bond,-1,,,,,":    "line 2: the maturity of A is -1",
	terms + "A,1,bond,2035,,,,,":  "line 2: the maturity of A is 2035",
	terms + "A,1,bond,0,,,,,":     "line 2: the bond on A has no maturity above 0",
	terms + "A,1,bond,4%,,,,,":    `line 2: the maturity of A: "4%" is a percentage`,
	terms + "A,1,bond,1,,5,,,":    "line 2: A is a bond position, which has no strike",
	terms + "1/A,1,bond,1,,,,,":   "line 2: the bond on 1/A: a yield has no inverse",
	terms + "A,1,,,,5,,,":         "line 2: A is a spot position, which has no strike",
	terms + "A,1,bnod,1,,,,,":     `line 2: the type "bnod" is unknown; did you mean "bond"?`,
	terms + "A,1,,,,,,2,":         "line 2: the spread of A is 2; give a fraction",

	contracts + ",1,cash,1,,,,,,":                         "line 2: cash is a cash position, which has no maturity",
	contracts + ",1,swap,1,,,,,,":                         "line 2: the asset is empty",
	contracts + "A,1,swap,1,,,,,,":                        "line 2: the swap on A has no coupon",
	contracts + "A,1,future,0,,,,,,":                      "line 2: the future on A has no maturity above 0",
	contracts + "A,1,future,,0,,,,,":                      "line 2: the multiplier of A is 0",
	contracts + "A,1,future,,-5,,,,,":                     "line 2: the multiplier of A is -5",
	contracts + "A,1,future,2025-02-30,,,,,,":             "line 2: the maturity of A: \"2025-02-30\" is not a number; write it like 1234.56, or as a date",
	contracts + "A,1,future,03/04/2025,,,,,,":             `line 2: the date "03/04/2025" is ambiguous`,
	contracts + "A,1,bond,15-Feb-52,,,,,,":                `line 2: the century of "15-Feb-52" is unknown`,
	contracts + "A,1,future,,,,,,,VIX":                    "line 2: A is a future position, which has no vol_series",
	contracts + "A,1,forward,1,,5,,2,USD,":                "line 2: the forward on A has both a rate and a curve",
	contracts + "A,1,forward,1,,,,,,":                     "line 2: the forward on A has no strike",
	contracts + "A,1,bond,1,,,130,,,":                     "line 2: the credit of the bond on A is 130",
	contracts + "A,1,bond,1,,,1/HY,,,":                    "line 2: the bond on A: a yield has no inverse",
	"asset,weight,type\nA,0.5,future":                     "line 2: a future is worth little or nothing",
	"asset,quantity,type,maturity,expiry\nA,1,future,1,1": "line 2: A has both a maturity and an expiry",
}

const contracts = "asset,quantity,type,maturity,multiplier,strike,credit,rate,curve,vol_series\n"

func TestTheLaterColumns(t *testing.T) {
	got, err := Reader{Capital: 1}.Read("testdata/portfolio-v2.csv")
	want := []sim.Position{
		{ID: "euros", Book: "cash", Type: "cash", Quantity: 5000, FX: "EUR"},
		{ID: "note", Book: "rates", Asset: "USD", Type: "bond", Quantity: 1000, MaturityDate: "2030-02-15", Coupon: 4, Credit: 1.25},
		{ID: "junk", Book: "rates", Asset: "USD", Type: "bond", Quantity: -2000, Maturity: 5.5, Coupon: 7, CreditSeries: "HY"},
		{ID: "payer", Book: "rates", Asset: "USD", Type: "swap", Quantity: -3000, MaturityDate: "2029-09-20", Coupon: 3.5},
		{ID: "hedge", Book: "stocks", Asset: "SPX", Type: "future", Quantity: -2, Multiplier: 50, MaturityDate: "2025-03-21"},
		{ID: "put", Book: "stocks", Asset: "SPX", Type: "put", Quantity: 3, Multiplier: 100, MaturityDate: "2025-06-20", Strike: 5500, Vol: 18, VolSeries: "VIX", Dividend: 1.3, Curve: "USD"},
		{ID: "forward", Book: "cash", Asset: "EUR", Type: "forward", Quantity: -5000, Maturity: 0.5, Strike: 1.05, Dividend: 2.5, Curve: "USD"},
	}
	for i := range got.Positions {
		got.Positions[i].Source = ""
	}
	if err != nil || !slices.Equal(got.Positions, want) || got.Warnings != nil {
		t.Errorf("got %+v, %v", got, err)
	}
}

func TestDatesAndSeriesBesideADecimalComma(t *testing.T) {
	const text = "asset;type;quantity;Maturity date;Credit spread\nEUR;bond;1;15.06.2030;3bp\nEUR;bond;1;01.02.2031;5Y_CDS\nEUR;bond;1;2,5;0,75\n"
	got, err := Reader{Capital: 1}.Read(file(t, "book.csv", text))
	var terms []string
	for _, p := range got.Positions {
		terms = append(terms, fmt.Sprint(p.MaturityDate, "|", p.Maturity, "|", p.CreditSeries, "|", p.Credit))
	}
	if want := []string{"2030-06-15|0||0.03", "2031-02-01|0|5Y_CDS|0", "|2.5||0.75"}; err != nil || !slices.Equal(terms, want) || got.Warnings != nil {
		t.Errorf("got %q, %v and %q", terms, err, got.Warnings)
	}
}

const terms = "asset,quantity,type,maturity,coupon,strike,vol,spread,fx\n"

func TestInstruments(t *testing.T) {
	got, err := Reader{Capital: 1}.Read(file(t, "book.csv", terms+"Y,100,Bond,10,4.5,,,0.001,1/B\nA,2,put,0,,90,0.2,,\nA,1,,,,,,0.5,A\n"))
	want := sim.Position{Asset: "Y", Quantity: 100, Type: "bond", Maturity: 10, Coupon: 4.5, Spread: 0.001, FX: "1/B", Source: "book.csv line 2"}
	if err != nil || got.Positions[0] != want {
		t.Fatalf("got %+v, %v", got, err)
	}
	if absolute := Absolute([]string{"OIL"}, got.Positions, nil); !slices.Equal(absolute, []string{"OIL", "Y"}) {
		t.Errorf("the absolute series are %q", absolute)
	}
	if !slices.Equal(got.Warnings.Strings(), []string{
		"book.csv line 3: the vol of 0.2 is read as 0.2% a year; for 20% write 20",
		"book.csv line 4: the spread of 0.5 is read as 50% of the price; for 0.5% write 0.005",
		"book.csv line 4: the asset is its own fx, so its move counts twice; for a holding of that currency leave fx empty",
	}) {
		t.Errorf("the warnings are %q", got.Warnings)
	}
}

func TestRefusals(t *testing.T) {
	for text, want := range refusals {
		if _, err := (Reader{Capital: 10}).Read(file(t, "book.csv", text)); err == nil || !strings.Contains(err.Error(), "book.csv "+want) {
			t.Errorf("%q: got %v, want %q", text, err, want)
		}
	}
	for _, capital := range []float64{0, -1, math.NaN(), math.Inf(1)} {
		if _, err := (Reader{Capital: capital}).Read(file(t, "book.csv", mixed)); err == nil || !strings.HasPrefix(err.Error(), "--capital") {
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
	factors, err := Factors(EqualWeights([]string{"1/EUR", "GOLD", "EUR", "1/X", "GOLD"}, 1), nil, prices)
	var names []string
	for _, series := range factors {
		names = append(names, series.Name)
	}
	if err != nil || !slices.Equal(names, []string{"EUR", "GOLD", "1/X"}) {
		t.Errorf("got %q, %v", names, err)
	}

	_, err = Factors([]sim.Position{{Asset: "1/GLOD", Source: "book.csv line 3"}}, nil, prices)
	if want := `book.csv line 3: the prices have no series "GLOD"; did you mean "GOLD"?`; err == nil || err.Error() != want {
		t.Errorf("got %v, want %s", err, want)
	}
}

func TestASpreadsheetsPortfolio(t *testing.T) {
	const text = "Positions at year end\n\nTicker;Market Value;Weight;Spread\nA;(1.000,50 €);-;0,1%\nB;;25%;\n\nSource: the desk\n"
	got, err := Reader{Capital: 200}.Read(file(t, "book.csv", text))
	want := []sim.Position{{Asset: "A", Value: -1000.5, Spread: 0.001, Source: "book.csv line 4"}, {Asset: "B", Value: 50, Source: "book.csv line 5"}}
	if err != nil || !reflect.DeepEqual(got.Positions, want) {
		t.Errorf("got %+v, %v", got, err)
	}
}
