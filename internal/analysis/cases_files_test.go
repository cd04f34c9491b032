package analysis

import (
	"cmp"
	"fmt"
	"strings"
	"testing"

	"github.com/montevar/montevar/internal/data/market"
	"github.com/montevar/montevar/internal/model/fit"
	"github.com/montevar/montevar/internal/testutil/realdata"
)

// Files as they are downloaded. Packages market and portfolio test each kind on smaller ones.

func caseFile(t *testing.T, name string) string { return realdata.Path(t, "cases/files/"+name) }

func TestPriceFilesOfOtherLands(t *testing.T) {
	const first, second = " 120 50 40.49", " 120 120.13 96.57"
	for _, c := range []struct {
		file, want string
		in         Input
	}{
		{file: "gbk_wide.csv", want: "甲股份" + first + ", 乙银行" + second},
		{file: "gbk_netease.csv", want: "600999" + first},
		{file: "cp1254.csv", want: "cp1254" + first},
		{file: "sjis_ohlc.csv", want: "sjis_ohlc" + second},
		{file: "cp949_krx.csv", want: "cp949_krx 120 70400 54200"},
		{file: "ko_dates.csv", want: "ko_dates" + first},
		{file: "nav_long_code.csv", want: "900016" + first + ", 900025" + second},
		{file: "crsp.csv", want: "99001" + first + ", 99002" + second},
		{"crsp.csv", "BBB" + second, Input{Assets: []string{"BBB"}}},
		{"crsp.csv", "99001 119 0.0036 0.002228, 99002 119 -0.007076 -0.017299", Input{Reader: market.Reader{Column: "RET", Returns: true}}},
		{"bhavcopy", "AAA 3 39.93 40.49", Input{Assets: []string{"AAA"}}},
		{file: "alpha_vantage.json", want: "AAA" + first},
		{file: "records.json", want: "records" + first},
	} {
		c.in.Prices = []string{caseFile(t, c.file)}
		r, err := Describe(t.Context(), &DescribeRequest{Input: c.in})
		if err != nil {
			t.Errorf("%s: %v", c.file, err)
			continue
		}
		var got []string
		for _, s := range r.Series {
			got = append(got, fmt.Sprint(s.Name, " ", s.Quotes, s.FirstClose, s.LastClose))
			if s.LastDate != day("2024-06-17") {
				t.Errorf("%s ends on %s", c.file, s.LastDate)
			}
		}
		if strings.Join(got, ", ") != c.want || mentions(r.Warnings, "--encoding") > 0 {
			t.Errorf("%s: got %q and %q, want %s", c.file, got, r.Warnings, c.want)
		}
	}
}

func TestPositionFilesAsDownloaded(t *testing.T) {
	const two, put = "asset,quantity\nAAA,100\nBBB,50", "asset,type,quantity,strike,vol,maturity\nAAA,put,100,40,25,"
	prices, window := []string{caseFile(t, "prices.csv")}, fit.Options{Window: 119}
	for file, c := range map[string]struct {
		value         float64 // 0 if it is that of the plain file
		plain, warned string  // a file of the same risk, and a part of a warning
	}{
		"pos_etf_holdings.csv":       {98_345, "asset,quantity\nAAA,1000\nBBB,500\nCCC,1000", "Name, Sector"},
		"pos_name_column.csv":        {8877.5, two, "tags"},
		"pos_quantity_and_value.csv": {8877.5, two, ""},
		"pos_asset_heading.csv":      {8877.5, two, ""},
		"pos_two_tables.csv":         {8877.5, two, "another table"},
		"pos_cash_row.csv":           {9000, "asset,value\nAAA,6000", "read as cash"},
		"pos_option_expiry.csv":      {0, fmt.Sprint(put, 95.0/365), ""},
		"pos_maturity_days.csv":      {0, fmt.Sprint(put, 30.0/365), ""},
		"pos_weights_in_percent.csv": {1e8, "asset,value\nAAA,60.5e6\nBBB,29.5e6\nCCC,10e6", "in percent"},
	} {
		got := measured(t, Input{Prices: prices, Portfolio: caseFile(t, file), Capital: 1e6}, window, 1, 0.99, "historical")
		want := measured(t, Input{Prices: prices, Portfolio: write(t, c.plain)}, window, 1, 0.99, "historical").Results[0]
		within(t, "the value of "+file, got.Results[0].Value, cmp.Or(c.value, want.Value), 1e-12)
		within(t, "the VaR of "+file, got.Results[0].Risk[0].VaR, want.Risk[0].VaR, 1e-12)
		if c.warned == "" && mentions(got.Warnings, file) > 0 || mentions(got.Warnings, c.warned) == 0 || mentions(got.Warnings, "disagree") > 0 {
			t.Errorf("%s: the warnings are %q", file, got.Warnings)
		}
	}
}

func TestThreePositionsWithoutPrices(t *testing.T) {
	in := Input{Prices: []string{caseFile(t, "prices.csv")}, Portfolio: caseFile(t, "pos_three_unpriced.csv")}
	_, err := VaR(t.Context(), &VaRRequest{Input: in, Levels: []float64{0.99}, Horizon: 1})
	for _, want := range []string{"XXX", "YYY", "ZZZ", "3 of 4 positions, 75%", "--skip-unpriced"} {
		if mentions(err, want) == 0 {
			t.Errorf("%q is not in: %v", want, err)
		}
	}
	in.SkipUnpriced = true
	if r := measured(t, in, fit.Options{Window: 119}, 1, 0.99, "historical"); r.Results[0].Value != 4049 || mentions(r.Warnings, "3 of 4 positions") != 1 {
		t.Errorf("got a value of %v, and %q", r.Results[0].Value, r.Warnings)
	}
}
