package table

import (
	"bytes"
	"compress/gzip"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"unicode"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	utf16 "golang.org/x/text/encoding/unicode"
)

// show gives rows as "line:cell|cell", or the error.
func show(rows []Row, err error) string {
	if err != nil {
		return err.Error()
	}
	var lines []string
	for _, row := range rows {
		lines = append(lines, fmt.Sprintf("%d:%s", row.Line, strings.Join(row.Cells, "|")))
	}
	return strings.Join(lines, " ")
}

func rowsOf(text string) ([]Row, error) {
	t, err := Parse("f", []byte(text), Options{})
	if err != nil {
		return nil, err
	}
	return t.Rows, nil
}

func zipped(text string) string {
	var b bytes.Buffer
	w, _ := gzip.NewWriterLevel(&b, gzip.BestSpeed)
	_, _ = w.Write([]byte(text))
	w.Close()
	return b.String()
}

var texts = map[string]string{
	"\uFEFF\"a\", b ,\r\n\r\n\"x,\ny\",2,\r\n,,\r\n3,": "1:a|b| 3:x,\ny|2| 6:3|",

	"a,b\rx,1\r":                           "1:a|b 2:x|1",
	"k;a;b\neq;x;1,5\n":                    "1:k|a|b 2:eq|x|1,5",
	"Jan 2, 2024\t1,234.5\n":               "1:Jan 2, 2024|1,234.5",
	"a|b\nx|1\n":                           "1:a|b 2:x|1",
	"a b\nx 1,5\n":                         "1:a|b 2:x|1,5",
	"day   Adj Close\n 2024-01-02   1.5\n": "1:day|Adj Close 2:2024-01-02|1.5",
	"2024-01-02 12,5\n":                    "1:2024-01-02|12,5",
	"At 31 December 2024\na,b\nx,1\n":      "1:At 31 December 2024 2:a|b 3:x|1",
	"éü,b\xff\nx,1\n":                      "1:éü|b\uFFFD 2:x|1",
	"sep=;\na,b;c\n":                       "2:a,b|c",
	`="007", "1,5","=""8""",5" disk`:       `1:007|1,5|8|5" disk`,
	"# it's \"raw\n# a,b\nx,1\n#note\n":    "2:a|b 3:x|1",
	"a,b\n#1 fund,1\n":                     "1:a|b 2:#1 fund|1",
	zipped("a;b\nx;1\n"):                   "1:a|b 2:x|1",
}

var refusals = map[string]string{
	"":                                 "f is empty",
	"\n , \n":                          "f is empty",
	"a,b\n1,\"2\n3,4\n":                "f line 2: a quotation mark",
	"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1": "legacy .xls",
	"<html><table>":                    "save it as .xlsx or CSV",
	"\x89PNG\r\n\x1a\n\x00\x00\x00\r":  "not text",
	zipped("a,b\nx,1\n")[:20]:          "cut short",
}

func TestTextBecomesCells(t *testing.T) {
	for text, want := range texts {
		if got := show(rowsOf(text)); got != want {
			t.Errorf("%q: got %q, want %q", text, got, want)
		}
	}
	for text, want := range refusals {
		if got := show(rowsOf(text)); !strings.Contains(got, want) {
			t.Errorf("%q: got %q, want %q", text, got, want)
		}
	}
}

func TestEncodings(t *testing.T) {
	for name, code := range map[string]encoding.Encoding{
		"株式": utf16.UTF16(utf16.LittleEndian, utf16.UseBOM), "Öl": utf16.UTF16(utf16.LittleEndian, utf16.IgnoreBOM),
		"é": utf16.UTF16(utf16.BigEndian, utf16.IgnoreBOM), "Société Générale €": charmap.Windows1252, "Último £": charmap.Windows1252,
		"Złoty Śląsk": charmap.Windows1250, "Газпром": charmap.Windows1251, "Nestlé Zürich": charmap.Macintosh,
	} {
		text, _ := code.NewEncoder().String("a,b\r\n" + name + ",1\r\n")
		if got := show(rowsOf(text)); got != "1:a|b 2:"+name+"|1" {
			t.Errorf("%s: got %q", name, got)
		}
	}
}

