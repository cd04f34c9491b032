package market

import (
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/montevar/montevar/internal/data/market/layout"
	"github.com/montevar/montevar/internal/data/table"
)

// A layoutCase is a file, its summary, and a part of its warnings, of which "" allows none.
type layoutCase struct{ text, want, warning string }

func (c layoutCase) check(t *testing.T, name string, p *Prices, err error) {
	t.Helper()
	if err != nil {
		t.Errorf("%s: %v", name, err)
		return
	}
	if got, said := summary(p), strings.Join(p.Warnings().Strings(), "\n"); got != c.want || !strings.Contains(said, c.warning) || c.warning == "" && said != "" {
		t.Errorf("%s: got %s and %q, want %s and %q", name, got, said, c.want, c.warning)
	}
}

var worldLayouts = map[string]layoutCase{
	"Chinese":                 {"日期,股票代码,名称,收盘价,最高价,最低价,开盘价,涨跌幅,成交量|@,'000001,甲,1,9,6,7,0.5,100|#,'000001,甲,2,9,6,7,0.5,100", "000001 15=1 16=2", ""},
	"Chinese, adjusted":       {"交易日期,收盘价(元),后复权收盘价（元）,成交额|2024年1月15日,7,1,900|2024年1月16日 星期二,7,2,900", ofFile, ""},
	"a Chinese volume":        {"日期,A,B,成交量|@,1,3,900|#,2,4,800", ofBoth, `"成交量"`},
	"a header in spaces":      {"甲 日线|日期  开盘  收盘  成交量|2024/01/15,7,1,900|2024/01/16,7,2,900|数据来源:某", ofFile, ""},
	"Taiwanese":               {`113年01月 各日成交資訊|日 期,成交股數,開盤價,收盤價,|113/01/15,"1,000",7,1,|113/01/16,"2,000",7,2,|說明:`, ofFile, ""},
	"Japanese eras":           {"基準日,A,B|R6.1.15,1,3|令和6年1月16日(火),2,4", ofBoth, ""},
	"a Japanese fund":         {"基準日,基準価額(円),基準価額（分配金再投資）(円),純資産総額（億円）|２０２４／０１／１５,7,1,9|2024/01/16,7,2,9", ofFile, ""},
	"Korean":                  {"날짜,종가,시가,거래량,변동 %|2024년 01월 15일 월요일,1원,7,1.5M,1%|2024- 01- 16,2원,7,1.5M,1%", ofFile, ""},
	"Turkish":                 {"Tarih;Şimdi;Açılış;Yüksek;Düşük;Hac.;Fark %|15 Ocak 2024 Pazartesi;1,0;7;9;6;1,5M;1%|16 Oca 2024;2,0;7;9;6;1,5M;1%", ofFile, ""},
	"codes under a heading":   {"fund_code,date,nav|901,@,1|901,#,2|902,@,3|902,#,4", "901 15=1 16=2; 902 15=3 16=4", ""},
	"codes that come back":    {"firm,date,level|901,@,1|901,#,2|902,@,3|902,#,4", "901 15=1 16=2; 902 15=3 16=4", "read as the assets' codes"},
	"tickers like Turkish":    {"date,SON,LOW,OPEN,HAC|@,1,2,3,4", "SON 15=1; LOW 15=2; OPEN 15=3; HAC 15=4", ""},
	"a Turkish last":          {"Tarih,Son,Açılış,Yüksek,Düşük|@,1,7,9,6|#,2,7,9,6", ofFile, ""},
	"a move to another board": {"SYMBOL,SERIES,date,CLOSE|A,EQ,@,1|A,BE,@,7|A,BE,#,2|A,BE,2024-01-17,3|B,EQ,@,3|B,EQ,#,4|C,EQ,@,5", "A 15=1 16=2 17=3; B 15=3 16=4; C 15=5", "several rows a day"},
	"codes as floats":         {"fund_code,date,nav|9001.0,@,1|9001.0,#,2|9002.0,@,3|9002.0,#,4", "9001 15=1 16=2; 9002 15=3 16=4", ""},
	"one code":                {"fund_code,date,nav|901,@,1|901,#,2|901,2024-01-17,3", "f 15=1 16=2 17=3", ""},
	"a code and new names":    {"date,简称,证券代码,收盘价|@,甲,901,1|#,ST甲,901,2|@,乙,902,3|#,乙,902,4", "901 15=1 16=2; 902 15=3 16=4", ""},
	"CRSP":                    {"PERMNO,date,BIDLO,PRC,VOL,RET|101,@,6,1,9,C|101,#,6,-2,0,1|102,@,6,3,9,B|102,#,6,0,9,-66", "101 15=1 16=2; 102 15=3", "minus signs (1 in all)"},
	"a block deal":            {"SYMBOL,SERIES,date,CLOSE|A,EQ,@,1|A,BL,@,7|A,EQ,#,2|A,BL,2024-01-17,7|B,EQ,@,3|B,BE,#,4|C,EQ,@,5", ofBoth + "; C 15=5", `A: it has several rows a day; those with "EQ"`},
	"1,250 in semicolons":     {"date;A|@;1,250|#;1,375", "A 15=1.25 16=1.375", `"1,250" is read as 1.250, though nothing in the file settles it; for 1250 give --decimal point`},
	"round thousands":         {"date;A|@;1,250|#;1,300", "A 15=1250 16=1300", "--decimal comma"},
	"a settled 1,250":         {"date;A|@;1,250|#;1,5", "A 15=1.25 16=1.5", ""},

	"JSON records":          {`[{"date":"@","close":1},{"date":"#","open":NaN,"close":2}]`, ofFile, ""},
	"JSON lines":            {`{"date":"@","ticker":"A","close":1.000}|{"date":"#","ticker":"A","close":2}`, ofA, ""},
	"JSON by date":          {`{"Meta":{"1. Information":"x","2. Symbol":"A","3. Zone":"y"},"Daily":{"#":{"1. open":"7","4. close":"2"},"@":{"1. open":"7","4. close":"1"}}}`, ofA, ""},
	"JSON in a parcel":      {`{"symbol":"A","status":"ok","errors":[],"values":[{"datetime":"@","close":"1"},{"datetime":"#","close":"2"}]}`, ofA, ""},
	"JSON by series":        {`{"A":{"1705276800000":1,"1705363200000":2},"B":{"1705276800000":3,"1705363200000":4}}`, ofBoth, ""},
	"JSON by field":         {`{"Open":{"@":7,"#":7},"Close":{"@":1,"#":2}}`, ofFile, `rows with "Close"`},
	"JSON by ticker":        {`{"bars":{"A":[{"t":"@","close":1},{"t":"#","close":2}],"B":[{"t":"@","close":3},{"t":"#","close":4}]}}`, ofBoth, ""},
	"JSON of assets":        {`[{"symbol":"A","days":[{"date":"@","close":1},{"date":"#","close":2}]},{"symbol":"B","days":[{"date":"@","close":3},{"date":"#","close":4}]}]`, ofBoth, ""},
	"JSON lists":            {`{"columns":["A","B"],"index":["@","#"],"data":[[1,3],[2,4]]}`, ofBoth, ""},
	"JSON columns":          {`{"result":[{"meta":{"symbol":"A"},"timestamp":[1705276800,1705363200],"quote":[{"open":[7,7],"close":[1,2]}]}]}`, ofA, ""},
	"JSON pairs":            {`{"prices":[["@",1],["#",2]],"volumes":[["@",9],["#",9]]}`, ofFile, `not that of "volumes"`},
	"JSON in any order":     {`{"7203":[{"date":"@","close":1},{"date":"#","close":2}],"6758":[{"close":3,"date":"@"},{"close":4,"date":"#"}]}`, "7203 15=1 16=2; 6758 15=3 16=4", ""},
	"JSON with types":       {`{"columns":["date","A"],"types":["str","float"],"data":[["@",1],["#",2]]}`, ofA, ""},
	"JSON, assets in a day": {`[{"date":"@","A":{"close":1},"B":{"close":3}},{"date":"#","A":{"close":2},"B":{"close":4}}]`, ofBoth, ""},
	"JSON nested":           {`[{"date":"@","quote":{"open":7,"close":1}},{"date":"#","quote":{"open":7,"close":2}}]`, ofFile, ""},
	"no JSON":               {"[Date],[Close]|@,1|#,2", "[Close] 15=1 16=2", ""},
}

