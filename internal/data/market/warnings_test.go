package market

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/montevar/montevar/internal/data/civil"
	"github.com/montevar/montevar/internal/testutil/realdata"
)

// every gives a series with a quote every step days from 1 January 2024.
func every(step int, closes ...float64) *Series {
	s := &Series{Name: "A", Closes: closes}
	for i := range closes {
		s.Dates = append(s.Dates, january(1+i*step)...)
	}
	return s
}

func TestWarnings(t *testing.T) {
	holed, large := every(1, 10, 11, 12, 13, 14), every(1, 100, 150, 90)
	holed.Dates[4] += 30
	large.Origin.Returns = true
	for want, s := range map[string]*Series{
		"unit slip: A goes from 492 to 48754.21 on 2024-01-02, and back to 504 on 2024-01-03": every(1, 492, 48754.21, 504),
		"unit slip: A goes from 502 to 5.01 on 2024-01-03;":                                   every(1, 500, 502, 5.01, 5.03),
		"split: A goes from 324.95 to 79.75 on 2024-01-02 (about 4 for 1)":                    every(1, 324.95, 79.75),
		"split: A goes from 101 to 50 on 2024-01-03 (about 2 for 1)":                          every(1, 100, 101, 50, 51),
		"possible 3-for-2 split: A goes from 91 to 61 on 2024-01-03":                          every(1, 90, 91, 61, 60.5, 61),
		"(about 1 for 10)": every(1, 2, 2.02, 20.5, 20.3),
		"A stays at 12 for 6 quotes, from 2024-01-03 to 2024-01-08":       every(1, 10, 11, 12, 12, 12, 12, 12, 12, 13),
		"A has no quote in the 30 days between 2024-01-04 and 2024-02-04": holed,
		"not daily data: A has a quote about every 3 days":                every(3, 10, 11, 12, 13),
		"A has a quote about every 20 days":                               every(20, 10, 11, 12, 13),
		"look like returns: A":                                            every(1, 0.01, -0.02, 0.01, -0.01),
		"add --percent":                                                   large,
	} {
		before := slices.Clone(s.Closes)
		if got := Warnings([]*Series{s}, nil); len(got) != 1 || !strings.Contains(got[0].String(), want) || !slices.Equal(s.Closes, before) {
			t.Errorf("got %q, want %q", got, want)
		}
	}
	for name, s := range map[string]*Series{
		"a crash":                           every(1, 100, 88, 95, 47, 55, 46),
		"a fall of 28%":                     every(1, 90, 91, 65.5, 65, 66),
		"a fall by a third among wild days": every(1, 100, 88, 90, 60, 68, 61),
		"a tick":                            every(1, 0.01, 0.01, 0.02, 0.02),
		"a thin stock":                      every(1, 9, 9, 9, 10, 10, 10, 10, 10, 10, 10, 11, 11, 11),
		"a yield":                           every(1, 0.10, 0, -0.15),
	} {
		if got := Warnings([]*Series{s}, nil); got != nil {
			t.Errorf("%s: %q", name, got)
		}
	}
}

func TestWarningsKeepToTheDaysUsed(t *testing.T) {
	split := []*Series{every(1, 100, 101, 50, 51, 52)} // on the 3rd
	day := func(n int) civil.Date { return january(n)[0] }
	for period, want := range map[Period]int{
		{}: 1, {Lead: 2}: 0, {Lead: 3}: 1, {To: day(2)}: 0, {To: day(3), Lead: 1}: 1,
		{From: day(3)}: 0, {From: day(2), To: day(3)}: 1, {From: day(4), Lead: 2}: 1,
	} {
		if got := Warnings(split, nil, period); len(got) != want {
			t.Errorf("%+v: %q", period, got)
		}
	}
}

func TestManyAnomaliesAreOneWarning(t *testing.T) {
	var all []*Series
	for i := range 500 {
		all = append(all, every(1, 100, 25))
		all[i].Name = fmt.Sprint("S", i)
	}
	if got := Warnings(all, nil); len(got) != 1 || len(got[0].String()) > 600 || !strings.Contains(got[0].String(), "495 more") {
		t.Errorf("got %q", got)
	}
}

// These hold Apple's halving in 2000, the banks of 2008, and oil in 2020.
func TestRealCrashesAreNoSplits(t *testing.T) {
	for _, file := range []string{"indices", "stocks20", "panel_sp500", "stocks_mexico", "thin_nepal", "fx", "yields", "wti", "crypto"} {
		p, err := Read(realdata.Path(t, "data/"+file+".csv"))
		if err != nil {
			t.Fatal(err)
		}
		for _, warning := range Warnings(allSeries(p), nil, Period{From: 7670}) { // from 1991, after a true fault in RRC
			t.Log(file, warning)
			// Among 500 stocks over twelve years, a few bad days cannot be told from a 3-for-2 split.
			alike := file == "panel_sp500" && strings.HasPrefix(warning.String(), "possible 3-for-2")
			if !alike && !strings.HasPrefix(warning.String(), "stale") && !strings.HasPrefix(warning.String(), "long hole") {
				t.Errorf("%s: %s", file, warning)
			}
		}
	}
}

func TestReturnsReadAsPricesAreRefusedWithTheCure(t *testing.T) {
	_, err := every(1, 0.01, -0.02, 0.01, -0.01).Returns(Window{})
	wantError(t, err, "add --returns")
}
