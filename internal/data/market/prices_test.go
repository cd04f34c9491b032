package market

import (
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/montevar/montevar/internal/data/civil"
	"github.com/montevar/montevar/internal/testutil/realdata"
)

// readTexts reads the texts as the files a.csv, b.csv and so on of the working folder.
func readTexts(t *testing.T, texts ...string) (*Prices, error) {
	t.Helper()
	t.Chdir(t.TempDir())
	var paths []string
	for i, text := range texts {
		paths = append(paths, string(rune('a'+i))+".csv")
		write(t, paths[i], text)
	}
	return Read(paths...)
}

func write(t *testing.T, path, text string) {
	t.Helper()
	if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
		t.Fatal(err)
	}
}

func seriesOf(t *testing.T, name string, texts ...string) *Series {
	t.Helper()
	p, err := readTexts(t, texts...)
	if err != nil {
		t.Fatal(err)
	}
	s, err := p.Series(name)
	if err != nil {
		t.Fatal(err)
	}
	return s
}

// january lists days of January 2024, which began on a Monday.
func january(days ...int) (dates []civil.Date) {
	for _, day := range days {
		dates = append(dates, civil.Date(19722+day))
	}
	return dates
}

func wantError(t *testing.T, err error, want string) {
	t.Helper()
	if err == nil || !strings.Contains(err.Error(), want) {
		t.Errorf("got the error %v, want %q", err, want)
	}
}

func TestFilesJoinByDate(t *testing.T) {
	s := seriesOf(t, "A",
		"\uFEFFDate,A,B\r\n2024-01-10,3,\r\n2024-01-01,1,9\r\n2024-01-03,,9\r\n2024-01-08,,9\r\n2024-01-01,1.0,\r\n",
		"date,C\n2024-01-15,7\n",
		"date,A\n2024-01-17,4\n2024-01-10,3\n2024-01-08,2\n")
	if !slices.Equal(s.Dates, january(1, 8, 10, 17)) || !slices.Equal(s.Closes, []float64{1, 2, 3, 4}) || !slices.Equal(s.Missing, january(3)) {
		t.Errorf("got %v on %v, missing %v", s.Closes, s.Dates, s.Missing)
	}
}

func TestFolder(t *testing.T) {
	folder := t.TempDir()
	_, err := Read(folder)
	wantError(t, err, "has no .csv, ")

	write(t, filepath.Join(folder, "2.CSV"), "date,A,EMPTY\n2024-01-01,1,\n")
	write(t, filepath.Join(folder, "1.csv"), "date,B\n2024-01-01,1\n")
	write(t, filepath.Join(folder, ".hidden.csv"), "?")
	write(t, filepath.Join(folder, "notes.txt"), "?")
	p, err := Read(folder)
	if err != nil {
		t.Fatal(err)
	}
	if !slices.Equal(p.Names(), []string{"B", "A"}) {
		t.Errorf("the names are %q", p.Names())
	}
	if w := p.Warnings(); len(w) != 2 || !strings.Contains(w[0].String(), "notes.txt") || !strings.Contains(w[1].String(), "EMPTY has no prices") {
		t.Errorf("the warnings are %q", w)
	}
	_, err = p.Series("EMPTY")
	wantError(t, err, "EMPTY has no prices")
	_, err = p.Series("a")
	wantError(t, err, `no series "a"; did you mean "A"?`)
}

var refusals = map[string][]string{
	"no price file":                                        nil,
	"a.csv has no prices":                                  {"date,A\n"},
	"b.csv has no prices":                                  {"date,A\n2024-01-01,1\n", "date,B\n2024-01-01,\n"},
	"a.csv line 1: no row names the 2 columns":             {"2024-01-01,1,5\n2024-01-02,2,6\n"},
	"a.csv line 3: the number of cells is 3":               {"date,A\n2024-01-01,1.5\n2024-01-02,1,002.5\n2024-01-03,1.5\n"},
	"a.csv line 3: the number of cells is 2":               {"date,A,B\n2024-01-01,1,2\n2024-01-02,1\n"},
	`two columns are named "A"`:                            {"date,A,A\n2024-01-01,1,2\n"},
	`two columns are named "Close"`:                        {"date,Close,Close\n2024-01-01,1,2\n"},
	"column 3 has no name":                                 {"date,A,\n2024-01-01,1,2\n"},
	"line 3: a second table":                               {"date,A\n2024-01-01,1\ndate,B\n2024-01-02,2\n"},
	"no heading is known as the close":                     {"date,Open,High,Low,Fin\n2024-01-01,2,3,1,2\n"},
	"unclear which column has its price":                   {"date,ticker,x,y\n2024-01-01,A,1,2\n2024-01-01,B,1,2\n"},
	"does not name them":                                   {"Date,Close,Date,Close\n2024-01-01,1,2024-01-01,2\n"},
	"line 2 has 1 for that day; this is intraday data":     {"time,A\n2024-01-02 09:30,1\n2024-01-02 09:31,2\n"},
	"line 2 has 3 for that day; this is intraday data":     {"date,time,close\n2024-01-02,09:30,3\n2024-01-02,09:31,2\n"},
	`line 2: A: "1O1" is not`:                              {"date,A\n2024-01-01,1O1\n2024-01-02,1\n"},
	`line 3: A: "1O1" is not`:                              {"date,A\n2024-01-01,1\n2024-01-02,1O1\n"},
	"--date-format":                                        {"date,A\n01/02/2024,1\n"},
	"--decimal":                                            {"date\tA\n2024-01-02\t1.234\n"},
	`a.csv line 2: "2023-02-30" is not a date`:             {"date,A\n2023-02-30,1\n2023-03-01,1\n2023-03-02,1\n"},
	`a.csv line 3: "2023-02-29" is not a date`:             {"date,A\n2024-02-29,1\n2023-02-29,1\n"},
	`a.csv line 3: "" is not a date`:                       {"date,A\n2024-01-01,1\n,1\n2024-01-03,1\n"},
	`a.csv line 2: B: "1x" is not a number`:                {"date,A,B\n2024-01-02,1,1x\n2024-01-01,1,1\n"},
	"a.csv line 3: A is 2 on 2024-01-01, but a.csv line 2": {"date,A\n2024-01-01,1\n2024-01-01,2\n"},
	"b.csv line 2: A is 2 on 2024-01-01, but a.csv line 2": {"date,A\n2024-01-01,1\n", "date,A\n2024-01-01,2\n"},
}

func TestRefusals(t *testing.T) {
	for want, texts := range refusals {
		p, err := readTexts(t, texts...)
		for i := 0; err == nil && i < len(p.columns); i++ {
			_, err = p.Series(p.columns[i].name)
		}
		wantError(t, err, want)
	}
}

func BenchmarkReadPanel(b *testing.B) {
	path := realdata.Path(b, "data/panel_sp500.csv")
	for b.Loop() {
		if _, err := Read(path); err != nil {
			b.Fatal(err)
		}
	}
}