func TestPiecesKeepTheirLines(t *testing.T) {
	var text strings.Builder
	for line := 1; text.Len() < 3*pieceSize; line += 2 {
		fmt.Fprintf(&text, "x,%d\n\n", line)
	}
	rows, err := rowsOf(text.String())
	if err != nil || len(rows) != strings.Count(text.String(), "x") {
		t.Fatal(len(rows), err)
	}
	for _, row := range rows {
		if row.Cell(1) != fmt.Sprint(row.Line) {
			t.Fatal(row)
		}
	}
}

func TestLimits(t *testing.T) {
	path := filepath.Join(t.TempDir(), "f")
	refused := func(want string) {
		t.Helper()
		if _, err := Read(path, Options{}); err == nil || !strings.Contains(err.Error(), want) || strings.Count(err.Error(), path) != 1 {
			t.Errorf("got %v, want %q", err, want)
		}
	}
	refused("cannot read")
	for text, want := range map[string]string{
		strings.Repeat("1", maxLine+1):                            "limit of 4 MB",
		strings.Repeat(zipped(strings.Repeat("1", 1<<20)), 1000):  "once unzipped, a line is longer",
		strings.Repeat(zipped(strings.Repeat("\n", 1<<20)), 1000): "10,000,000 lines",
	} {
		if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
			t.Fatal(err)
		}
		refused(want)
	}
	if err := os.Truncate(path, MaxBytes+1); err != nil {
		t.Fatal(err)
	}
	refused("limit of 512 MB")
}

var positionNames = Schema{Names: Names{"asset": {"ticker"}, "value": {"market value"}, "weight": nil}, Limits: LargeFile}

func TestRecords(t *testing.T) {
	for text, want := range map[string]string{
		"Our book\n\n,,Ticker,Market Value (EUR),\n0,,A,1,\n\nSource: desk\n": "3:asset|value 4:A|1",
		"ASSET;Weight %\nA;25\nAll figures are as of the close;\n":            "1:asset|weight 2:A|25",
		"asset,value\nA,1\nDeutsche Bank,\n":                                  "1:asset|value 2:A|1 3:Deutsche Bank|",
		"asset,Notes,value\nA,hedge,1\n":                                      "1:asset|value 2:A|1",
		"asset,value,weight\nA,1\n":                                           "1:asset|value|weight 2:A|1|",
		"asset,value (000)\nA,1\n":                                            "1:asset|value 2:A|1",
		"asset,value\nA,1,500\n":                                              `f line 2: "500" is in column 3, which has no name`,
		"asset,\x1b[31mb\n":                                                   "holds a control character",
	} {
		var rows []Row
		r, err := ParseRecords("f", []byte(text), Options{}, positionNames)
		if err == nil {
			rows = append([]Row{r.Header}, r.Body...)
		}
		if got := show(rows, err); got != want && (err == nil || !strings.Contains(got, want)) {
			t.Errorf("%q: got %q, want %q", text, got, want)
		}
	}
}

func FuzzText(f *testing.F) {
	for _, seeds := range []map[string]string{texts, refusals} {
		for text := range seeds {
			f.Add(text)
		}
	}
	f.Add("asset,value\n1/2/24,\"(1,000)\"\n")
	f.Fuzz(func(t *testing.T, text string) {
		r, err := ParseRecords("f", []byte(text), Options{}, positionNames)
		if err == nil {
			_, _, _ = r.Dates(r.Body, 0)
			_, err = r.Notation("value")
		}
		if err != nil && strings.ContainsFunc(err.Error(), unicode.IsControl) {
			t.Errorf("a control character is in %q", err)
		}
	})
}
