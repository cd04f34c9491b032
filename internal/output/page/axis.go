package page

import (
	"math"
	"strconv"
	"strings"
	"time"

	"github.com/montevar/montevar/internal/format"
)

// A Unit says how an axis writes its numbers.
type Unit int

// The units.
const (
	Number  Unit = iota // 0.25, 1,500, 250k, 1.5M
	Percent             // 0.01 is 1%
	Date                // days from 1970-01-01
)

// An Axis covers its data, unless Min < Max gives its range. What lies outside is cut off.
type Axis struct {
	Label    string
	Unit     Unit
	Log      bool // what is not positive is left out
	Min, Max float64
}

// A scale is an axis with its range settled.
type scale struct {
	Axis
	low, high float64 // logarithms, on a log axis
}

// A tick is a label, at a share of the way along its axis.
type tick struct {
	At    float64
	Label string
	Minor bool // left out where there is little room
}

// transform is log₁₀ x on a log axis, and otherwise x. It is NaN for what the axis cannot show.
func (a Axis) transform(x float64) float64 {
	if a.Log {
		x = math.Log10(x)
	}
	if !(math.Abs(x) < 1e300) {
		return math.NaN()
	}
	return x
}

// fit gives a scale that covers the values. Each end that is not zero gets a margin, spare times their range.
func (a Axis) fit(values []float64, spare float64) scale {
	if a.Min < a.Max {
		values, spare = []float64{a.Min, a.Max}, 0
	}
	low, high := math.Inf(1), math.Inf(-1)
	for _, x := range values {
		if at := a.transform(x); !math.IsNaN(at) {
			low, high = min(low, at), max(high, at)
		}
	}
	switch size := max(math.Abs(low), math.Abs(high)); {
	case low > high || size < 1e-290:
		return scale{a, 0, 1}
	case high-low <= 1e-9*size && (a.Log || a.Unit == Date):
		return scale{a, low - 1, high + 1}
	case high-low <= 1e-9*size:
		return scale{a, low - size/10, high + size/10}
	}
	margin := spare * (high - low)
	if low != 0 || a.Log {
		low -= margin
	}
	if high != 0 || a.Log {
		high += margin
	}
	return scale{a, low, high}
}

// at is 0 at the axis's start and 1 at its end.
func (s scale) at(x float64) float64 { return (s.transform(x) - s.low) / (s.high - s.low) }

func within(at float64) bool { return at >= -1e-9 && at <= 1+1e-9 }

// mostTicks fit across a chart of half the page's width.
const mostTicks = 8

func (s scale) ticks() (ticks []tick) {
	switch {
	case s.Unit == Date:
		ticks = s.dateTicks()
	case s.Log && s.high-s.low >= 1:
		ticks = s.decadeTicks()
	default:
		ticks = s.evenTicks()
	}
	kept := 0 // a narrow chart shows this tick, and every second one from it
	for i, t := range ticks {
		if t.Label == "0" || t.Label == "0%" {
			kept = i
		}
	}
	for i := range ticks {
		ticks[i].Minor = len(ticks) > 4 && i%2 != kept%2
	}
	return ticks
}

// evenTicks step by 1, 2 or 5 times a power of ten.
func (s scale) evenTicks() (ticks []tick) {
	low, high := s.low, s.high
	if s.Log { // of under a decade
		low, high = tenTo(low), tenTo(high)
	}
	least := (high - low) / (mostTicks - 1)
	step := math.Pow10(int(math.Floor(math.Log10(least))))
	for _, times := range []float64{1, 2, 5, 10} {
		if step*times >= least {
			step *= times
			break
		}
	}
	for i := range mostTicks + 1 {
		if x := (math.Floor(low/step) + float64(i)) * step; within(s.at(x)) {
			ticks = append(ticks, tick{At: s.at(x), Label: s.Unit.write(x, max(-low, high))})
		}
	}
	return ticks
}

func tenTo(x float64) float64 { return math.Exp2(x * math.Ln10 / math.Ln2) }

func (s scale) decadeTicks() (ticks []tick) {
	multiples, stride := []float64{1}, int((s.high-s.low)/mostTicks)+1
	if s.high-s.low < 2.5 {
		multiples = []float64{1, 2, 5}
	}
	for power := int(math.Floor(s.low)); float64(power) <= s.high+1e-9; power++ {
		for _, times := range multiples {
			if x := times * math.Pow10(power); power%stride == 0 && within(s.at(x)) {
				ticks = append(ticks, tick{At: s.at(x), Label: s.Unit.write(x, x)})
			}
		}
	}
	return ticks
}

const secondsInDay = 24 * 60 * 60

// dateTicks fall on the first days of years or months, or on days if the span is short.
func (s scale) dateTicks() (ticks []tick) {
	first, days := time.Unix(int64(s.low)*secondsInDay, 0).UTC(), s.high-s.low
	add := func(t time.Time, layout string) {
		if at := s.at(float64(t.Unix() / secondsInDay)); within(at) {
			ticks = append(ticks, tick{At: at, Label: t.Format(layout)})
		}
	}
	if days < 70 {
		for i := range mostTicks {
			add(first.AddDate(0, 0, i*(int(days)/6+1)), "2 Jan 06")
		}
		return ticks
	}
	for _, months := range []int{1, 2, 3, 6, 12, 24, 60, 120, 240, 600, 1200, 6000, 24000} {
		layout, most := "2006", float64(mostTicks)
		if months < 12 {
			layout, most = "Jan 2006", 6
		}
		if days/30.44/float64(months) <= most {
			start := (first.Year()*12 + int(first.Month()) - 1) / months * months
			for i := range mostTicks + 2 {
				add(time.Date(0, time.Month(start+i*months+1), 1, 0, 0, 0, 0, time.UTC), layout)
			}
			break
		}
	}
	return ticks
}

// write abbreviates x as suits the largest number beside it.
func (u Unit) write(x, largest float64) string {
	suffix := ""
	switch {
	case u == Percent:
		if x, suffix = 100*x, "%"; math.IsInf(x, 0) {
			return ""
		}
	case x == 0 || largest >= 1e15:
	case largest >= 1e9:
		x, suffix = x/1e9, "bn"
	case largest >= 1e6:
		x, suffix = x/1e6, "M"
	case largest >= 1e4:
		x, suffix = x/1e3, "k"
	}
	digits := format.Number(x)
	if size := math.Abs(x); size != 0 && size < 0.99e-4 || size >= 1e6 {
		digits = strings.NewReplacer("e-0", "e-", "e+0", "e", "e+", "e").Replace(strconv.FormatFloat(x, 'g', 3, 64))
	}
	return strings.ReplaceAll(digits, "-", "−") + suffix
}
