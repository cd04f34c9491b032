package market

import (
	"fmt"
	"slices"

	"github.com/montevar/montevar/internal/table"
)

// A Series is one asset's own quotes, oldest first.
type Series struct {
	Name   string
	Dates  []Date
	Closes []float64
	// Missing lists its trading days that have no quote, oldest first. Its trading
	// days are the rows of its own files, between its first and last quote, on the
	// weekdays when it usually trades.
	Missing []Date

	// Where the quotes were read, if they were.
	quotes []quote
	places []table.Place
}

func newSeries(c *column, places []table.Place) *Series {
	s := &Series{
		Name:   c.name,
		Dates:  make([]Date, len(c.quotes)),
		Closes: make([]float64, len(c.quotes)),
		quotes: c.quotes,
		places: places,
	}
	for i, q := range c.quotes {
		s.Dates[i], s.Closes[i] = q.date, q.close
	}
	calendar := slices.Concat(c.calendars...)
	slices.Sort(calendar)
	s.Missing = missingDays(s.Dates, slices.Compact(calendar))
	return s
}

// missingDays picks the trading days without a quote from a calendar that holds all
// the quoted dates. A series usually trades on a weekday if it is quoted on those
// rows at least half as often as on all rows. So a stock misses no weekends for
// sharing a file with a series that trades all week.
func missingDays(quoted, calendar []Date) []Date {
	var rows, quotes [7]float64
	var unquoted []Date
	next := 0
	for _, day := range calendar[countUpTo(calendar, quoted[0]-1):countUpTo(calendar, quoted[len(quoted)-1])] {
		rows[day.Weekday()]++
		if day == quoted[next] {
			quotes[day.Weekday()]++
			next++
		} else {
			unquoted = append(unquoted, day)
		}
	}
	share := float64(len(quoted)) / float64(len(quoted)+len(unquoted))
	return slices.DeleteFunc(unquoted, func(day Date) bool {
		return quotes[day.Weekday()]/rows[day.Weekday()] < share/2
	})
}

// countUpTo counts the ascending dates that are on or before last.
func countUpTo(dates []Date, last Date) int {
	n, found := slices.BinarySearch(dates, last)
	if found {
		n++
	}
	return n
}

// refuse returns an error about quote i, with its file and line where they are known.
func (s *Series) refuse(i int, why string) error {
	err := fmt.Errorf("%s is %v on %s, %s", s.Name, s.Closes[i], s.Dates[i], why)
	if s.quotes == nil {
		return err
	}
	return s.places[s.quotes[i].place].Errorf("%w", err)
}
