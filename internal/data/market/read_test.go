package market

import (
	"cmp"
	"fmt"
	"math"
	"os"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/montevar/montevar/internal/data/table"
	_ "github.com/montevar/montevar/internal/data/table/xlsx"
	"github.com/montevar/montevar/internal/testutil/realdata"
)

// parse reads a text as the file f.csv.
func (r Reader) parse(text string) (*Prices, error) {
	t, err := table.Parse("f.csv", []byte(text), r.Options)
	if err != nil {
		return nil, err
	}
	p := newPrices()
	if err := r.add(p, t); err != nil {
		return nil, err
	}
	err = r.finish(p)
	for _, c := range p.columns {
		err = cmp.Or(err, c.fault())
	}
	return p, err
}

func allSeries(p *Prices) (all []*Series) {
	for _, name := range p.Names() {
		s, _ := p.Series(name)
		all = append(all, s)
	}
	return all
}

// summary gives each series as "A 15=1 16=2", with days of January 2024.
func summary(p *Prices) string {
	var texts []string
	for _, s := range allSeries(p) {
		text := s.Name
		for i, day := range s.Dates {
			text += fmt.Sprintf(" %d=%.9g", day-january(0)[0], s.Closes[i])
		}
		texts = append(texts, text)
	}
	return strings.Join(texts, "; ")
}

// In layouts | ends a line, and @ and # are 15 and 16 January 2024.
var spell = strings.NewReplacer("|", "\n", "@", "2024-01-15", "#", "2024-01-16").Replace

const ofFile, ofA, ofBoth = "f 15=1 16=2", "A 15=1 16=2", "A 15=1 16=2; B 15=3 16=4"

