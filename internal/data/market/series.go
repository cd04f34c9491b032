package market

import (
	"slices"

	"github.com/montevar/montevar/internal/data/civil"
	"github.com/montevar/montevar/internal/diag"
)

// A Series is one asset's own quotes, oldest first.
type Series struct {
	Name   string
	Dates  []civil.Date
	Closes []float64
	// Missing lists its trading days that have no quote, oldest first. Its trading
	// days are the rows of its own files, between its first and last quote, on the
	// weekdays when it usually trades.
	Missing []civil.Date
	Origin  Origin
	// Given holds a file's returns as it writes them, if Origin.Returns: one for each of
	// Dates but the first, which is the day before the first return.
	Given []float64
	// Calendar is the run's, once the series is aligned with one.
	Calendar *Calendar

	unquoted []civil.Date // the rows between its first and last quote that have none

	// Where the quotes were read, if they were.
	quotes []quote
	files  files
}

func newSeries(c *column, files files) *Series {
	s := &Series{
		Name:   c.name,
		Dates:  make([]civil.Date, len(c.quotes)),
		Closes: make([]float64, len(c.quotes)),
		quotes: c.quotes,
		files:  files,
		Origin: c.origin,
		Given:  c.given,
	}
	for i, q := range c.quotes {
		s.Dates[i], s.Closes[i] = civil.Date(q.Day), q.Value
	}
	next := 0
	for _, day := range c.calendar() {
		switch {
		case next == len(s.Dates):
		case day == s.Dates[next]:
			next++
		case next > 0:
			s.unquoted = append(s.unquoted, day)
		}
	}
	s.Missing = s.missingDays(len(s.Dates) + len(s.unquoted))
	return s
}

// WithoutLookAhead removes look-ahead bias from Missing: each day is judged by the rows up to that day
// alone, or by the first known rows if those reach further.
func (s *Series) WithoutLookAhead(known int) *Series {
	if s.unquoted == nil {
		return s
	}
	judged := *s
	judged.Missing = s.missingDays(known)
	return &judged
}

// missingDays picks the trading days among the rows without a quote. Each is judged by the rows up to it,
// and by at least the first known rows. A series usually trades on a weekday if it is quoted on that
// weekday's rows at least half as often as on all rows. So a stock that shares a file with a series that
// trades all week has no missing weekends.
func (s *Series) missingDays(known int) (missing []civil.Date) {
	var rows, quotes [7]float64
	quoted, unquoted := 0, 0 // rows counted so far
	for i, day := range s.unquoted {
		for quoted < len(s.Dates) && (unquoted <= i || quoted+unquoted < known) {
			if unquoted < len(s.unquoted) && s.unquoted[unquoted] < s.Dates[quoted] {
				rows[s.unquoted[unquoted].Weekday()]++
				unquoted++
			} else {
				rows[s.Dates[quoted].Weekday()]++
				quotes[s.Dates[quoted].Weekday()]++
				quoted++
			}
		}
		if share := float64(quoted) / float64(quoted+unquoted); quotes[day.Weekday()]/rows[day.Weekday()] >= share/2 {
			missing = append(missing, day)
		}
	}
	return missing
}

// Until is the series up to and including a day.
func (s *Series) Until(last civil.Date) *Series {
	cut, n := *s, countUpTo(s.Dates, last)
	cut.Dates, cut.Closes = s.Dates[:n], s.Closes[:n]
	cut.Missing, cut.unquoted = s.Missing[:countUpTo(s.Missing, last)], nil
	return &cut
}

// CloseOn is the last close on or before a day, which must not precede the first.
func (s *Series) CloseOn(day civil.Date) float64 { return s.Closes[countUpTo(s.Dates, day)-1] }

// countUpTo counts the ascending dates that are on or before last.
func countUpTo(dates []civil.Date, last civil.Date) int {
	n, found := slices.BinarySearch(dates, last)
	if found {
		n++
	}
	return n
}

// refuse returns an error about quote i, with its file and line where they are known.
func (s *Series) refuse(i int, why diag.Text) error {
	err := diag.Errorf("%s is %v on %s, %s", s.Name, s.Closes[i], s.Dates[i], why)
	if s.quotes == nil {
		return err
	}
	return s.files.place(s.quotes[i]).Errorf("%w", err)
}
