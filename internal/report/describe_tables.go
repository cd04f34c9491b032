package report

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/montevar/montevar/internal/describe"
	"github.com/montevar/montevar/internal/report/text"
)

const returnUnits = "Log returns are in percent, differences in their own unit."

func pValue(t describe.Test) string {
	if t.P < 0.001 {
		return "<.001"
	}
	return fmt.Sprintf("%.3f", t.P)
}

// moveOf writes a return of s in percent, and a difference as it is.
func moveOf(s describe.Series, x float64) string {
	if s.Absolute {
		return significant(x, 4)
	}
	return text.Percent(x)
}

// quotes lists all of a few series, and the shortest of many.
func (d description) quotes() grid {
	if len(d.Series) <= mostFactors {
		return quoteGrid("Quotes", d.Series)
	}
	byLength := slices.SortedStableFunc(slices.Values(d.Series), func(a, b describe.Series) int { return a.Quotes - b.Quotes })
	return quoteGrid(fmt.Sprintf("The %d series with the fewest quotes; the longest has %s", worstShown, text.Count(byLength[len(byLength)-1].Quotes)),
		byLength[:worstShown])
}

func quoteGrid(title string, series []describe.Series) grid {
	g := grid{title: title, labels: 2, header: []string{"Series", "Column", "Quotes", "From", "First", "To", "Last", "Missing", "Repeated"}}
	for _, s := range series {
		g.add(s.Name, s.Read.Column, text.Count(s.Quotes), s.FirstDate.String(), text.Number(s.FirstClose),
			s.LastDate.String(), text.Number(s.LastClose), text.Count(s.Missing), text.Count(s.Repeated))
	}
	return g
}

// diagnostics have a row for each series, or for each figure if the series are many.
func (d description) diagnostics() []grid {
	if len(d.Series) > mostFactors {
		return []grid{d.ranges(), d.rejections()}
	}
	return []grid{d.moments(), d.normality(), d.memory(), d.volatility(), d.paretoTails(), d.returnLevels()}
}

func (d description) moments() grid {
	g := grid{title: "Returns", labels: 1, header: []string{"Series", "Mean", "SD", "95% interval of SD", "Worst", "On", "Best", "On"},
		note: returnUnits + " The interval assumes normal returns."}
	for _, s := range d.Series {
		if m := s.Moments; m != nil {
			g.add(s.Name, moveOf(s, m.Mean), moveOf(s, m.SD), moveOf(s, m.SDInterval[0])+" to "+moveOf(s, m.SDInterval[1]),
				moveOf(s, s.Worst.Return), s.Worst.Date.String(), moveOf(s, s.Best.Return), s.Best.Date.String())
		}
	}
	return g
}

func (d description) normality() grid {
	g := grid{title: "Against the normal law", labels: 1, header: []string{"Series", "Skewness", "Excess kurtosis", "Jarque-Bera", "p", "QQ correlation"},
		note: "Normal returns have skewness 0, excess kurtosis 0 and a QQ correlation near 1."}
	for _, s := range d.Series {
		if h := s.Shape; h != nil {
			g.add(s.Name, hundredths(h.Skewness), hundredths(h.ExcessKurtosis), fmt.Sprintf("%.1f", h.JarqueBera.Statistic),
				pValue(h.JarqueBera), fmt.Sprintf("%.4f", h.QQCorrelation))
		}
	}
	return g
}

func (d description) memory() grid {
	g := grid{title: "Autocorrelation", labels: 1,
		header: []string{"Series", "Band", "Returns: lag 1", "Outside", "Ljung-Box p", "Squares: lag 1", "Outside", "Ljung-Box p"},
		note:   "By chance one lag in twenty is outside the band. A small p for squares says volatility clusters."}
	cells := func(a *describe.Autocorrelation) []string {
		if a == nil {
			return []string{"-", "-", "-"}
		}
		return []string{fmt.Sprintf("%.3f", a.Lags[0]), fmt.Sprintf("%d of %d", a.Outside, len(a.Lags)), pValue(a.LjungBox)}
	}
	for _, s := range d.Series {
		if a := s.Autocorrelation; a != nil {
			g.add(slices.Concat([]string{s.Name, fmt.Sprintf("±%.3f", a.Band)}, cells(a), cells(s.Clustering))...)
		}
	}
	return g
}

func (d description) volatility() grid {
	g := grid{title: fmt.Sprintf("EWMA volatility, against that realised in the next %d days", describe.RealisedDays), labels: 1,
		header: []string{"Series", "Next day's sigma", "Correlation", "Realised / EWMA", "RMS error"}}
	for _, s := range d.Series {
		if s.EWMA == nil {
			continue
		}
		g.note = fmt.Sprintf("With lambda %v, EWMA needs %s of history to reach 99%% of its weight.", s.EWMA.Lambda, text.Counted(s.EWMA.DaysNeeded, "day"))
		if r := s.EWMA.Realised; r != nil {
			g.add(s.Name, moveOf(s, s.EWMA.Sigma), hundredths(r.Correlation), hundredths(r.Ratio), moveOf(s, r.RMSE))
		} else {
			g.add(s.Name, moveOf(s, s.EWMA.Sigma), "-", "-", "-")
		}
	}
	return g
}

// eachTail visits the Pareto tails that the series has.
func eachTail(s describe.Series, visit func(side string, t *describe.ParetoTail)) {
	if s.Losses != nil {
		visit("losses", s.Losses)
	}
	if s.Gains != nil {
		visit("gains", s.Gains)
	}
}