func TestFilesFromTheRestOfTheWorld(t *testing.T) {
	for name, c := range worldLayouts {
		p, err := Reader{}.parse(spell(c.text))
		c.check(t, name, p, err)
	}
}

func TestCRSPReturns(t *testing.T) {
	const text = "PERMNO,date,PRC,RET|101,2024-01-12,9,C|101,@,9,0.1|101,#,9,-66|102,@,9,.B|102,#,9,-0.5"
	for _, column := range []string{"RET", ""} {
		p, err := Reader{Returns: true, Column: column}.parse(spell(text))
		layoutCase{want: "101 12=100 15=110; 102 15=100 16=50", warning: "no return in 101 (1)"}.check(t, column, p, err)
	}
}

func TestJSONRefused(t *testing.T) {
	for text, want := range map[string]string{
		`[{"date":"@","close":1},`: "cut short", `[{"date":"@",|"close":1,,}]`: "damaged after line 2", `{"Note":"Too many calls today"}`: "it says: Too many calls today",
		strings.Repeat("[", 100): "nested over 32 deep",
	} {
		_, err := Reader{}.parse(spell(text))
		wantError(t, err, want)
	}
}

func TestAnAssetsOtherNames(t *testing.T) {
	p, err := Reader{}.parse(spell("SYMBOL,date,CLOSE,ISIN|A,@,1,X1|A,#,2,X1|B,@,3,X2|B,#,4,X2"))
	layoutCase{want: ofBoth}.check(t, "the names", p, err)
	if s, err := p.Series("X2"); err != nil || !slices.Equal(s.Closes, []float64{3, 4}) || !slices.Equal(p.OtherNames(), []string{"X1", "X2"}) {
		t.Errorf("got %+v, %v", s, err)
	}
}

