package market

import (
	"math"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/montevar/montevar/internal/data/civil"
	"github.com/montevar/montevar/internal/diag"
)

// monday is 2024-01-01.
const monday civil.Date = 19_723

// quotedOn has a quote on those of some days from monday that open picks. Its close is 1,000 plus the days since then.
func quotedOn(name string, days int, open func(time.Time) bool) *Series {
	s := &Series{Name: name}
	for i := range days {
		if open(time.Date(2024, 1, 1+i, 0, 0, 0, 0, time.UTC)) {
			s.Dates, s.Closes = append(s.Dates, monday+civil.Date(i)), append(s.Closes, float64(1000+i))
		}
	}
	return s
}

func weekdaysBut(closed ...time.Weekday) func(time.Time) bool {
	return func(t time.Time) bool { return !slices.Contains(closed, t.Weekday()) }
}

var (
	allWeek        = weekdaysBut()
	mondayToFriday = weekdaysBut(time.Saturday, time.Sunday)
	sundayToThurs  = weekdaysBut(time.Friday, time.Saturday)
)

func monthEnd(t time.Time) bool   { return t.AddDate(0, 0, 1).Day() == 1 }
func monthStart(t time.Time) bool { return t.Day() == 1 }
func fridays(t time.Time) bool    { return t.Weekday() == time.Friday }

func mustAlign(t *testing.T, c *Calendar, series ...*Series) ([]*Series, []diag.Code) {
	t.Helper()
	aligned, warnings, err := c.Align(series)
	if err != nil {
		t.Fatal(err)
	}
	var codes []diag.Code
	for _, w := range warnings {
		codes = append(codes, w.Code)
	}
	return aligned, codes
}

func TestEachFrequencyHasItsCalendar(t *testing.T) {
	for want, open := range map[civil.Calendar]func(time.Time) bool{
		{Name: "Monday to Friday", Step: "day", PerYear: 252}:   func(t time.Time) bool { return mondayToFriday(t) && t.YearDay()%11%3 > 0 },
		{Name: "Sunday to Thursday", Step: "day", PerYear: 252}: sundayToThurs,
		{Name: "Sunday to Friday", Step: "day", PerYear: 302}:   weekdaysBut(time.Saturday),
		{Name: "every day", Step: "day", PerYear: 365}:          func(t time.Time) bool { return t.YearDay()%50 > 0 },
		{Name: "weekly", Step: "week", PerYear: 52}:             func(t time.Time) bool { return fridays(t) && t.YearDay()%9 > 0 },
		{Name: "fortnightly", Step: "fortnight", PerYear: 26}:   func(t time.Time) bool { return t.Unix()/86400%14 == 0 },
		{Name: "monthly", Step: "month", PerYear: 12}:           monthEnd,
		{Name: "quarterly", Step: "quarter", PerYear: 4}:        func(t time.Time) bool { return monthEnd(t) && t.Month()%3 == 0 },
		{Name: "yearly", Step: "year", PerYear: 1}:              func(t time.Time) bool { return t.YearDay() == 1 },
	} {
		s := quotedOn("A", 3000, open)
		if c := CommonCalendar([]*Series{s}, 0); c.Calendar != want || !slices.Equal(c.Days, s.Dates) {
			t.Errorf("got %v with %d days, want %v with %d", c.Calendar, len(c.Days), want, len(s.Dates))
		}
	}
}

func TestACoinAddsNoDays(t *testing.T) {
	coin := quotedOn("COIN", 400, allWeek)
	stock := quotedOn("STOCK", 300, func(t time.Time) bool { return mondayToFriday(t) && t.Month() > 1 && t.YearDay() != 186 })
	aligned, codes := mustAlign(t, CommonCalendar([]*Series{coin, stock}, 0), coin, stock)
	if joined := Join(aligned, monday+400, 0, Span); !slices.Equal(joined.Dates, stock.Dates) {
		t.Errorf("the portfolio has %d days, and the stock %d", len(joined.Dates), len(stock.Dates))
	}
	on := aligned[0]
	for i, day := range on.Dates {
		if on.Closes[i] != float64(1000+day-monday) {
			t.Fatalf("the coin is %v on %s", on.Closes[i], day)
		}
	}
	const inJanuary = 23 // weekdays before the stock was listed
	if len(on.Dates) != inJanuary+len(stock.Dates) || !slices.Equal(codes, []diag.Code{diag.FewerDays, diag.CalendarEnds}) {
		t.Errorf("the coin has %d quotes, and the warnings are %v", len(on.Dates), codes)
	}

	// An as-of date long after the stock's last quote asks for the coin's later weekdays.
	aligned, codes = mustAlign(t, CommonCalendar([]*Series{coin, stock}, monday+370), coin, stock)
	if last := aligned[0].Dates[len(aligned[0].Dates)-1]; last != monday+368 || slices.Contains(codes, diag.CalendarEnds) {
		t.Errorf("the coin ends on %s, and the warnings are %v", last, codes)
	}
}

