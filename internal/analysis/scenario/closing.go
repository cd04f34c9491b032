package scenario

// Which markets close before New York, and so met a crash there only at their next close.

import (
	"cmp"
	"math"
	"slices"

	"github.com/montevar/montevar/internal/analysis/scenario/regress"
	"github.com/montevar/montevar/internal/data/civil"
	"github.com/montevar/montevar/internal/diag"
	"github.com/montevar/montevar/internal/diag/suggest"
)

const (
	// mostProbes is how many series are tried as New York's.
	mostProbes = 16
	// A market closes early if its lagged correlation is leastLag or more, and leastLagShare of the sum with that of the same day.
	// London has 0.2 and a third, and Toronto 0.06 and a tenth.
	leastLag, leastLagShare = 0.1, 0.2
	// A lag of sureLag standard errors is taken as shown, and one of likelyLag leaves a doubt.
	sureLag, likelyLag = 4, 3
	// leastLagDays are the common days that can show that there is no lag.
	leastLagDays = 250
	// In both crashes New York fell by more than crashFall on the last day, and rose by more than crashRebound on the next.
	crashFall, crashRebound = -0.04, 0.01
)

// A closing is what the prices show of a market's hours.
type closing int

const (
	untold closing = iota + 1
	withNewYork
	early
)

// A crash is the last day of an episode that ends in New York.
type crash struct {
	*history
	day civil.Date
	// probes are the series that moved most like New York. Whatever follows one of them by a day closes earlier,
	// whichever market the probe is from.
	probes []dailyMoves
	// hasNewYork says that a fifth or more of the series that crashed rebounded, so what follows no probe closes as late.
	hasNewYork bool
	closings   map[int]closing
}

func (h *history) crashOn(day civil.Date) *crash {
	if known := h.crashes[day]; known != nil {
		return known
	}
	c := &crash{history: h, day: day, closings: map[int]closing{}}
	likeness := make([]float64, len(h.series)) // 0 for a series that has no prices then
	fell, rebounded := 0, 0
	for i, s := range h.series {
		last, next := s.change(day-1, day), s.change(day, day+1)
		if v := (next - last) / s.volatility(day-1); !s.absolute && !math.IsNaN(v) && !math.IsInf(v, 0) {
			likeness[i] = v
			if last < crashFall {
				fell++
			}
			if last < crashFall && next > crashRebound {
				rebounded++
			}
		}
	}
	order := indices(len(h.series))
	slices.SortStableFunc(order, func(a, b int) int { return cmp.Compare(likeness[b], likeness[a]) })
	for _, i := range order[:min(len(order), mostProbes)] {
		c.probes = append(c.probes, h.series[i].dailyMoves())
	}
	c.hasNewYork = rebounded > 0 && 5*rebounded >= fell
	h.crashes[day] = c
	return c
}

func (c *crash) closing(i int) closing {
	if c.closings[i] == 0 {
		own, strongest, mostDays := c.series[i].dailyMoves(), 0.0, 0.0
		for _, probe := range c.probes {
			lag, same, days := own.lagBehind(probe)
			mostDays = max(mostDays, days)
			if math.Abs(lag) >= leastLag && lag/(lag+same) >= leastLagShare {
				strongest = max(strongest, math.Abs(lag)*math.Sqrt(days))
			}
		}
		switch {
		case strongest >= sureLag:
			c.closings[i] = early
		case strongest >= likelyLag || mostDays < leastLagDays || !c.hasNewYork:
			c.closings[i] = untold
		default:
			c.closings[i] = withNewYork
		}
	}
	return c.closings[i]
}

// end is the day whose close met the crash: the crash's own, or the next close of a market that closes early.
func (c *crash) end(i int) civil.Date {
	s := c.series[i]
	next := lastUpTo(s.Dates, c.day) + 1
	if next == len(s.Dates) || s.Dates[next]-c.day > longestCarry || math.IsNaN(s.change(c.day, s.Dates[next])) || c.closing(i) != early {
		return c.day
	}
	return s.Dates[next]
}

