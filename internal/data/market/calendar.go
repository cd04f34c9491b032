package market

import (
	"cmp"
	"math"
	"slices"
	"time"

	"github.com/montevar/montevar/internal/data/civil"
	"github.com/montevar/montevar/internal/diag"
)

// A Calendar is the days of a run. From one to the next is a step, which spans the same time for every series.
type Calendar struct {
	civil.Calendar
	Days []civil.Date

	frequency frequency
	asOf      civil.Date
	named     bool // the days are those of a series that the user chose
}

// CalendarOf has the quote days of one series. asOf is the run's last day, or 0.
func CalendarOf(s *Series, asOf civil.Date) *Calendar {
	f := s.frequency(asOf)
	c := &Calendar{Calendar: f.calendar(), Days: s.Dates, frequency: f, asOf: asOf, named: true}
	c.Name = s.Name
	return c
}

// CommonCalendar has the quote days of those series that are quoted least often. So beside a stock
// the week has five days, and beside a monthly series a step is a month. Of two five-day weeks it takes that of more series.
func CommonCalendar(series []*Series, asOf civil.Date) *Calendar {
	groups := groupByFrequency(series, asOf)
	own := slices.MinFunc(groups, func(a, b group) int {
		return cmp.Or(a.perYear()-b.perYear(), len(b.series)-len(a.series), int((a.first+7-time.Monday)%7-(b.first+7-time.Monday)%7))
	})
	c := &Calendar{Calendar: own.calendar(), Days: QuoteDays(own.series), frequency: own.frequency, asOf: asOf}
	if !slices.ContainsFunc(own.series, func(s *Series) bool { return len(s.Dates) == len(c.Days) }) {
		c.Days = c.steps(c.Days, false) // One file may date a month by its first day, and another by its last.
	}
	if len(groups) > 1 {
		c.extend(QuoteDays(series))
	}
	return c
}

// A group is the series of one frequency.
type group struct {
	frequency
	series []*Series
}

func groupByFrequency(series []*Series, asOf civil.Date) (groups []group) {
	for _, s := range series {
		f := s.frequency(asOf)
		i := slices.IndexFunc(groups, func(g group) bool { return g.frequency == f })
		if i < 0 {
			i, groups = len(groups), append(groups, group{frequency: f})
		}
		groups[i].series = append(groups[i].series, s)
	}
	return groups
}

// QuoteDays are those on which any of the series is quoted.
func QuoteDays(series []*Series) []civil.Date {
	if len(series) == 1 {
		return series[0].Dates
	}
	lists := make([][]civil.Date, len(series))
	for i, s := range series {
		lists[i] = s.Dates
	}
	return union(lists...)
}

// union merges ascending lists of days.
func union(lists ...[]civil.Date) (days []civil.Date) {
	first, last := civil.Date(math.MaxInt32), civil.Date(math.MinInt32)
	for _, list := range lists {
		if len(list) > 0 {
			first, last = min(first, list[0]), max(last, list[len(list)-1])
		}
	}
	open := make([]bool, max(0, int(last)-int(first)+1))
	for _, list := range lists {
		for _, day := range list {
			open[day-first] = true
		}
	}
	for i := range open {
		if open[i] {
			days = append(days, first+civil.Date(i))
		}
	}
	return days
}

// steps keeps the last of the days in each week, month or other period. Of a
// daily calendar it keeps all, or only those of its week.
func (c *Calendar) steps(days []civil.Date, inWeek bool) (kept []civil.Date) {
	f := c.frequency
	for i, day := range days {
		switch {
		case f.spacing == dailySpacing && inWeek && !f.opensOn(day):
		case f.spacing != dailySpacing && i+1 < len(days) && f.period(days[i+1]) == f.period(day):
		default:
			kept = append(kept, day)
		}
	}
	return kept
}

// extend adds steps from all the series' days where its own have none: before their first, so that
// the others keep their history, and after their last if the as-of date asks for those.
func (c *Calendar) extend(days []civil.Date) {
	days, margin := c.steps(days[:countUpTo(days, cmp.Or(c.asOf, math.MaxInt32))], true), c.frequency.shortest
	var later []civil.Date
	if c.outlasted(c.asOf) && c.asOf != 0 {
		later = days[countUpTo(days, c.last()+margin-1):]
	}
	c.Days = slices.Concat(days[:countUpTo(days, c.Days[0]-margin)], c.Days, later)
}

func (c *Calendar) last() civil.Date { return c.Days[len(c.Days)-1] }

// Has tells whether a day is one of the calendar's.
func (c *Calendar) Has(day civil.Date) bool {
	_, found := slices.BinarySearch(c.Days, day)
	return found
}

// holds tells whether the calendar has every day on which the series is quoted.
func (c *Calendar) holds(s *Series) bool {
	return !slices.ContainsFunc(s.Dates, func(day civil.Date) bool { return !c.Has(day) })
}

// outlasted tells whether a day lies over a step, or a long holiday, after the calendar's last.
func (c *Calendar) outlasted(day civil.Date) bool { return day-c.last() > c.frequency.longest }

