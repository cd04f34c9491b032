package market

import (
	"fmt"
	"strings"
	"testing"
	"time"
)

func TestTraitsOfExports(t *testing.T) {
	for name, c := range map[string]struct{ text, want, warning string }{
		"adjusted in brackets":  {"Date,Close,Close (adj.)|@,7,1|#,7,2", ofFile, ""},
		"adjusted in German":    {"Datum,Schluss,Schluss (bereinigt)|@,7,1|#,7,2", ofFile, ""},
		"split adjusted":        {"Date,Close,Split Adjusted Close|@,7,1|#,7,2", ofFile, ""},
		"not adjusted":          {"Date,Close (not adjusted),Adj Close|@,7,1|#,7,2", ofFile, ""},
		"assets in brackets":    {"Date,Close (A),Close (B)|@,1,3|#,2,4", ofBoth, ""},
		"Japanese headings":     {"日付,始値,終値,調整後終値|@,7,7,1|#,7,7,2", ofFile, ""},
		"Korean headings":       {"일자,종가,시가,거래량|@,1,7,7|#,2,7,7", ofFile, ""},
		"initials":              {"v,o,c,h,l,t|7,7,1,7,7,@|7,7,2,7,7,#", ofFile, ""},
		"settlement":            {"Date,Last,Settle|@,7,1|#,7,2", ofFile, ""},
		"a return and a value":  {"Date,Return,NAV|@,7,1|#,7,2", ofFile, `"Return" is left out`},
		"sparse adjusted close": {"Date,Close,Adj Close|2024-01-12,7,null|@,7,1|#,7,2", ofFile, `2 quotes and "Close" has 3`},
		"a column of fields":    {"date,ticker,field,value|@,A,open,7|@,A,close,1|#,A,open,7|#,A,close,2", ofA, `rows with "close"`},
		"one known price":       {"KEY,date,OBS_VALUE,DECIMALS|A,@,1,4|B,@,3,4|A,#,2,4|B,#,4,4", ofBoth, `"DECIMALS" is left out`},
		"names like money":      {"date,D1,Value|@,EUR1,1|@,USD1,3|#,EUR1,2|#,USD1,4", "EUR1 15=1 16=2; USD1 15=3 16=4", ""},
		"a legend":              {"id,label,text|A,a,x|B,b,y|date,A,B|@,1,3|#,2,4", ofBoth, ""},
		"a list of properties":  {",A|Unit,USD|Updated,2024-02-01|@,1|#,2", ofA, ""},
		"R's row names":         {"A B|@ 1.0 3.0|# 2.0 4.0", ofBoth, ""},
		"R's row numbers":       {"date A B|1 @ 1 3|2 # 2 4", ofBoth, ""},
		"bare Unix times":       {"1705276800,1|1705363200,2|1705449600,3|1705536000,4", "f 15=1 16=2 17=3 18=4", ""},
		"midnights in Tokyo":    {"date,A|2024-01-14 15:00:00+00:00,1|2024-01-15 15:00:00+00:00,2", ofA, ""},
		"closes in Tel Aviv":    {"date,A|2024-01-14 17:00:00+02:00,1|2024-01-15 17:00:00+02:00,2", "A 14=1 15=2", ""},
	} {
		p, err := Reader{}.parse(spell(c.text))
		if err != nil {
			t.Errorf("%s: %v", name, err)
			continue
		}
		if got, said := summary(p), strings.Join(p.Warnings().Strings(), "\n"); got != c.want || !strings.Contains(said, c.warning) || c.warning == "" && said != "" {
			t.Errorf("%s: got %s and %q, want %s and %q", name, got, said, c.want, c.warning)
		}
	}
}

// weekdays writes a row for each of a month's, from its number since 1970.
func weekdays(header string, row func(day int) string) string {
	for day := 19723; day < 19753; day++ { // from a Monday
		if (day-19723)%7 < 5 {
			header += "|" + row(day)
		}
	}
	return header
}

func TestExportsRefused(t *testing.T) {
	for text, want := range map[string]string{
		"Date,Close,Close.1|@,1,3|#,2,4":                                      `two columns are named "Close"`,
		"date,symbol,exchange,close|@,A,X,1|@,A,Y,2|@,B,X,3|@,C,Y,4":          `both "X" and "Y" in column 3`,
		"Date,A|15/01/2567,1|16/01/2567,2":                                    "Buddhist",
		"when,A|@,1,5|#,2,5":                                                  "the number of cells is 3",
		weekdays("date,A", func(d int) string { return fmt.Sprint(d, ",1") }): "never on Mondays",
	} {
		if _, err := (Reader{}).parse(spell(text)); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%.40s: got %v, want %s", text, err, want)
		}
	}
}

func TestBarsUnderUnknownHeadings(t *testing.T) {
	for reach, warned := range map[int]bool{3: true, 50: false} { // of the outer columns
		p, err := Reader{}.parse(spell(weekdays("date,P,Q,R,S", func(d int) string {
			return fmt.Sprintf("%s,%d,%d,%d,%d", time.Unix(int64(d)*86400, 0).UTC().Format(time.DateOnly), 100+(d-1)%3, 100+reach, 100-reach, 100+d%3)
		})))
		if err != nil {
			t.Fatal(err)
		}
		if said := strings.Join(p.Warnings().Strings(), "\n"); strings.Contains(said, "--column 5") != warned {
			t.Errorf("a reach of %d: got %q", reach, said)
		}
	}
}