func (d description) paretoTails() grid {
	g := grid{title: "Pareto tails of the standardised simple returns", labels: 2,
		header: []string{"Series", "Tail", "Largest", "Of", "Alpha", "Std. error", "Theta", "A²", "p"},
		note:   "A smaller alpha is a heavier tail. A small p rejects the power law."}
	for _, s := range d.Series {
		eachTail(s, func(side string, t *describe.ParetoTail) {
			g.add(s.Name, side, text.Count(t.Largest), text.Count(t.Count), fmt.Sprintf("%.3f", t.Alpha), fmt.Sprintf("%.3f", t.AlphaSE),
				fmt.Sprintf("%.3f", t.Theta), fmt.Sprintf("%.3f", t.AndersonDarling.Statistic), pValue(t.AndersonDarling))
		})
	}
	return g
}

func (d description) returnLevels() grid {
	periods := []int{63, describe.YearDays, 5 * describe.YearDays, 10 * describe.YearDays}
	g := grid{title: "Return levels: the one-day move that those tails exceed once in", labels: 2,
		header: []string{"Series", "Tail", "3 months", "1 year", "5 years", "10 years"}}
	for _, s := range d.Series {
		eachTail(s, func(side string, t *describe.ParetoTail) {
			row := []string{s.Name, side, "-", "-", "-", "-"}
			for _, level := range t.ReturnLevels {
				if i := slices.Index(periods, level.Days); i >= 0 {
					row[2+i] = moveOf(s, level.Move)
				}
			}
			g.add(row...)
		})
	}
	return g
}

func thresholdGrid(s describe.Series, side string, thresholds []describe.Threshold) grid {
	g := grid{title: side + " of " + text.Plain(s.Name) + " over thresholds",
		header: []string{"Share", "Threshold", "Excesses", "Mean excess", "Xi", "Std. error", "Modified scale", "L-skewness", "L-kurtosis"}}
	for _, t := range thresholds {
		if !slices.Contains([]float64{0.2, 0.15, 0.1, 0.05, 0.02, 0.01}, t.Share) {
			continue
		}
		gpd := []string{"-", "-", "-"}
		if f := t.GPD; f != nil {
			gpd = []string{hundredths(f.Xi), "-", moveOf(s, f.ModifiedScale)}
			if f.XiSE > 0 {
				gpd[1] = hundredths(f.XiSE)
			}
		}
		g.add(slices.Concat([]string{text.Level(t.Share), moveOf(s, t.Level), text.Count(t.Count), moveOf(s, t.MeanExcess)},
			gpd, []string{hundredths(t.LSkewness), hundredths(t.LKurtosis)})...)
	}
	return g
}

func (d description) pairs() grid {
	g := grid{title: "Pairs", labels: 2, header: []string{"Series", "With", "Days", "Correlation", "Radius p", "Angle p"},
		note: "A small p rejects joint normality: that of the radius by the size of joint moves, that of the angle by their direction."}
	shown := d.Pairs
	if n := len(shown); n > mostPairsShown {
		shown = slices.Concat(shown[:mostPairsShown/2], shown[n-mostPairsShown/2:])
		g.title = fmt.Sprintf("The most and the least correlated of %s pairs, whose mean is %s", text.Count(d.Measured), hundredths(*d.MeanCorrelation))
	}
	for _, p := range shown {
		radius, angle := "-", "-"
		if p.Radius != nil {
			radius, angle = pValue(*p.Radius), pValue(*p.Angle)
		}
		g.add(p.Names[0], p.Names[1], text.Count(p.Days), hundredths(p.Correlation), radius, angle)
	}
	return g
}

// ranges give each figure's lowest, median and highest value among the series.
func (d description) ranges() grid {
	g := grid{title: "Across the series", labels: 3, header: []string{"Figure", "Lowest in", "Highest in", "Lowest", "Median", "Highest"},
		note: returnUnits + fmt.Sprintf(" For each series' own figures, name up to %d with --asset, or use --csv, --json or --report.", mostFactors)}
	for _, m := range seriesMeasures {
		series := slices.DeleteFunc(slices.Clone(d.Series), func(s describe.Series) bool { return m.of(s) == nil || m.move && s.Absolute })
		if m.heading == "" || len(series) == 0 {
			continue
		}
		slices.SortStableFunc(series, func(a, b describe.Series) int { return cmp.Compare(*m.of(a), *m.of(b)) })
		low, high := series[0], series[len(series)-1]
		g.add(m.heading, low.Name, high.Name, m.shown(low), m.shown(series[len(series)/2]), m.shown(high))
	}
	return g
}

func (d description) rejections() grid {
	g := grid{title: "Tests", labels: 1, header: []string{"Hypothesis", "Tested", "Rejected at 5%"}}
	add := func(hypothesis string, tests []*float64) {
		tests = slices.DeleteFunc(tests, func(p *float64) bool { return p == nil })
		if tested := len(tests); tested > 0 {
			g.add(hypothesis, text.Count(tested), text.Count(len(slices.DeleteFunc(tests, func(p *float64) bool { return *p >= 0.05 }))))
		}
	}
	for _, m := range seriesMeasures {
		if m.hypothesis != "" {
			var tests []*float64
			for _, s := range d.Series {
				tests = append(tests, m.of(s))
			}
			add(m.hypothesis, tests)
		}
	}
	var radii []*float64
	for _, p := range d.Pairs {
		if p.Radius != nil {
			radii = append(radii, &p.Radius.P)
		}
	}
	add("A pair is jointly normal (radius)", radii)
	return g
}
