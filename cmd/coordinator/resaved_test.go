package main

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"reflect"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"

	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"

	"github.com/montevar/montevar/internal/analysis/backtest/forecastfile"
	"github.com/montevar/montevar/internal/analysis/limits"
	"github.com/montevar/montevar/internal/data/market"
	"github.com/montevar/montevar/internal/data/portfolio"
	"github.com/montevar/montevar/internal/data/table"
	"github.com/montevar/montevar/sim"
)

// ways save a sheet as a file's content.
type ways map[string]func(sheet) string

var anyTable = ways{
	"semicolons":      func(s sheet) string { return s.text(";") },
	"tabs":            func(s sheet) string { return s.text("\t") },
	"pipes":           func(s sheet) string { return s.text("|") },
	"padded":          func(s sheet) string { return s.text(" , ") },
	"a sep line":      func(s sheet) string { return "sep=;\n" + s.text(";") },
	"all quoted":      func(s sheet) string { return s.cells(strconv.Quote).csv() },
	"CRLF":            func(s sheet) string { return strings.ReplaceAll(s.csv(), "\n", "\r\n") },
	"CR":              func(s sheet) string { return strings.ReplaceAll(s.csv(), "\n", "\r") },
	"a last comma":    func(s sheet) string { return strings.ReplaceAll(s.csv(), "\n", ",\n") },
	"decimal commas":  func(s sheet) string { return s.marks("", ",").text(";") },
	"quoted commas":   func(s sheet) string { return s.marks("", ",").csv() },
	"1,234.5":         func(s sheet) string { return s.marks(",", ".").csv() },
	"1.234,5":         func(s sheet) string { return s.marks(".", ",").text(";") },
	"1 234,5":         func(s sheet) string { return s.marks(" ", ",").text("\t") },
	"no-break spaces": func(s sheet) string { return s.marks("\u202f", ",").text(";") },
	"1'234.5":         func(s sheet) string { return s.marks("'", ".").text(";") },
	"dollars":         func(s sheet) string { return s.numbers(",", ".", "$#", "-$#").csv() },
	"euros":           func(s sheet) string { return s.numbers(".", ",", "# €", "−# €").text(";") },
	"currency codes":  func(s sheet) string { return s.numbers("'", ".", "CHF #", "CHF -#").text(";") },
	"(1,000)":         func(s sheet) string { return s.numbers(",", ".", "#", "(#)").csv() },
	"accounting":      func(s sheet) string { return s.numbers(",", ".", " $# ", " $(#)").text("\t") },
	"byte-order mark": func(s sheet) string { return "\uFEFF" + s.csv() },
	"UTF-16": func(s sheet) string {
		return encoded(unicode.UTF16(unicode.LittleEndian, unicode.UseBOM), s.text("\t"))
	},
	"unmarked UTF-16": func(s sheet) string { return encoded(unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM), s.csv()) },
	"Windows-1252": func(s sheet) string {
		return encoded(charmap.Windows1252, s.numbers("\u00a0", ",", "# €", "-# €").text(";"))
	},
	"pounds, Latin-1":  func(s sheet) string { return encoded(charmap.ISO8859_1, s.numbers(",", ".", "£#", "-£#").csv()) },
	"titles and notes": func(s sheet) string { return s.annotated().csv() },
	"titles, European": func(s sheet) string { return s.marks(".", ",").annotated().text(";") },
	"empty rows":       func(s sheet) string { return s.spaced().csv() },
	"xlsx":             sheet.xlsx,
	"xlsx with notes":  func(s sheet) string { return s.annotated().xlsx() },
	"Parquet":          sheet.parquet,
	"gzip":             func(s sheet) string { return gzipped(s.csv()) },
}

var missingMarks = ways{
	"null":           func(s sheet) string { return s.swap("", "null").csv() },
	"a dot":          func(s sheet) string { return s.swap("", ".").csv() },
	"N/A":            func(s sheet) string { return s.swap("", "N/A").csv() },
	"ND":             func(s sheet) string { return s.swap("", "ND").csv() },
	"spaces and NaN": func(s sheet) string { return s.swap("", "NaN").text("   ") },
	"#N/A in xlsx":   func(s sheet) string { return s.swap("", "#N/A").xlsx() },
}