func TestTwoWeeksMakeFiveDays(t *testing.T) {
	west, east := quotedOn("W", 200, mondayToFriday), quotedOn("E", 200, sundayToThurs)
	for want, series := range map[*Series][]*Series{west: {east, west}, east: {west, east, east}} {
		aligned, codes := mustAlign(t, CommonCalendar(series, 0), east, west)
		joined := Join(aligned, monday+199, 100, Span)
		if !slices.Equal(joined.Dates, want.Dates[len(want.Dates)-101:]) || !slices.Equal(codes, []diag.Code{diag.OtherWeek}) {
			t.Errorf("the days are %v, and the warnings %v", joined.Dates, codes)
		}
		for _, s := range aligned { // No move is lost.
			r, err := joined.Returns(s, true)
			sum := 0.0
			for _, move := range r.Values {
				sum += move
			}
			if want := s.CloseOn(joined.Dates[100]) - s.CloseOn(joined.Dates[0]); err != nil || sum != want {
				t.Errorf("%s moves by %v in all, want %v: %v", s.Name, sum, want, err)
			}
		}
	}
}

func TestMonthsMeetHoweverTheyAreDated(t *testing.T) {
	first, last, stock := quotedOn("FIRST", 731, monthStart), quotedOn("LAST", 731, monthEnd), quotedOn("STOCK", 731, mondayToFriday)
	all := []*Series{first, last, stock}
	aligned, codes := mustAlign(t, CommonCalendar(all, 0), all...)
	for _, s := range aligned {
		if !slices.Equal(s.Dates, last.Dates) {
			t.Errorf("%s is on %v", s.Name, s.Dates)
		}
	}
	if !slices.Equal(aligned[0].Closes, first.Closes) || aligned[2].Closes[2] != 1000+88 /* Friday 29 March */ ||
		!slices.Equal(codes, []diag.Code{diag.NotDaily, diag.FewerDays, diag.OtherDates}) {
		t.Errorf("the closes are %v and %v, and the warnings %v", aligned[0].Closes, aligned[2].Closes, codes)
	}
	if kept, apart := SplitByStep([]*Series{first, stock}, 0); len(kept) != 1 || !strings.Contains(apart["FIRST"], "--asset FIRST") {
		t.Errorf("kept %d, and set apart %v", len(kept), apart)
	}
}

func TestANamedCalendar(t *testing.T) {
	coin, weekly := quotedOn("COIN", 100, allWeek), quotedOn("WEEKLY", 100, fridays)
	stock := quotedOn("STOCK", 100, func(t time.Time) bool { return mondayToFriday(t) && t.YearDay() != 15 })
	aligned, codes := mustAlign(t, CalendarOf(coin, 0), stock, weekly)
	r, _ := aligned[0].Returns(Window{AsOf: monday + 15, Size: 7, Absolute: true})
	if want := []float64{1, 1, 1, 1, 0, 0, 4}; !slices.Equal(r.Values, want) || !slices.Equal(aligned[0].Missing, []civil.Date{monday + 14}) {
		t.Errorf("the stock moves by %v, want %v, and misses %v", r.Values, want, aligned[0].Missing)
	}
	r, _ = aligned[1].Returns(Window{Size: 7, Absolute: true})
	if want := []float64{0, 0, 0, 0, 0, 0, 7}; !slices.Equal(r.Values, want) || !slices.Equal(codes, []diag.Code{diag.CarriedPrices}) {
		t.Errorf("the weekly series moves by %v, and the warnings are %v", r.Values, codes)
	}

	late := &Series{Name: "LATE", Dates: []civil.Date{monday + 200}, Closes: []float64{1}}
	if _, _, err := CalendarOf(coin, 0).Align([]*Series{late}); err == nil || !strings.Contains(err.Error(), "--calendar") {
		t.Errorf("a series outside the calendar gave %v", err)
	}
}

func TestASeriesThatHasJustTurnedWeekly(t *testing.T) {
	for _, days := range []int{460, 467, 474} {
		s := quotedOn("A", days, func(t time.Time) bool { return fridays(t) || t.Year() == 2024 && mondayToFriday(t) })
		for i := range s.Closes {
			s.Closes[i] = 100 + math.Sin(float64(i))
		}
		if got := Warnings([]*Series{s}, nil); len(got) != 1 || !strings.Contains(got[0].String(), "to "+s.Dates[len(s.Dates)-1].String()) {
			t.Errorf("after %d days: got %q", days, got)
		}
	}
}

func TestAChangeOfFrequencyIsWarnedOf(t *testing.T) {
	for want, open := range map[string]func(time.Time) bool{
		"A is weekly from about 2024-01-05": func(t time.Time) bool { return fridays(t) || t.Year() > 2024 && mondayToFriday(t) },
		"A is daily from about 2024-01-01":  func(t time.Time) bool { return fridays(t) || t.Year() == 2024 && mondayToFriday(t) },
	} {
		s := quotedOn("A", 1500, open)
		for i := range s.Closes {
			s.Closes[i] = 100 + math.Sin(float64(i))
		}
		got := Warnings([]*Series{s}, nil)
		if len(got) != 1 || !strings.Contains(got[0].String(), want) || Warnings([]*Series{s}, nil, Period{Lead: 100}) != nil {
			t.Errorf("got %q, want %q, and none for the last quotes", got, want)
		}
	}
}