// FilledFrom adds steps from other days where a common calendar has none: before its first, after its last, and in its long gaps.
func (c *Calendar) FilledFrom(days []civil.Date) []civil.Date {
	if c.named {
		return c.Days
	}
	return union(c.Days, slices.DeleteFunc(c.steps(days, true), func(day civil.Date) bool {
		next := countUpTo(c.Days, day)
		return next > 0 && day-c.Days[next-1] <= c.frequency.longest || next < len(c.Days) && c.Days[next]-day < c.frequency.shortest
	}))
}

// Beside is the calendar that a common one becomes if more series join it.
func (c *Calendar) Beside(more []*Series) *Calendar {
	slower := slices.DeleteFunc(slices.Clone(more), func(s *Series) bool { return s.frequency(c.asOf).perYear() >= c.PerYear })
	if c.named || len(slower) == 0 {
		return c
	}
	return CommonCalendar(slower, c.asOf)
}

// Place puts a series on the calendar, where it may have no quote. On a common
// calendar, one that is quoted as often as that has days keeps its own quotes.
func (c *Calendar) Place(s *Series) *Series {
	f, on := s.frequency(c.asOf), new(*s)
	if c.named || f.perYear() != c.PerYear || f.spacing != dailySpacing && !c.holds(s) {
		on = c.sample(s, f)
	}
	on.Calendar = c
	return on
}

// InItsWeek takes a series that has another week than its calendar on the calendar's days.
func (s *Series) InItsWeek() *Series {
	c := s.Calendar
	if c == nil || s.frequency(c.asOf) == c.frequency || c.holds(s) {
		return s
	}
	on := c.sample(s, s.frequency(c.asOf))
	on.Calendar = c
	return on
}

// Align places the series, and says which had to be changed.
func (c *Calendar) Align(series []*Series) (aligned []*Series, warnings diag.Warnings, err error) {
	var n alignment
	for _, s := range series {
		on := c.Place(s)
		if len(on.Dates) == 0 {
			return nil, nil, diag.Errorf("%s has prices from %s to %s, and so none for the run's calendar (%s), which runs from %s to %s; "+
				"choose another series as the {calendar}, or leave it out", s.Name, s.Dates[0], s.Dates[len(s.Dates)-1], c.Name, c.Days[0], c.last())
		}
		aligned = append(aligned, on)
		n.note(c, s, s.frequency(c.asOf))
	}
	return aligned, n.warnings(c), nil
}

// AlignEach gives each series the calendar of its own quotes, and says which are not daily.
func AlignEach(series []*Series, asOf civil.Date) (aligned []*Series, warnings diag.Warnings) {
	var grouped diag.Grouper
	for _, s := range series {
		on := new(*s)
		on.Calendar, aligned = CommonCalendar([]*Series{s}, asOf), append(aligned, on)
		if f := on.Calendar.frequency; f.spacing != dailySpacing {
			grouped.Add(s.Name, diag.Warnf(diag.NotDaily, "not daily data: it is %s, so each of its days here is a %s", f.adjective, f.step))
		}
	}
	return aligned, grouped.Warnings()
}

// sample takes a series' last close on or before each day, or of the same period if its step is the calendar's.
// A day that has no new close is missing, unless none was due: then the price stands still.
func (c *Calendar) sample(s *Series, f frequency) *Series {
	on := &Series{Name: s.Name, Origin: s.Origin, files: s.files}
	byPeriod := f.spacing == c.frequency.spacing && f.spacing != dailySpacing && !c.holds(s)
	taken, i := -1, -1
	for _, day := range c.Days {
		for i+1 < len(s.Dates) && (s.Dates[i+1] <= day || byPeriod && f.period(s.Dates[i+1]) == f.period(day)) {
			i++
		}
		if taken == len(s.Dates)-1 {
			break
		}
		if i < 0 {
			continue
		}
		due := f.perYear() >= c.PerYear
		if f.spacing == dailySpacing {
			due = c.frequency.spacing != dailySpacing || f.opensOn(day)
		}
		switch recent := day-s.Dates[i] <= f.longest; {
		case recent && (i > taken || !due):
			taken, on.Dates, on.Closes = i, append(on.Dates, day), append(on.Closes, s.Closes[i])
			if s.quotes != nil {
				on.quotes = append(on.quotes, s.quotes[i])
			}
		case taken >= 0:
			on.Missing = append(on.Missing, day)
		}
	}
	if n := len(on.Dates); n > 0 {
		on.Missing = on.Missing[:countUpTo(on.Missing, on.Dates[n-1])]
	}
	return on
}

// SplitByStep sets apart the series whose step is longer than that of most, with the reason for each.
func SplitByStep(series []*Series, asOf civil.Date) (kept []*Series, apart map[string]string) {
	counts, usual := map[*spacing]int{}, dailySpacing
	spacings := make([]*spacing, len(series))
	for i, s := range series {
		spacings[i] = s.frequency(asOf).spacing
		counts[spacings[i]]++
	}
	for _, s := range longerSpacings {
		if counts[s] > counts[usual] {
			usual = s
		}
	}
	apart = map[string]string{}
	for i, s := range series {
		if spacings[i].shortest > usual.shortest {
			apart[s.Name] = diag.Textf("%s is %s, where the run is %s; measure it in a run of its own, with {asset=%[1]s}", s.Name, spacings[i].adjective, usual.adjective).String()
		} else {
			kept = append(kept, s)
		}
	}
	return kept, apart
}