var priceWays = ways{
	"newest first": func(s sheet) string { return s.reversed().csv() },
	"Spanish": func(s sheet) string {
		return s.swap("date", "Fecha").months("2 de # de 2006", "enero febrero marzo abril mayo junio julio agosto septiembre octubre noviembre diciembre").csv()
	},
	"French": func(s sheet) string {
		return encoded(charmap.Windows1252, s.months("02-#-06", "janv. févr. mars avr. mai juin juil. août sept. oct. nov. déc.").text(";"))
	},
	"German": func(s sheet) string {
		return s.swap("date", "Datum").months("2. # 2006", "Januar Februar März April Mai Juni Juli August September Oktober November Dezember").csv()
	},
	"Italian": func(s sheet) string {
		return s.months("02-#-2006", "gen feb mar apr mag giu lug ago set ott nov dic").csv()
	},
	"Portuguese": func(s sheet) string {
		return s.months("02/#/2006", "jan fev mar abr mai jun jul ago set out nov dez").csv()
	},
	"Dutch": func(s sheet) string {
		return s.months("2 # 2006", "jan feb mrt apr mei jun jul aug sep okt nov dec").csv()
	},
	"Polish": func(s sheet) string {
		return encoded(charmap.Windows1250, s.months("2 # 2006", "sty lut mar kwi maj cze lip sie wrz paź lis gru").csv())
	},
	"Excel serials": func(s sheet) string {
		return s.days(func(day time.Time) string { return fmt.Sprint(25569 + day.Unix()/86400) }).csv()
	},
	"Unix times": func(s sheet) string {
		return s.days(func(day time.Time) string { return fmt.Sprint(day.Unix()) }).csv()
	},
	"long":                func(s sheet) string { return long(s).csv() },
	"long Parquet":        func(s sheet) string { return long(s).parquet() },
	"long with no header": func(s sheet) string { return long(s)[1:].csv() },
	"three header rows": func(s sheet) string {
		fields := s[:1].cells(func(string) string { return "Close" })
		fields[0][0] = "Price"
		return slices.Concat(fields, s[:1].swap("date", "Ticker"), sheet{append([]string{"Date"}, make([]string, len(s[0])-1)...)}, s[1:]).csv()
	},
	"all at once": func(s sheet) string {
		text := s.reversed().dates("02.01.06").marks(".", ",").swap("", "ND").spaced().annotated().text(";")
		return gzipped(encoded(unicode.UTF16(unicode.LittleEndian, unicode.UseBOM), text))
	},
}

var dateLayouts = []string{
	"20060102", "2006/1/2", "2006.01.02", "1/2/2006", "02/01/2006", "1/2/06", "2/1/06", "02.01.2006", "02-01-06", "2-Jan-06", "02Jan2006",
	"Jan 2, 2006", "Monday, January 2, 2006", "2006-01-02 00:00:00-05:00", "2006-01-02T15:04:05.000Z", "1/2/2006 4:00 PM",
}

var recordWays = ways{
	"capital headings": func(s sheet) string { return s.header(strings.ToUpper).csv() },
	"capital kinds": func(s sheet) string {
		return s.swap("put", "PUT", "call", "Call", "bond", "Bond", "var", "VaR", "es", "ES", "stress", "Stress").csv()
	},
	"other headings": func(s sheet) string {
		return s.swap("asset", "Ticker", "value", "Market Value (USD)", "quantity", "Qty").csv()
	},
	"a last minus": func(s sheet) string { return s.numbers(".", ",", "#", "#-").text(";") },
}

func long(s sheet) sheet {
	rows := sheet{{"date", "ticker", "close"}}
	for _, row := range s[1:] {
		for j, name := range s[0][1:] {
			rows = append(rows, []string{row[0], name, row[j+1]})
		}
	}
	return rows
}

// folder saves a file for each series, with the header given and its price in place of # in the cells.
func folder(t *testing.T, s sheet, header, cells string) string {
	dir := t.TempDir()
	for j, name := range s[0][1:] {
		lines := []string{header}
		for _, row := range s[1:] {
			lines = append(lines, row[0]+strings.ReplaceAll(cells, "#", row[j+1]))
		}
		check(os.WriteFile(filepath.Join(dir, name+".csv"), []byte(strings.Join(lines, "\n")), 0o600))
	}
	return dir
}

func bars(t *testing.T, s sheet) string {
	return folder(t, s, "Date,Open,High,Low,Close,Adj Close,Volume", ",7,9,6,8,#,1000")
}

// each saves the sheet in each way, and tests the file.
func (w ways) each(t *testing.T, s sheet, test func(t *testing.T, path string)) {
	for name, content := range w {
		t.Run(name, func(t *testing.T) { test(t, save(t, content(s))) })
	}
}

func TestResavedPrices(t *testing.T) {
	s := sample("prices.csv")
	plain := must(market.Read(save(t, s.csv())))
	same := func(t *testing.T, path string) {
		p, err := market.Read(path)
		if err != nil {
			t.Fatal(err)
		}
		if !slices.Equal(slices.Sorted(slices.Values(p.Names())), slices.Sorted(slices.Values(plain.Names()))) {
			t.Fatalf("the series are %q", p.Names())
		}
		for _, name := range s[0][1:] {
			got, want := must(p.Series(name)), must(plain.Series(name))
			if !slices.Equal(got.Dates, want.Dates) || !slices.Equal(got.Closes, want.Closes) || !slices.Equal(got.Missing, want.Missing) {
				t.Errorf("%s differs: it has %d quotes, from %v on %s, and misses %d days", name, len(got.Dates), got.Closes[0], got.Dates[0], len(got.Missing))
			}
		}
	}
	anyTable.each(t, s, same)
	missingMarks.each(t, s, same)
	priceWays.each(t, s, same)
	for _, layout := range dateLayouts {
		t.Run(layout, func(t *testing.T) { same(t, save(t, s.dates(layout).csv())) })
	}
	t.Run("bars", func(t *testing.T) { same(t, bars(t, s)) })
	t.Run("German bars", func(t *testing.T) {
		same(t, folder(t, s.marks(".", ",").dates("02.01.2006"), "Datum;Eröffnung;Hoch;Tief;Schluss;Volumen", ";7;9;6;#;1.000"))
	})
	t.Run("no header", func(t *testing.T) { same(t, folder(t, s, "", ",#")) })
}