var layouts = map[string]struct{ text, want string }{
	"titles and notes":         {"Daily closes|Made on,2024-02-01||date,A,B|@,1,3|#,2,4||Source: us|Mean,1.5,3.5", ofBoth},
	"a title like data":        {"2024-02-01,2 rows,2,x|date,A,B|@,1,3|#,2,4", ofBoth},
	"newest first":             {"date,A,B|#,2,4|@,1,3", ofBoth},
	"empty rows and columns":   {",,,,|,date,A,,B,|,@,1,,3,|,,,,|,#,2,,4,", ofBoth},
	"date last":                {"A,B,when|1,3,@|2,4,#", ofBoth},
	"numbered rows":            {",date,A,B|0,@,1,3|1,#,2,4", ofBoth},
	"year, month and day":      {"Año,Mes,Día,A,B|2024,1,15,1,3|2024,1,16,2,4", ofBoth},
	"serial dates":             {"Date,A,B|45306,1,3|45307,2,4", ofBoth},
	"compact dates":            {",A,B|20240115,1,3|20240116,2,4", ofBoth},
	"text and volume":          {"date,A,Note,Volume,B|@,1,ok,900,3|#,2,late,800,4", ofBoth},
	"a row of units":           {"date,A,B|,USD,EUR|@,1,3|#,2,4", ofBoth},
	"names and codes":          {"Name,Apple,Boeing|Code,A,B|Currency,USD,USD|@,1,3|#,2,4", ofBoth},
	"a header on each page":    {"date,A,B|@,1,3|date,A,B|#,2,4", ofBoth},
	"days without a quote":     {"date,A|2024-01-12,null|@,1|#,2|2024-01-17,.", ofA},
	"tickers that are words":   {"date,LOW,OPEN,A|@,1,3,5", "LOW 15=1; OPEN 15=3; A 15=5"},
	"tickers that are numbers": {"date,7203,6758|@,1,3", "7203 15=1; 6758 15=3"},
	"one price":                {"Date,Price|@,1|#,2", ofFile},
	"adjusted close":           {"Date,Open,High,Low,Close,Adj Close,Volume|@,7,9,6,8,1,100|#,7,9,6,8,2,100", ofFile},
	"an empty adjusted close":  {"Date,Close,Adj Close|@,1,|#,2,", ofFile},
	"numbered fields":          {"timestamp,1. open,4. close,5. adjusted close|@,7,8,1|#,7,8,2", ofFile},
	"a dividend row":           {"Date,Open,High,Low,Close|@,7,9,6,1|#,0.24 Dividend|#,7,9,6,2", ofFile},
	"French":                   {"Date;Ouverture;+ haut;+ bas;Cours de clôture (EUR)|15/01/2024;7,5;9;6;1,0|16/01/2024;7;9;6;2,0", ofFile},
	"Polish":                   {"Data,Otwarcie,Najwyższy,Najniższy,Zamknięcie,Wolumen|@,7,9,6,1,5|#,7,9,6,2,5", ofFile},
	"a second date":            {"Expiry,Date,Close|2024-03-15,@,1|2024-03-15,#,2", ofFile},
	"a ticker above":           {"Symbol:,A|Date,Open,Close|@,7,1|#,7,2", ofA},
	"a ticker as title":        {"A US Equity|Date,PX_LAST|@,1|#,2", "A US Equity 15=1 16=2"},
	"a title in words":         {"Price history|Date,Close|@,1|#,2", ofFile},
	"a ticker column":          {"<TICKER>,<PER>,<DATE>,<CLOSE>|A,D,@,1|A,D,#,2", ofA},
	"no header":                {"@,1|#,2", ofFile},
	"bars with no header":      {"@,00:00,4,6,3,5,90|#,00:00,5,8,4,7,80|2024-01-17,00:00,7,8,5,6,70", "f 15=5 16=7 17=6"},
	"the close first":          {"@,5,4,6,3|#,7,5,8,4|2024-01-17,6,7,8,5", "f 15=5 16=7 17=6"},
	"fields over tickers":      {"Price,Close,Close,Open,Open|Ticker,A,B,A,B|Date,,,,|@,1,3,7,7|#,2,4,7,7", ofBoth},
	"tickers over fields":      {",A,A,B,B|,Open,Close,Open,Close|Date,,,,|@,7,1,7,3|#,7,2,7,4", ofBoth},
	"merged tickers":           {",A,,B,|Date,Open,Close,Open,Close|@,7,1,7,3|#,7,2,7,4", ofBoth},
	"tickers over one field":   {",A,B|Dates,PX_LAST,PX_LAST|@,1,3|#,2,4", ofBoth},
	"one field over tickers":   {"Price,Close,Close|Ticker,A,B|@,1,3|#,2,4", ofBoth},
	"joined headings":          {"Index,A.Close,A.Adjusted,Close_B,Adj Close_B|@,7,1,7,3|#,7,2,7,4", ofBoth},
	"long":                     {"ticker,date,price|A,@,1|A,#,2|B,@,3|B,#,4", ofBoth},
	"long in unknown words":    {"when,ccy,what,level|@,USD,A,1|@,USD,B,3|#,USD,A,2|#,USD,B,4", ofBoth},
	"long from a null":         {"date,ticker,price|2024-01-12,A,null|@,A,1|#,A,2", ofA},
	"long with bars":           {"Date,Name,Symbol,Open,Close|@,Apple,A,7,1|@,Boeing,B,7,3|#,Apple,A,7,2|#,Boeing,B,7,4", ofBoth},
	"long by number":           {"permno,date,prc|101,@,1|102,@,3", "101 15=1; 102 15=3"},
	"long with no header":      {"@,A,1|@,B,3|#,A,2|#,B,4", ofBoth},
	"dates across":             {"Closes|name,@,#|A,1,2|B,3,4", ofBoth},
	"side by side":             {"A,,,B,|Date,Last,,Date,Last|@,1,,#,4|#,2,,,", "A 15=1 16=2; B 16=4"},
	"side by side and named":   {"Date,A,Date.1,B|@,1,@,3|,,#,4", "A 15=1; B 15=3 16=4"},
}

func TestLayouts(t *testing.T) {
	for name, c := range layouts {
		p, err := Reader{}.parse(spell(c.text))
		if err != nil {
			t.Errorf("%s: %v", name, err)
		} else if got := summary(p); got != c.want {
			t.Errorf("%s: got %s, want %s", name, got, c.want)
		}
	}
}

func TestOptions(t *testing.T) {
	returns := Reader{Returns: true}
	for _, c := range []struct {
		Reader
		text, want string // want is the summary, or part of the error
	}{
		{Reader{Column: "close"}, "Date,Close,Adj Close|@,1,7|#,2,7", ofFile},
		{Reader{Column: "3"}, "@,7,1|#,7,2", ofFile},
		{Reader{Column: "A"}, "date,B,A|@,7,1|#,7,2", ofA},
		{Reader{Column: "y"}, "date,ticker,x,y|@,A,7,1|@,B,7,3|#,A,7,2|#,B,7,4", ofBoth},
		{Reader{Column: "Bid"}, "Date,Open,Close|@,1,7", `no column of numbers is headed "Bid"; there are "Open, Close"`},
		{Reader{Column: "Bid"}, "Date,A|@,1", `no column of numbers is headed "Bid"`},
		{Reader{Options: table.Options{DateFormat: "mdy", Decimal: "comma"}}, "date\tA|01/02/2024\t1.234", "A 2=1234"},
		{returns, "date,A|@,0.1|#,-0.5", "A 12=100 15=110 16=55"},
		{returns, "date,A|@,10%|#,-50%", "A 12=100 15=110 16=55"},
		{Reader{Returns: true, Percent: true}, "date,A,B|@,10,-99.99|#,-50,2", "A 12=100 15=110 16=55; B 15=100 16=102"},
		{Reader{Returns: true, Log: true}, "date,A|#,-1", "A 15=100 16=36.7879441"}, // 100/e
		{returns, "date,A|@,0.5|#,-1.2", "line 3: A has a return of -1.2 on 2024-01-16, which loses everything or more; add --percent"},
	} {
		p, err := c.parse(spell(c.text))
		if err != nil {
			wantError(t, err, c.want)
		} else if got := summary(p); got != c.want {
			t.Errorf("%s: got %s, want %s", c.text, got, c.want)
		}
	}
}

