package table

import (
	"fmt"
	"math"
	"strings"
	"testing"
	"time"

	"pgregory.net/rapid"
)

// column makes a table of cells that are joined by |.
func column(cells, separator string, options Options) *Table {
	t := &Table{Source: Source{Format: formatText, Separator: separator}, options: options}
	for i, cell := range strings.Split(cells, "|") {
		t.Rows = append(t.Rows, Row{Place{"f", i + 1}, []string{cell}})
	}
	return t
}

func losses(n Notation) Column { return Column{numbers: n, quantity: Loss, convert: conversion{0, 1}} }

func numbersOf(t *Table) string {
	n, err := t.Numbers(t.Rows, 0)
	var values []float64
	for i := 0; i < len(t.Rows) && err == nil; i++ {
		var x float64
		x, err = losses(n).Read(t.Rows[i].Cells[0])
		values = append(values, x)
	}
	if err != nil {
		return err.Error()
	}
	return fmt.Sprint(values)
}

func TestNotations(t *testing.T) {
	for _, c := range []struct{ cells, separator, decimal, want string }{
		{"1.234|1.234,5|,5", "tab", "", "[1234 1234.5 0.5]"},
		{"1,234|1,23,456.5|1'000|1\u202f000.5", "tab", "", "[1234 123456.5 1000 1000.5]"},
		{"$5|-US$5|5 €|EUR 5|5 kr.|Rs.5|(1,000.5)|$(5)|−5|5-|1.5E3|99.9%", "tab", "", "[5 -5 5 5 5 5 -1000.5 -5 -5 -5 1500 0.999]"},
		{"0.123|1.234", "tab", "", "[0.123 1.234]"},
		{"3.330|3.325", "comma", "", "[3.33 3.325]"},
		{"(1,000)", "comma", "", "[-1000]"},
		{"3,330|3,325", "semicolon", "", "[3.33 3.325]"},
		{"1,000|2,500", "semicolon", "", "[1000 2500]"},
		{"7|1.234", "semicolon", "", `line 2: "1.234" is ambiguous, and nothing else in the file settles it; give --decimal`},
		{"1.234", "comma", "comma", "[1234]"},
		{"1.5|1,5", "tab", "", `"1.5" on line 1`},
		{"1.5M", "tab", "", "not a number"},
		{"1,2,3", "tab", "", "not a number"},
		{"-(5)", "tab", "", "not a number"},
		{"1e999", "tab", "", "too large"},
	} {
		if got := numbersOf(column(c.cells, c.separator, Options{Decimal: c.decimal})); !strings.Contains(got, c.want) {
			t.Errorf("%v: got %s", c, got)
		}
	}
	for cell, want := range map[string]bool{"": true, "null": true, ".": true, "#N/A N/A": true, "ND": true, "—": true, "n.a.": true, "-1": false, "NAB": false} {
		if Missing(cell) != want {
			t.Errorf("Missing(%q) is %v", cell, !want)
		}
	}
}

func TestStoredNumbersReadTheSameInAnyNotation(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		x := rapid.Float64Range(-1e6, 1e6).Draw(t, "x")
		for _, x := range []float64{x, math.Round(x) / 1000} {
			for _, mark := range []byte(".,") {
				if got, err := (Notation{decimal: mark, typed: true}).Read(NumberCell(x, 64)); got != x || err != nil {
					t.Fatalf("%v under %c: %v, %v", x, mark, got, err)
				}
			}
		}
	})
}

// firstDate gives the first cell's date, or the error.
func firstDate(cells, format string) string {
	t := column(cells, "tab", Options{DateFormat: format})
	days, _, err := t.Dates(t.Rows, 0)
	if err != nil {
		return err.Error()
	}
	return time.Unix(int64(days[0])*secondsInDay, 0).UTC().Format(time.DateOnly)
}

var march5 = []string{
	"2024-03-05", "2024/3/5", "2024.03.05 00:00", "20240305", "2024-03-05T23:30:00-05:00", "2024-03-05 00:00:00.000+09", "20240305 153000",
	"5-Mar-24", "05MAR2024", "March 5th, 2024", "Tue, 05 Mar 2024 16:00:00 GMT", "Tue Mar  5 16:00:00 EST 2024", "Mar 5, 2024 4:00 PM",
	"martes, 5 de marzo de 2024", "mar. 5 mars 2024", "Di., 5. März 2024", "5 de março de 2024", "5 mrt 2024", "5 marca 2024 r.", "5. maaliskuuta 2024",
	"2024年3月5日", "45356", "45356.75", "1709596800", "1709596800000",
	"05/03/2024|13/03/2024", "3/5/24 16:00|3/13/24 16:00", "05.03.24|06.03.24|07.03.24|13.03.24",
}

func TestDates(t *testing.T) {
	for _, cells := range march5 {
		if got := firstDate(cells, ""); got != "2024-03-05" {
			t.Errorf("%s: got %s", cells, got)
		}
	}
	var monthly []string
	for i := range 24 {
		monthly = append(monthly, time.Date(2021, time.Month(2+i), 1, 0, 0, 0, 0, time.UTC).Format("02.01.2006"))
	}
	for _, c := range []struct{ cells, format, want string }{
		{strings.Join(monthly, "|"), "", "2021-02-01"},
		{"01/02/2024|01/03/2024|01/04/2024", "", `line 1: the date "01/02/2024" is ambiguous, and no other settles it; give --date-format dmy`},
		{"01/02/2024", "%m/%d/%Y", "2024-01-02"},
		{"01022024", "DDMMYYYY", "2024-02-01"},
		{"13/02/2024", "mdy", "not a date in the order mdy"},
		{"13/02/2024|02/14/2024", "", `line 2: "02/14/2024" has its day and month in another order than "13/02/2024" on line 1`},
		{"12/31/99|01/03/00", "", "1999-12-31"},
		{"12/30/49|01/03/50", "mdy", "century"},
		{"1709478000|1709564400", "", "2024-03-04"}, // midnight in Tokyo, on a Monday and a Tuesday
		{"2023-02-29", "", "not a date"},
		{"5 jui 2024", "", "not a date"},
		{"2024-01-02", "soon", "--date-format is"},
	} {
		if got := firstDate(c.cells, c.format); !strings.Contains(got, c.want) {
			t.Errorf("%v: got %s", c, got)
		}
	}
	for _, cell := range []string{"1.234.567", "1 234,56", "1,234.56", "12.5", "10 Yr", "45356", "12345678"} {
		if IsDate(cell) {
			t.Errorf("%q is taken for a date", cell)
		}
	}
}

func FuzzCells(f *testing.F) {
	for _, cells := range append(march5, "(1.234,5 €)|-5%", "0,", "1000-01-01000:Z") {
		f.Add(cells)
	}
	f.Fuzz(func(t *testing.T, cells string) {
		firstDate(cells, "")
		firstDate(cells, "dmy")
		for _, mark := range []byte(".,") {
			if x, err := losses(Notation{decimal: mark}).Read(cells); err == nil && (math.IsInf(x, 0) || math.IsNaN(x)) {
				t.Errorf("%q is read as %v", cells, x)
			}
		}
	})
}

func FuzzDateFormat(f *testing.F) {
	for format, cells := range map[string]string{
		"mdy": "3/5/24|3/6/24", "DD/MM/YYYY": "05/03/2024", "%d%m%Y": "05032024", "YYMMDD": "240305", "%d-%b-%y %H:%M": "05-Mar-24 16:00",
	} {
		f.Add(cells, format)
	}
	f.Fuzz(func(_ *testing.T, cells, format string) { firstDate(cells, format) })
}
