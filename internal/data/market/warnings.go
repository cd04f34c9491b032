package market

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/montevar/montevar/internal/data/civil"
	"github.com/montevar/montevar/internal/diag"
)

// A Period is the days whose prices a command uses: those from From to To, and Lead quotes before them. A
// To of 0 is a series' last day. A From of 0 is its first day, or To if there is a Lead.
type Period struct {
	From, To civil.Date
	Lead     int
	Overall  bool // only the whole move counts, as in a replay, and not how the quotes are spaced
}

// An anomaly is something odd about a series' quotes, from index first to index last.
type anomaly struct {
	first, last int
	size        float64 // the largest of a kind are listed first
	text        string  // what follows the series' name
}

// A check finds one kind of anomaly. Absolute says that the series changes by differences.
type check struct {
	code    diag.Code
	title   string
	cure    diag.Text
	spacing bool // it is about the dates alone
	find    func(s *Series, absolute bool) []anomaly
}

var checks = []check{
	{diag.LikelyReturns, "these prices look like returns", "if they are, add {returns}, and {percent} for percentages", false, returnsAsPrices},
	{diag.LargeReturns, "these returns are very large", "add {percent} if they are percentages, or leave out {returns} if they are prices", false, largeReturns},
	{diag.NotDaily, "not daily data", "each return counts as one day's, which overstates risk; give a daily series as the {calendar}, with {gaps=fill}", true, sparse},
	{diag.MixedSteps, "mixed frequencies", "every return counts as one step, whatever it spans; keep the quotes of one frequency, or use a {window} within them", true, otherSpacings},
	{diag.LikelyUnitError, "likely unit slip", "the prices are used as they are, so correct them if they are wrong", false, unitErrors},
	{diag.LikelySplit, "likely split", "it counts as a real move, so give adjusted closes if it is not one", false, splits},
	{diag.LikelySplit, "possible 3-for-2 split", "it counts as a real move, as it may be; give adjusted closes if it is not one", false, threeForTwoSplits},
	{diag.StalePrices, "stale prices", "they count as days without a move, which understates risk; empty the cells if there was no quote", false, staleRuns},
	{diag.LongHole, "long hole", "the move across it counts as one day's, unless {gaps=skip} drops it", true, holes},
}

// mostListed is how many anomalies of one kind a warning spells out.
const mostListed = 5

// Warnings point out what looks wrong in the series within any of the periods, or anywhere
// if none is given. There is one warning for each kind of fault, and nothing is repaired.
func Warnings(series []*Series, absolute []string, periods ...Period) (warnings diag.Warnings) {
	for _, c := range checks {
		var found []anomaly
		affected := 0
		for _, s := range series {
			before := len(found)
			for _, a := range c.find(s, slices.Contains(absolute, s.Name)) {
				if len(periods) == 0 || slices.ContainsFunc(periods, func(p Period) bool { return (!p.Overall || !c.spacing) && p.touches(s, a) }) {
					a.text = s.Name + " " + a.text
					found = append(found, a)
				}
			}
			if len(found) > before {
				affected++
			}
		}
		if len(found) > 0 {
			warnings.Addf(c.code, "%s: %s; %s", c.title, listAnomalies(found, affected), c.cure)
		}
	}
	return warnings
}

// touches tells whether the period uses a move of the anomaly.
func (p Period) touches(s *Series, a anomaly) bool {
	last := countUpTo(s.Dates, cmp.Or(p.To, math.MaxInt32)) - 1
	first := 0
	if p.From != 0 {
		first = countUpTo(s.Dates, p.From) - 1 - p.Lead
	} else if p.Lead > 0 {
		first = last - p.Lead
	}
	return a.last > first && a.first < last
}

// listAnomalies spells out the largest anomalies, and counts the rest.
func listAnomalies(found []anomaly, series int) diag.Text {
	slices.SortStableFunc(found, func(a, b anomaly) int { return cmp.Compare(b.size, a.size) })
	var texts []string
	for _, a := range found[:min(len(found), mostListed)] {
		texts = append(texts, a.text)
	}
	if len(found) > mostListed {
		return diag.Textf("%s; and %d more, in %d series in all (coordinator describe {asset=NAME} shows one's own)", strings.Join(texts, "; "), len(found)-mostListed, series)
	}
	return diag.Textf("%s", strings.Join(texts, "; "))
}

