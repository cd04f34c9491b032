package forecastfile

import (
	"reflect"
	"regexp"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/montevar/montevar/internal/analysis/backtest/judge"
	"github.com/montevar/montevar/internal/data/civil"
	"github.com/montevar/montevar/internal/data/table"
)

func parseText(content string) (File, error) {
	t, err := table.ParseRecords("f.csv", []byte(content), table.Options{}, schema)
	if err != nil {
		return File{}, err
	}
	return parse(t, 0)
}

func TestTracksReadBackExactly(t *testing.T) {
	name := rapid.StringMatching(`[=+\-@'",a1＝]{1,4}`)
	amount := rapid.Float64Range(-largest/2, largest/2)
	rapid.Check(t, func(t *rapid.T) {
		want := judge.Track{Asset: name.Draw(t, "asset"), Model: name.Draw(t, "model"), Level: rapid.Float64Range(0.5, 0.99999).Draw(t, "level")}
		want.Book = rapid.OneOf(rapid.Just(""), name).Draw(t, "book")
		hasES := rapid.Bool().Draw(t, "has ES")
		for day := range rapid.IntRange(1, 5).Draw(t, "days") {
			a, b := amount.Draw(t, "a"), amount.Draw(t, "b")
			want.Dates, want.VaR, want.Loss = append(want.Dates, civil.Date(day-2)), append(want.VaR, min(a, b)), append(want.Loss, amount.Draw(t, "loss"))
			if hasES {
				want.ES = append(want.ES, max(a, b))
			}
		}
		got, err := parseText(string(Format([]judge.Track{want})))
		if err != nil || !reflect.DeepEqual(got.Tracks, []judge.Track{want}) {
			t.Fatalf("got %+v, %v; want %+v", got, err, want)
		}
	})
}

func TestFormulasStayText(t *testing.T) {
	got := Format([]judge.Track{{Asset: "=SUM(A1,A2)", Model: "@m", Level: 0.99, Dates: []civil.Date{1}, VaR: []float64{2}, ES: []float64{2.5}, Loss: []float64{-0.1}}})
	if want := "date,asset,model,level,var,es,loss\n1970-01-02,\"'=SUM(A1,A2)\",'@m,0.99,2,2.5,-0.1\n"; string(got) != want {
		t.Errorf("got %q, want %q", got, want)
	}
}

func TestAnotherSystemsFile(t *testing.T) {
	got, err := parseText(",Loss,VaR,desk,LEVEL,Date\n0,3,-1,x,99.9%,1970-01-03\n1,4,2,x,95,1970-01-02\n2,5,-6,x,0.999,1970-01-02\n")
	want := []judge.Track{
		{Asset: "portfolio", Model: "external", Level: 0.95, Dates: []civil.Date{1}, VaR: []float64{2}, Loss: []float64{4}},
		{Asset: "portfolio", Model: "external", Level: 0.999, Dates: []civil.Date{1, 2}, VaR: []float64{-6, -1}, Loss: []float64{5, 3}},
	}
	if err != nil || !reflect.DeepEqual(got.Tracks, want) {
		t.Fatalf("got %+v, %v; want %+v", got, err, want)
	}
	if w := got.Warnings; len(w) != 2 || !strings.Contains(w[0].String(), `"desk" is unknown`) || !strings.Contains(w[1].String(), "at 0.999: most VaRs are negative") {
		t.Errorf("got the warnings %q", w)
	}
}

const header = "date,level,var,es,loss\n"

var badFiles = map[string]string{
	header:                       "has no forecasts",
	"date,level,var,pnl\n":       "line 1: there is no loss column",
	"date,var,loss\n":            "line 1: there is no level column.*--level",
	"date,level,var,VaR,loss\n":  `line 1: two columns are named "var"`,
	header + "1/2/2020,99,1,2,0": "line 2: .*--date-format dmy",

	header + "2020-01-02,0.01,1,2,0":   `line 2: the level "0.01".*as 0.99`,
	header + "2020-01-02,100,1,2,0":    `line 2: the level "100"`,
	header + "2020-01-02,99,,2,0":      "line 2: var: the cell is empty",
	header + "2020-01-02,99,1,2,NaN":   `line 2: loss: the cell is empty`,
	header + "2020-01-02,99,1,1e200,0": "line 2: es: .* too large",
	header + "2020-01-02,99,2,1,0":     "line 2: ES 1 is below VaR 2.*swapped",
	header + "2020-01-02,99,-1,-2,0":   "line 2: .*flip their signs",

	header + "2020-01-02,99,1,2,0\n2020-01-01,99,1,2,0\n2020-01-02,0.99,1,2,0": "line 4: .*2020-01-02 on line 2 already",
	header + "2020-01-02,99,1,,0\n2020-01-03,99,1,2,0":                         "line 2: es is empty.*line 3",
	"asset," + header + ",2020-01-02,99,1,2,0":                                 "line 2: the asset is empty",
	"model," + header + "a\x1bb,2020-01-02,99,1,2,0":                           "line 2: the model .*control character",
}

func TestBadFiles(t *testing.T) {
	for content, want := range badFiles {
		if _, err := parseText(content); err == nil || !regexp.MustCompile(want).MatchString(err.Error()) {
			t.Errorf("%q: got %v, want %s", content, err, want)
		}
	}
}

// Whatever is read is written as a file that reads the same.
func FuzzRead(f *testing.F) {
	for content := range badFiles {
		f.Add(content)
	}
	f.Add("asset,model," + header + "'=a,m,2020-01-03,99%,1,2,3\nb,n,2020-01-02,0.95,-1,,0\n")
	f.Fuzz(func(t *testing.T, content string) {
		file, err := parseText(content)
		if err != nil {
			if !strings.Contains(err.Error(), "f.csv") {
				t.Fatalf("%q names no file", err)
			}
			return
		}
		again, err := parseText(string(Format(file.Tracks)))
		if err != nil || len(again.Tracks) != len(file.Tracks) {
			t.Fatalf("%+v came back as %+v, %v", file, again, err)
		}
		for _, track := range file.Tracks {
			if alone, err := parseText(string(Format([]judge.Track{track}))); err != nil || !reflect.DeepEqual(alone.Tracks[0], track) {
				t.Fatalf("%+v came back as %+v, %v", track, alone, err)
			}
		}
	})
}
