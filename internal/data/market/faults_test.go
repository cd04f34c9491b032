package market

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/montevar/montevar/internal/data/table"
)

func TestAFaultStopsOnlyItsOwnSeriesAndDays(t *testing.T) {
	days := january(1, 2, 3, 4, 5)
	for want, texts := range map[string][]string{
		`"halt" is not`: {"date,A,B\n2024-01-01,1,1\n2024-01-02,1,2\n2024-01-03,1,halt\n2024-01-04,1,4\n2024-01-05,1,5\n"},
		`line 5: close: "x"`: {"date,ticker,close\n2024-01-01,A,1\n2024-01-01,B,1\n2024-01-02,B,2\n2024-01-03,B,x\n2024-01-04,B,4\n2024-01-05,B,5\n" +
			"2024-01-05,A,1\n"},
		"keep one of them": {"date,A,B\n2024-01-01,1,1\n2024-01-02,1,2\n2024-01-03,1,3\n", "date,B\n2024-01-03,9\n2024-01-04,4\n2024-01-05,5\n"},
	} {
		for used, closes := range map[Period][]float64{
			{}: nil, {Lead: 2}: nil, {To: days[2]}: nil, {To: days[1]}: {1, 2}, {Lead: 1}: {4, 5}, {From: days[3]}: {4, 5},
		} {
			p, err := readTexts(t, texts...)
			if err != nil {
				t.Fatal(err)
			}
			p.Confine(used)
			if _, err := p.Series("A"); err != nil {
				t.Error(err)
			}
			if b, err := p.Series("B"); closes == nil {
				wantError(t, err, want)
			} else if err != nil || !slices.Equal(b.Closes, closes) {
				t.Errorf("%s, %+v: got %+v, %v", want, used, b, err)
			}
		}
	}
}

func TestTheCureForAReturnThatLeavesNoPrice(t *testing.T) {
	for returns, want := range map[string]string{
		"0.01 -0.02 -1": "a total loss", "1% -2% -100%": "a total loss", "0.01 -0.02 -66": "more than everything",
		"0.8 -0.4 -1": "add --percent", "1e200 1e200 1": "out of range",
	} {
		text := "date,A"
		for i, r := range strings.Fields(returns) {
			text += fmt.Sprintf("\n2024-01-0%d,%s", i+2, r)
		}
		_, err := Reader{Returns: true}.parse(text)
		wantError(t, err, want)
	}
}

func TestTheLimitsOnSeries(t *testing.T) {
	var wide, long strings.Builder
	for i := range MaxSeries + 1 {
		fmt.Fprintf(&wide, ",S%d", i)
		fmt.Fprintf(&long, "2024-01-02,S%d,1\n", i)
	}
	for text, want := range map[string]string{
		"date" + wide.String() + "\n2024-01-02" + strings.Repeat(",1", MaxSeries+1): "100,000 series",
		"date,ticker,close\n" + long.String():                                       "100,000 series",
		"date," + strings.Repeat("x", table.MaxName+1) + "\n2024-01-02,1":           "1,000 characters",
	} {
		_, err := Reader{}.parse(text)
		wantError(t, err, want)
	}
}