// readFolder reads files that are given as a name and a text in turn.
func readFolder(t *testing.T, files ...string) (*Prices, error) {
	t.Chdir(t.TempDir())
	if err := os.Mkdir("d", 0o700); err != nil {
		t.Fatal(err)
	}
	for i := 0; i < len(files); i += 2 {
		write(t, filepath.Join("d", files[i]), spell(files[i+1]))
	}
	return Read("d")
}

func TestAFileForEachDay(t *testing.T) {
	const days = "A 12=5 15=1 16=2; B 12=6 15=3 16=4"
	for name, c := range map[string]struct {
		files []string
		layoutCase
	}{
		"dates whose order only the others show": {[]string{"a.csv", "Symbol,Date,Close|A,12/01/24,5|B,12/01/24,6", "b.csv", "Symbol,Date,Close|A,15/01/24,1|B,15/01/24,3",
			"c.csv", "Symbol,Date,Close|A,16/01/24,2|B,16/01/24,4"}, layoutCase{want: days}},
		"dates in the names": {[]string{"EQ120124.CSV", "CODE,CLOSE|A,5|B,6", "EQ150124.CSV", "CODE,CLOSE|A,1|B,3", "EQ160124.CSV", "CODE,CLOSE|A,2|B,4"},
			layoutCase{want: days, warning: "title or name gives it"}},
		"dates in the titles": {[]string{"a.csv", "Closes of 15 Jan 2024|Symbol,Close|A,1|B,3", "b.csv", "Closes of 16 Jan 2024|Symbol,Close|A,2|B,4"},
			layoutCase{want: ofBoth, warning: "title or name gives it"}},
		"no header": {[]string{"a.txt", "A,20240115,1.5,9,0.5,1|B,20240115,2,9,1,3", "b.txt", "A,20240116,1,9,0.5,2|B,20240116,3,9,1,4"},
			layoutCase{want: ofBoth, warning: "column 6 is read as the close"}},
		"a failed download": {[]string{"a.csv", "Symbol,Date,Close|A,@,1|B,@,3", "b.csv", "<html>", "c.csv", "Symbol,Date,Close|A,#,2|B,#,4"},
			layoutCase{want: ofBoth, warning: "1 file left out, as d/b.csv"}},
		"days that could be years": {[]string{"010725.csv", "CODE,CLOSE|A,3|B,5", "270625.csv", "CODE,CLOSE|A,1|B,3", "300625.csv", "CODE,CLOSE|A,2|B,4"},
			layoutCase{want: "A 544=1 547=2 548=3; B 544=3 547=4 548=5", warning: "title or name gives it"}},
		"two decimal marks": {[]string{"a.csv", "Symbol;Date;Close|A;@;1.0|B;@;3.0", "b.csv", "Symbol;Date;Close|A;#;2,0|B;#;4,0"}, layoutCase{want: ofBoth}},
		"JSON alone":        {[]string{"A.json", `[{"date":"@","close":1},{"date":"#","close":2}]`}, layoutCase{want: ofA}},
		"JSON beside CSVs":  {[]string{"A.csv", "date,close|@,1|#,2", "model.json", "{}"}, layoutCase{want: ofA, warning: `"model.json"`}},
	} {
		p, err := readFolder(t, c.files...)
		c.check(t, name, p, err)
	}
}