// whole is an anomaly of the entire series.
func (s *Series) whole(format string, args ...any) []anomaly {
	return []anomaly{{last: len(s.Dates) - 1, text: fmt.Sprintf(format, args...) + fmt.Sprintf(" from %s to %s", s.Dates[0], s.Dates[len(s.Dates)-1])}}
}

func returnsAsPrices(s *Series, _ bool) []anomaly {
	if !s.looksLikeReturns() {
		return nil
	}
	return s.whole("keeps changing sign")
}

// looksLikeReturns tells whether the sign changes on over a quarter of the days. Returns change sign on
// half of them, and a yield or a spread seldom does.
func (s *Series) looksLikeReturns() bool {
	changes := 0
	for i := 1; i < len(s.Closes); i++ {
		if s.Closes[i]*s.Closes[i-1] < 0 {
			changes++
		}
	}
	return changes >= 3 && 4*changes > len(s.Closes)
}

func largeReturns(s *Series, _ bool) []anomaly {
	if !s.Origin.Returns || len(s.Closes) < 2 {
		return nil
	}
	mean := 0.0
	for i := 1; i < len(s.Closes); i++ {
		mean += math.Abs(s.Closes[i]/s.Closes[i-1]-1) / float64(len(s.Closes)-1)
	}
	if mean < 0.15 {
		return nil
	}
	return s.whole("moves by %.3g%% a day on average", 100*mean)
}

// usualStep is the median of the calendar days between dates, and 1 if they are too few to tell.
func usualStep(dates []civil.Date) civil.Date {
	if len(dates) < 4 {
		return 1
	}
	steps := make([]civil.Date, len(dates)-1)
	for i := range steps {
		steps[i] = dates[i+1] - dates[i]
	}
	slices.Sort(steps)
	return steps[len(steps)/2]
}

// holes finds gaps longer than any exchange's holidays, and than three usual steps.
func holes(s *Series, _ bool) (found []anomaly) {
	longest := max(longestHoliday, 3*usualStep(s.Dates))
	for i := 1; i < len(s.Dates); i++ {
		if days := s.Dates[i] - s.Dates[i-1]; days > longest {
			found = append(found, anomaly{i - 1, i, float64(days), fmt.Sprintf("has no quote in the %d days between %s and %s", days-1, s.Dates[i-1], s.Dates[i])})
		}
	}
	return found
}

const (
	longestHoliday = 14   // calendar days
	shortestStale  = 5    // repeats of a price
	staleOdds      = 1e-7 // the probability of a run by chance, below which it gets a warning
	staleContext   = 100  // days either side of a run
)

// staleRuns finds k repeats of a price where pᵏ is tiny, with p the share of the days around
// that repeat the day before. So a thin stock, or a yield in coarse steps, needs a longer run.
func staleRuns(s *Series, _ bool) (found []anomaly) {
	var last int
	for first := 0; first < len(s.Closes); first = last + 1 {
		for last = first; last+1 < len(s.Closes) && s.Closes[last+1] == s.Closes[first]; {
			last++
		}
		if last-first < shortestStale {
			continue
		}
		repeats, days := 0.5, 1.0
		for i := max(1, first-staleContext); i < min(len(s.Closes), last+staleContext); i++ {
			if i <= first || i > last {
				days++
				if s.Closes[i] == s.Closes[i-1] {
					repeats++
				}
			}
		}
		if k := float64(last - first); k*math.Log(repeats/days) < math.Log(staleOdds) || repeats < 1 {
			found = append(found, anomaly{first, last, k, fmt.Sprintf("stays at %.7g for %d quotes, from %s to %s", s.Closes[first], last-first+1, s.Dates[first], s.Dates[last])})
		}
	}
	return found
}