func TestWhatIsLeftOutIsTold(t *testing.T) {
	for name, want := range map[string]string{
		"titles and notes": "from line 9 on have no date", "text and volume": `"Volume" (2 in all)`, "bars with no header": "column 6 is read as the close",
	} {
		if p, err := (Reader{}).parse(spell(layouts[name].text)); err != nil || !strings.Contains(strings.Join(p.Warnings().Strings(), "\n"), want) {
			t.Errorf("%s: no warning says %q (%v)", name, want, err)
		}
	}
}

func TestRealExports(t *testing.T) {
	expected, err := os.ReadFile(realdata.Path(t, "exports/EXPECT.tsv"))
	if err != nil {
		t.Fatal(err)
	}
	// The other files do not hold their series' names.
	namesItself := []string{"yfinance", "fred", "fed", "ecb", "us", "metastock", "long", "ken", "pandas", "xlsx_bloomberg"}
	want := map[string][]string{}
	for _, line := range strings.Split(strings.TrimSpace(string(expected)), "\n")[1:] {
		cells := strings.Split(strings.TrimSpace(line), "\t")
		if !slices.ContainsFunc(namesItself, func(start string) bool { return strings.HasPrefix(cells[0], start+"_") }) {
			cells[1] = strings.Split(cells[0], ".")[0]
		}
		first, _ := strconv.ParseFloat(cells[4], 64)
		last, _ := strconv.ParseFloat(cells[6], 64)
		want[cells[0]] = append(want[cells[0]], fmt.Sprintln(cells[1], cells[2], cells[3], first, cells[5], last))
	}
	for file, series := range want {
		returns := strings.HasPrefix(file, "ken_french")
		p, err := Reader{Returns: returns, Percent: returns}.Read(realdata.Path(t, "exports/"+file))
		if err != nil {
			t.Error(err)
			continue
		}
		var got []string
		for _, s := range allSeries(p) {
			dates, values := s.Dates, s.Closes
			if returns {
				dates, values = dates[1:], s.Given
			}
			got = append(got, fmt.Sprintln(s.Name, len(dates), dates[0], values[0], dates[len(dates)-1], values[len(values)-1]))
		}
		if !slices.Equal(got, series) {
			t.Errorf("%s: got\n%v, want\n%v", file, got, series)
		}
	}
}

func FuzzFilesToReturns(f *testing.F) {
	f.Add("date,A,B\n2024-01-08,1e300,2\n2024-01-01,1e-300,1\n2024-01-15,,-3\n2024-01-22,4,\n", false, "")
	for _, c := range layouts {
		f.Add(spell(c.text), false, "")
		f.Add(spell(c.text), true, "2")
	}
	for _, c := range worldLayouts {
		f.Add(spell(c.text), false, "")
	}
	f.Fuzz(func(t *testing.T, text string, returns bool, column string) {
		p, err := Reader{Returns: returns, Column: column}.parse(text)
		if err != nil {
			return
		}
		Warnings(allSeries(p), nil, Period{Lead: 2})
		for _, s := range allSeries(p) {
			if s.Name == "" || table.CheckName(s.Name) != nil {
				t.Fatalf("a series is named %q", s.Name)
			}
			for _, w := range []Window{{}, {Gaps: Skip, Absolute: true}, {Gaps: Fill}} {
				r, _ := s.Returns(w)
				for i, v := range r.Values {
					if math.IsNaN(v) || math.IsInf(v, 0) || i > 0 && r.Dates[i] <= r.Dates[i-1] {
						t.Fatalf("%+v gives %+v", w, r)
					}
				}
			}
		}
	})
}