func TestResavedPortfolio(t *testing.T) {
	positions := func(t *testing.T, path string) []sim.Position {
		f, err := portfolio.Reader{Capital: 1}.Read(path)
		if err != nil {
			t.Fatal(err)
		}
		for i := range f.Positions {
			f.Positions[i].Source = ""
		}
		return f.Positions
	}
	resavedRecords(t, sample("portfolio.csv"), positions)
}

func TestResavedLimits(t *testing.T) {
	read := func(t *testing.T, path string) []limits.Limit {
		list, err := limits.Read(path, []string{"equities", "macro"}, "", table.Options{})
		if err != nil {
			t.Fatal(err)
		}
		return list
	}
	resavedRecords(t, sample("limits.csv").swap("99%", "0.99", "97.5%", "0.975"), read)
}

func TestResavedForecasts(t *testing.T) {
	forecasts := func(t *testing.T, path string) forecastfile.File {
		f, err := forecastfile.Read(path, 0.99, table.Options{})
		if err != nil {
			t.Fatal(err)
		}
		return f
	}
	s := sheet{{"date", "var", "es", "loss"}, {"2024-01-15", "12000.5", "15000", "-1000"}, {"2024-01-16", "12100", "15100.25", "800.75"}}
	resavedRecords(t, s, forecasts)
	want := forecasts(t, save(t, s.csv()))
	for _, layout := range dateLayouts {
		if got := forecasts(t, save(t, s.reversed().dates(layout).csv())); !reflect.DeepEqual(got, want) {
			t.Errorf("%s: got %+v, want %+v", layout, got, want)
		}
	}
}

// resavedRecords demands that the sheet reads the same however it is saved.
func resavedRecords[T any](t *testing.T, s sheet, read func(t *testing.T, path string) T) {
	want := read(t, save(t, s.csv()))
	same := func(t *testing.T, path string) {
		if got := read(t, path); !reflect.DeepEqual(got, want) {
			t.Errorf("got %+v, want %+v", got, want)
		}
	}
	anyTable.each(t, s, same)
	missingMarks.each(t, s, same)
	recordWays.each(t, s, same)
}

func digestOf(t *testing.T, prices, positions string) string {
	out, err := exec.CommandContext(t.Context(), "coordinator", "simulate", "--prices", prices, "--portfolio", positions,
		"--model", "ewma-t", "--paths", "2000", "--json").CombinedOutput()
	digest := regexp.MustCompile(`"digest": "\w+"`).Find(out)
	if err != nil || digest == nil {
		t.Fatalf("%v: %s", err, out)
	}
	return string(digest)
}

func TestResavedFilesGiveOneDigest(t *testing.T) {
	prices, positions := sample("prices.csv"), sample("portfolio.csv")
	want := digestOf(t, save(t, prices.csv()), save(t, positions.csv()))
	for way, path := range map[string]string{
		"xlsx": bars(t, prices), "(1,000)": save(t, prices.parquet()), "Windows-1252": save(t, priceWays["all at once"](prices)),
	} {
		if got := digestOf(t, path, save(t, anyTable[way](positions))); got != want {
			t.Errorf("with the portfolio as %s: got %s, want %s", way, got, want)
		}
	}
}

func TestAnAmbiguousExtractNamesTheFlagThatSettlesIt(t *testing.T) {
	s := sample("prices.csv")
	var yields sheet
	for _, row := range s {
		yields = append(yields, []string{row[0], row[slices.Index(s[0], "TOY_YIELD")]})
	}
	for flag, c := range map[string]struct {
		text    string
		options table.Options
	}{
		"--date-format": {yields[:2].dates("02/01/2006").csv(), table.Options{DateFormat: "dmy"}},
		"--decimal":     {yields[:20].marks("", ",").text("\t"), table.Options{Decimal: "comma"}},
	} {
		path := save(t, c.text)
		if _, err := market.Read(path); !strings.Contains(fmt.Sprint(err), flag) {
			t.Errorf("got %v, want a word on %s", err, flag)
		}
		got := must(must(market.Reader{Options: c.options}.Read(path)).Series("TOY_YIELD"))
		if got.Dates[0].String() != yields[1][0] || got.Closes[0] != typed(yields[1][1]) {
			t.Errorf("with %s the first quote is %v on %s", flag, got.Closes[0], got.Dates[0])
		}
	}
}