func TestAFaultInADaysFileNamesThatFile(t *testing.T) {
	p, err := readFolder(t, "a.csv", "Symbol,Date,Close|A,@,1|B,@,3", "b.csv", "Symbol,Date,Close|A,#,2|B,#,4|B,#,5")
	if err != nil {
		t.Fatal(err)
	}
	_, err = p.Series("B")
	wantError(t, err, "d/b.csv line 4: B is 5 on 2024-01-16, but d/b.csv line 3 has 4")
}

func TestTroubleInOneSeriesStopsNoOther(t *testing.T) {
	const long = "date,ticker,close|@,A,1|#,A,2|@,B,3|@,C,3|#,C,3|"
	for want, files := range map[string][]string{
		"with a decimal point":        {"f.csv", "date;B;A;C|@;3,5;1.0;1.5|#;4.5;2.0;1.5"},
		`two columns are named "B"`:   {"f.csv", "date,A,B,B|@,1,3,5|#,2,4,6"},
		"is not a date":               {"f.csv", long + "2024-02-30,B,4"},
		"the number of cells is 4":    {"f.csv", long + "#,B,4,500"},
		`both "X" and "Y"`:            {"f.csv", "date,ticker,venue,close|@,A,Z,1|#,A,Z,2|@,B,X,3|@,B,Y,4|@,C,X,3"},
		"b.csv line 3":                {"a.csv", "date,A,B|@,1,3|#,2,4", "b.csv", "date,B|2024-01-17,5|2024-13-45,6"},
		"B.csv is empty":              {"A.csv", "date,close|@,1|#,2", "B.csv", ""},
		"have no series":              {"f.csv", "date,A,\x1b[2JB,|@,1,3,5.5|#,2,4,6.5"},
		`the prices have no series "`: {"f.csv", "date,A,date,B|@,1,@,3|#,2,2024-13-45,4"},
	} {
		p, err := readFolder(t, files...)
		if err != nil {
			t.Errorf("%s: %v", want, err)
			continue
		}
		if a, err := p.Series("A"); err != nil || !slices.Equal(a.Closes, []float64{1, 2}) {
			t.Errorf("%s: A is %+v, %v", want, a, err)
		}
		_, err = p.Series("B")
		wantError(t, err, want)
	}
}

func FuzzDays(f *testing.F) {
	f.Add("EQ150124.csv", "CODE,CLOSE\nA,1\nB,3", "CODE,CLOSE\nA,2\nB,4,5")
	f.Add("a.csv", "A,20240115,1\nB,20240115,3", "At 16 Jan 2024\nSymbol,Close\nA,2")
	f.Fuzz(func(_ *testing.T, name, first, second string) {
		var days []layout.Day
		for _, text := range []string{first, second} {
			if t, err := table.Parse(name+text[:min(len(text), 1)], []byte(text), table.Options{}); err == nil {
				if day, ok := layout.OneDay(t); ok && (days == nil || days[0].Like(day)) {
					days = append(days, day)
				}
			}
		}
		if p := newPrices(); days != nil && (Reader{}).addDays(p, days) == nil && (Reader{}).finish(p) == nil {
			for _, c := range p.columns {
				_, _ = p.Series(c.name)
			}
		}
	})
}
