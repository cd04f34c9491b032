package layout

// Files that hold one day's prices of many assets.

import (
	"cmp"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"time"

	"github.com/montevar/montevar/internal/data/table"
	"github.com/montevar/montevar/internal/diag"
)

// A Day is such a file.
type Day struct {
	*table.Table
	header []table.Row // one or none
	body   []table.Row
	date   string // from the title or the file's name, if the rows have none
}

// OneDay tells whether a table is one. All its dated rows have the same date, or else its title or its name has a date.
func OneDay(t *table.Table) (Day, bool) {
	d := Day{Table: t}
	first := slices.IndexFunc(t.Rows[:min(len(t.Rows), topRows)], func(row table.Row) bool {
		return slices.ContainsFunc(row.Cells[:min(len(row.Cells), 100)], identifies) && !hasNumber(row, -1) &&
			slices.ContainsFunc(row.Cells[:min(len(row.Cells), 100)], func(cell string) bool { return roleOf(cell) >= value })
	}) + 1
	d.header, d.body = t.Rows[max(first-1, 0):first], t.Rows[first:]
	if len(d.body) == 0 {
		return d, false
	}
	columns := dateColumns(d.body, countDates(d.body))
	if len(columns) == 0 {
		if first == 0 || dateHeading(d.header) >= 0 {
			return d, false
		}
		for _, row := range t.Rows[:first-1] {
			for _, cell := range row.Cells {
				d.date = cmp.Or(d.date, table.DateIn(cell))
			}
		}
		d.date = cmp.Or(d.date, dateInName(filepath.Base(t.Path)))
		return d, d.date != ""
	}
	date := d.body[0].Cell(columns[0])
	return d, len(d.body) > 1 && table.IsDate(date) && !slices.ContainsFunc(d.body, func(row table.Row) bool {
		return row.Cell(columns[0]) != date && table.IsDate(row.Cell(columns[0]))
	})
}

var compactDate = regexp.MustCompile(`(?:^|\D)(\d{8}|\d{6})(?:\D|$)`)

// dateInName puts marks between the parts of 130624 or 13062024, and leaves their order to the evidence of all files.
func dateInName(name string) string {
	date := table.DateIn(strings.ReplaceAll(name, "_", "-"))
	if match := compactDate.FindStringSubmatch(name); date == "" && match != nil {
		if date = match[1]; !table.IsDate(date) {
			date = date[:2] + "-" + date[2:4] + "-" + date[4:]
		}
	}
	if !table.IsDate(date) {
		return ""
	}
	return date
}

// Like tells whether two days have the same columns.
func (d Day) Like(other Day) bool {
	sameCells := func(a, b table.Row) bool { return slices.Equal(a.Cells, b.Cells) }
	return slices.EqualFunc(d.header, other.header, sameCells) && d.Separator == other.Separator && d.hasDecimalComma() == other.hasDecimalComma() && (d.date == "") == (other.date == "") &&
		(len(d.header) > 0 || len(d.body[0].Cells) == len(other.body[0].Cells))
}

// decimalComma matches a number that can have no other mark.
var decimalComma = regexp.MustCompile(`^-?[\d.]+,(\d\d?|\d{4,})$`)

func (d Day) hasDecimalComma() bool {
	return slices.ContainsFunc(d.body[:min(len(d.body), topRows)], func(row table.Row) bool { return slices.ContainsFunc(row.Cells, decimalComma.MatchString) })
}

// Join makes one long table of days that are alike. A date that is not in the rows becomes their last column.
// Its order is inferred, unless one is given.
func Join(days []Day, orderGiven bool) *table.Table {
	if !orderGiven {
		days = closestTogether(days)
	}
	joined := *days[0].Table
	joined.Rows = slices.Clone(days[0].header)
	dated := func(row table.Row, date string) table.Row {
		width := len(days[0].header[0].Cells)
		cells := make([]string, width+1, max(width, len(row.Cells))+1)
		copy(cells[:width], row.Cells)
		cells[width] = date
		return table.Row{Place: row.Place, Cells: append(cells, row.Cells[min(width, len(row.Cells)):]...)}
	}
	if days[0].date != "" {
		joined.Rows[0] = dated(joined.Rows[0], "date")
		joined.Guesses = append(slices.Clip(joined.Guesses),
			diag.Warnf(diag.DatedByName, "the rows have no date, so each file's title or name gives it, here %s", days[0].date).About(joined.Path))
	}
	for _, d := range days {
		for _, row := range d.body {
			if d.date == "" {
				joined.Rows = append(joined.Rows, row)
			} else if hasNumber(row, -1) {
				joined.Rows = append(joined.Rows, dated(row, d.date))
			}
		}
	}
	return &joined
}

// closestTogether rewrites dates such as 01-07-25 in the order under which the days lie by far the closest together.
// A few days of which many are weekends are rather the firsts of months.
func closestTogether(days []Day) []Day {
	type reading struct {
		days []Day
		span time.Duration
	}
	var readings []reading
	for _, layout := range []string{"02-01-06", "01-02-06", "06-01-02", "02-01-2006", "01-02-2006"} {
		r, times, weekends := reading{days: slices.Clone(days)}, []time.Time(nil), 0
		for i, d := range days {
			day, err := time.Parse(layout, d.date)
			if err != nil {
				break
			}
			if r.days[i].date, times = day.Format(time.DateOnly), append(times, day); day.Weekday() == time.Saturday || day.Weekday() == time.Sunday {
				weekends++
			}
		}
		if len(times) == len(days) {
			if r.span = slices.MaxFunc(times, time.Time.Compare).Sub(slices.MinFunc(times, time.Time.Compare)); weekends > 0 && len(days) <= 12 {
				r.days = days
			}
			readings = append(readings, r)
		}
	}
	slices.SortStableFunc(readings, func(a, b reading) int { return cmp.Compare(a.span, b.span) })
	if len(readings) > 1 && 3*readings[0].span < readings[1].span {
		return readings[0].days
	}
	return days
}
