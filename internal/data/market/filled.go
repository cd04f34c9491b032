package market

import (
	"cmp"
	"math"
	"slices"
	"time"

	"github.com/montevar/montevar/internal/data/civil"
	"github.com/montevar/montevar/internal/diag"
)

// WithoutFilledDays takes the weekend off each series that only repeats its last price then, as many exports do.
// Those days would make a five-day market pass for a calmer one of seven. It goes by the quotes up to a day, or by all for 0.
func WithoutFilledDays(series []*Series, asOf civil.Date) ([]*Series, diag.Warnings) {
	var grouped diag.Grouper
	kept := slices.Clone(series)
	for i, s := range series {
		if filled := s.filledWeekdays(asOf); filled != nil {
			kept[i] = s.withoutRepeats(filled)
			grouped.Add(s.Name, diag.Warnf(diag.FilledDays, "on %s it only repeats its last price, so a model takes those as no trading days; "+
				"{calendar} with its name keeps them", weekdayNames(filled)))
		}
	}
	return kept, grouped.Warnings()
}

// filledWeekdays are the days beyond five in a week on which the price all but never moves, and not by chance.
func (s *Series) filledWeekdays(asOf civil.Date) (filled []time.Weekday) {
	const leastRepeated, chance = 0.98, 1e-6
	f := s.frequency(asOf)
	if f.days <= 5 {
		return nil
	}
	var quotes, repeats [7]float64
	for i, last := 1, countUpTo(s.Dates, cmp.Or(asOf, math.MaxInt32)); i < last; i++ {
		day := s.Dates[i].Weekday()
		if quotes[day]++; s.Closes[i] == s.Closes[i-1] {
			repeats[day]++
		}
	}
	var otherQuotes, otherRepeats, filledQuotes float64
	for d := range time.Weekday(7) {
		if day := (time.Monday + d) % 7; quotes[day] > 0 && repeats[day] >= leastRepeated*quotes[day] {
			filled, filledQuotes = append(filled, day), filledQuotes+quotes[day]
		} else {
			otherQuotes, otherRepeats = otherQuotes+quotes[day], otherRepeats+repeats[day]
		}
	}
	if len(filled) > f.days-5 || filledQuotes*math.Log((otherRepeats+1)/(otherQuotes+2)) > math.Log(chance) {
		return nil
	}
	return filled
}

// withoutRepeats leaves out the quotes on some weekdays that repeat the one before.
func (s *Series) withoutRepeats(weekdays []time.Weekday) *Series {
	closed := func(day civil.Date) bool { return slices.Contains(weekdays, day.Weekday()) }
	open := &Series{Name: s.Name, Origin: s.Origin, files: s.files, Missing: slices.DeleteFunc(slices.Clone(s.Missing), closed)}
	for i, day := range s.Dates {
		if i == 0 || !closed(day) || s.Closes[i] != s.Closes[i-1] {
			open.Dates, open.Closes = append(open.Dates, day), append(open.Closes, s.Closes[i])
			if s.quotes != nil {
				open.quotes = append(open.quotes, s.quotes[i])
			}
		}
	}
	return open
}

func weekdayNames(days []time.Weekday) string {
	if len(days) == 1 {
		return days[0].String() + "s"
	}
	return days[0].String() + "s and " + days[1].String() + "s"
}
