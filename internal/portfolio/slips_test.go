package portfolio

import (
	"strings"
	"testing"

	"github.com/montevar/montevar/internal/table"
)

func readText(t *testing.T, text string) (File, error) {
	t.Helper()
	return Read(file(t, "book.csv", text), 1, table.Options{})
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
	got, err := Read(file(t, "book.csv", text), 1, table.Options{Decimal: "point"})
	if err != nil || got.Positions[0].Quantity != 1250 {
		t.Errorf("with --decimal: got %+v, %v", got, err)
	}
	if got, err = readText(t, text+"C;0,5\n"); err != nil || got.Positions[0].Quantity != 1.25 {
		t.Errorf("with a cell that settles it: got %+v, %v", got, err)
	}
}
