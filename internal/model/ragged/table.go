// Package ragged works on thousands of series with unequal histories, without their correlation matrix:
// it finds their leading components, and clusters those that are alike.
package ragged

import (
	"context"
	"math"
	"slices"

	"github.com/montevar/montevar/internal/model/correlation"
	"github.com/montevar/montevar/internal/num/cores"
	"github.com/montevar/montevar/internal/num/slab"
)

// A Table has a row for each series, and a column for each day.
type Table struct {
	Days int
	// Values are row after row, and 0 in the gaps.
	Values []float64
	// Gaps lists the days on which each row has no value.
	Gaps [][]int32

	centred bool
}

// NewTable lays series on the days that a tenth as many have as the fullest day, so that a few old
// or odd ones add none. Each row has a mean square of 1, and a mean of 0 if centred. One that never moves is all 0.
//
// A table that is not centred is for an EWMA, in which a few days decide. So a holiday is no gap there, but a move of 0.
func NewTable[Day ~int32](ctx context.Context, series []correlation.Series[Day], centred bool) *Table {
	first, counts := correlation.CountByDay(series)
	var days []Day
	fullest := slices.Max(counts)
	for day, count := range counts {
		if 10*count >= fullest {
			days = append(days, first+Day(day))
		}
	}
	t := &Table{len(days), slab.Make[float64](len(series) * len(days)), make([][]int32, len(series)), centred}
	cores.All(ctx, len(series), func(i int) {
		s, row, has, k := series[i], t.Row(i), make([]bool, len(days)), 0
		for column, day := range days {
			for k < len(s.Days) && s.Days[k] < day {
				k++
			}
			if has[column] = k < len(s.Days) && s.Days[k] == day; has[column] {
				row[column] = s.Values[k]
			}
		}
		for column, day := range days {
			has[column] = has[column] || !centred && s.Days[0] < day && day < s.Days[len(s.Days)-1]
		}
		t.Gaps[i] = gapsOf(has)
		t.ClearGaps(i)
		t.standardise(i)
	})
	return t
}

// gapsOf lists the days that a series lacks. The return after a holiday spans two of the others' days, and would
// part twins. So it counts as a gap too, unless such returns are over a tenth of all.
func gapsOf(has []bool) (gaps []int32) {
	var spanning []int32
	for day, first := 0, slices.Index(has, true); day < len(has); day++ {
		if !has[day] {
			gaps = append(gaps, int32(day))
		} else if day > first && !has[day-1] {
			spanning = append(spanning, int32(day))
		}
	}
	if 10*len(spanning) <= len(has)-len(gaps) {
		gaps = append(gaps, spanning...)
		slices.Sort(gaps)
	}
	return gaps
}

func (t *Table) standardise(i int) {
	const rounding = 1e-9
	row, count := t.Row(i), float64(t.Count(i))
	var sum, squares, mean, scale float64
	for _, x := range row {
		sum, squares = sum+x, squares+x*x
	}
	if t.centred && count > 0 {
		mean = sum / count
	}
	if scatter := squares - mean*sum; scatter > rounding*squares {
		scale = math.Sqrt(count / scatter)
	}
	for day, x := range row {
		row[day] = (x - mean) * scale
	}
	t.ClearGaps(i)
}

// Complete says that the row's gaps have been filled, and standardises it again.
func (t *Table) Complete(i int) {
	t.Gaps[i] = nil
	t.standardise(i)
}

// Rows counts the series.
func (t *Table) Rows() int { return len(t.Gaps) }

// Row shares the table's memory.
func (t *Table) Row(i int) []float64 { return t.Values[i*t.Days:][:t.Days] }

// Count is the days on which a row has a value.
func (t *Table) Count(i int) int { return t.Days - len(t.Gaps[i]) }

// ClearGaps sets a row to 0 on the days that it lacks.
func (t *Table) ClearGaps(i int) {
	row := t.Row(i)
	for _, day := range t.Gaps[i] {
		row[day] = 0
	}
}

// Select copies some rows.
func (t *Table) Select(rows []int) *Table {
	some := &Table{t.Days, slab.Make[float64](len(rows) * t.Days), make([][]int32, len(rows)), t.centred}
	for k, i := range rows {
		copy(some.Row(k), t.Row(i))
		some.Gaps[k] = t.Gaps[i]
	}
	return some
}