// dailyMoves are a series' log prices, or its levels if it is absolute.
type dailyMoves struct {
	dates  []civil.Date
	levels []float64
	limit  float64 // on a day's move, so that no crash decides a correlation alone
}

func (s series) dailyMoves() dailyMoves {
	d := dailyMoves{dates: s.Dates, levels: slices.Clone(s.Closes)}
	sum, n := 0.0, 0.0
	for t, price := range s.Closes {
		if !s.absolute {
			d.levels[t] = math.Log(price)
		}
		if size := math.Abs(d.levels[t] - d.levels[max(t-1, 0)]); size > 0 && !math.IsInf(size, 0) {
			sum, n = sum+size, n+1
		}
	}
	d.limit = 3 * sum / max(n, 1)
	return d
}

func (d dailyMoves) between(from, to int) float64 {
	const longestWeekend = 5 // days
	if d.dates[to]-d.dates[from] > longestWeekend {
		return math.NaN()
	}
	return min(max(d.levels[to]-d.levels[from], -d.limit), d.limit)
}

// lagBehind gives the correlation of a day's move with the probe's of the day before, and of the same day, on the days that both trade.
// An index of stale prices follows its own last move, and so seems to follow the probe's: that part is taken out of the lag.
func (d dailyMoves) lagBehind(probe dailyMoves) (lag, same, days float64) {
	var x, y []float64
	lastI, lastJ, j := -1, -1, 0
	for i, day := range d.dates {
		for j < len(probe.dates)-1 && probe.dates[j] < day {
			j++
		}
		if probe.dates[j] == day {
			if lastI >= 0 {
				x, y = append(x, d.between(lastI, i)), append(y, probe.between(lastJ, j))
			}
			lastI, lastJ = i, j
		}
	}
	if len(x) < leastDays {
		return 0, 0, 0
	}
	same, _ = regress.Pairwise(x, y)
	lag, days = regress.Pairwise(x[1:], y)
	own, _ := regress.Pairwise(x[1:], x)
	if stale := max(own, 0) * same; stale/lag > 1 {
		lag = 0
	} else if stale/lag > 0 {
		lag -= stale
	}
	return lag, same, days
}

// warnings say which of some series end at their next close, and of which that could not be told.
func (c *crash) warnings(places []int, e Episode) (warnings diag.Warnings) {
	var moved, cutShort, unknown []string
	for _, i := range places {
		switch name := c.series[i].Name; {
		case c.end(i) != c.day:
			moved = append(moved, name+" to "+c.end(i).String())
		case c.closing(i) == early:
			cutShort = append(cutShort, name)
		case c.closing(i) == untold:
			unknown = append(unknown, name)
		}
	}
	if len(moved) > 0 {
		warnings.Addf(diag.EarlyClose, "markets that close before New York, as their lagged correlation shows, met its crash of %s only at their next close, "+
			"so they run on: %s; for the same dates everywhere, write %s:%[1]s", c.day, suggest.Some(moved), e.From)
	}
	if len(cutShort) > 0 {
		warnings.Addf(diag.UnknownClose, "%s closes before New York, but has no next close after the crash of %s, so much of it may be missing", suggest.Some(cutShort), c.day)
	}
	if len(unknown) > 0 {
		warnings.Addf(diag.UnknownClose, "it could not be told whether %s closes before New York, so it ends on %s; a market that does met the crash only at its next close; "+
			"add {prices} of a New York index, or write %s:%s", suggest.Some(unknown), c.day, e.From, c.day+1)
	}
	return warnings
}

// LaterEnds gives, by name, the next close of each factor held that met an episode's last day only then.
func (p *Portfolio) LaterEnds(e Episode) (ends map[string]civil.Date, warnings diag.Warnings) {
	c := p.crashOn(e.To)
	ends = map[string]civil.Date{}
	var quoted []int
	for i, f := range p.factors {
		if p.series[i].closeFor(e.To) >= 0 && c.end(i) <= p.AsOf {
			quoted, ends[f.Name] = append(quoted, i), c.end(i)
		}
	}
	return ends, c.warnings(quoted, e).About(e.Name)
}
