package portfolio

import (
	"strings"
	"testing"

	"github.com/montevar/montevar/internal/data/table"
)

func readText(t *testing.T, text string) (File, error) {
	t.Helper()
	return Reader{Capital: 1}.Read(file(t, "book.csv", text))
}

func wantRefusal(t *testing.T, text, want string) {
	t.Helper()
	if _, err := readText(t, text); err == nil || !strings.Contains(err.Error(), want) {
		t.Errorf("%q: got %v, want %q", text, err, want)
	}
}

func TestAHeadingWithAnUnderscoreInAnyCase(t *testing.T) {
	for _, heading := range []string{"SPREAD_SD", "Spread_SD", "Spread SD"} {
		got, err := readText(t, "asset,value,spread,"+heading+"\nA,1,0.002,0.001\n")
		if err != nil || got.Positions[0].SpreadSD != 0.001 {
			t.Errorf("%s: got %+v, %v", heading, got, err)
		}
	}
}

func TestSemicolonsDoNotSettleASize(t *testing.T) {
	const text = "asset;quantity\nA;1,250\nB;2,375\n"
	wantRefusal(t, text, "--decimal point for 1250, or --decimal comma for 1.250")
	got, err := Reader{Capital: 1, Options: table.Options{Decimal: "point"}}.Read(file(t, "book.csv", text))
	if err != nil || got.Positions[0].Quantity != 1250 {
		t.Errorf("with --decimal: got %+v, %v", got, err)
	}
	if got, err = readText(t, text+"C;0,5\n"); err != nil || got.Positions[0].Quantity != 1.25 {
		t.Errorf("with a cell that settles it: got %+v, %v", got, err)
	}
}

func TestWarningsOfAWholeFile(t *testing.T) {
	for text, want := range map[string]string{
		"book,asset,value\n# 1 desk,A,1000\nB,A,1\n":                 `line 2: "# 1 desk" starts with #, so the row was left out`,
		"asset,value\nA,$1000\nB,5\nC,¥150000\n":                     "line 4: values in $ and in ¥",
		"asset,value\nA,1e3 EUR\nB,(5 CHF)\n":                        "line 3: values in EUR and in CHF",
		"asset,value (EUR)\nA,5 €\nB,$5\n":                           "line 3: values in EUR and in $",
		"asset,weight\nA,60\nB,40\n":                                 "if they are in percent",
		"asset,weight\nA,5\nB,3\nC,2\n":                              "10 times --capital",
		"asset,weight\nA,50\nB,-50\n":                                "100 times --capital",
		"asset,weight\nA,95%\nB,5\n":                                 "if they are in percent",
		"asset,weight (%)\nA,0.6\nB,0.4\n":                           "if they are fractions",
		"asset,weight (%)\nA,60\nB,40\n":                             "",
		"asset,weight\nA,6\nB,-5\nC,30%\nD,-0.3\n":                   "if they are in percent",
		"asset,weight\nA,10\nB,-9\n":                                 "",
		"asset,quantity\nA,$5000\n":                                  "put an amount of money under value",
		"asset,quantity\nUSD_per_EUR,5000 EUR\n":                     "",
		"asset,type,quantity (USD),maturity\nY,bond,1,91\n":          "for 91 calendar days write 0.249",
		"asset,type,quantity,maturity (years)\nY,bond,1,91\n":        "",
		"asset,type,quantity,maturity,coupon\nY,bond,1,93.4,2\n":     "",
		"asset,type,quantity,maturity,strike,vol\nA,put,1,14,9,20\n": "for 14 calendar days",
		"asset,type,quantity,maturity,strike,vol\nA,put,1,1,9,1.2\n": "for 120% write 120",
		"# as of,2024\nasset,value\n# in 2024\nA,1\n":                "",
		"asset,value\nA,$1e3\nB,($5.50)\nC,-$2\nD,7\n":               "",
	} {
		got, err := readText(t, text)
		if all := strings.Join(got.Warnings.Strings(), "\n"); err != nil || !strings.Contains(all, want) || want == "" && all != "" {
			t.Errorf("%q: got %q, %v, want %q", text, all, err, want)
		}
	}
}

func TestABookIsOneHoweverItsAccentsAreStored(t *testing.T) {
	got, err := readText(t, "book,asset,value\nZ\u00fcrich,A,1\nZu\u0308rich,B,1\n")
	if err != nil || got.Positions[0].Book != got.Positions[1].Book {
		t.Errorf("got %+v, %v", got, err)
	}
}
