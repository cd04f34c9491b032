package describereport

// The tables that have a row for each series.

import (
	"fmt"
	"slices"

	"github.com/montevar/montevar/internal/format"
	"github.com/montevar/montevar/internal/model/describe"
	"github.com/montevar/montevar/internal/output/document"
	"github.com/montevar/montevar/internal/output/seriesparts"
	"github.com/montevar/montevar/internal/output/text"
)

const returnUnits = "Log returns are in percent, differences in their own unit."

func (d description) moments() document.Table {
	table := document.Table{
		Title: "Returns",
		Table: text.Table{Header: []string{"Series", "Mean", "SD", "95% interval of SD", "Worst", "On", "Best", "On"}, Labels: 1},
		Note:  returnUnits + " The interval assumes normal returns.",
	}
	for _, s := range d.Series {
		if m := s.Moments; m != nil {
			move := func(x float64) string { return seriesparts.Move(s, x) }
			table.Add(s.Name, move(m.Mean), move(m.SD), move(m.SDInterval[0])+" to "+move(m.SDInterval[1]),
				move(s.Worst.Return), s.Worst.Date.String(), move(s.Best.Return), s.Best.Date.String())
		}
	}
	return table
}

func (d description) normality() document.Table {
	table := document.Table{
		Title: "Against the normal distribution",
		Table: text.Table{Header: []string{"Series", "Skewness", "Excess kurtosis", "Jarque-Bera", "p", "QQ correlation"}, Labels: 1},
		Note:  "Normal returns have skewness 0, excess kurtosis 0 and a QQ correlation near 1.",
	}
	for _, s := range d.Series {
		if h := s.Shape; h != nil {
			table.Add(s.Name, format.Hundredths(h.Skewness), format.Hundredths(h.ExcessKurtosis), fmt.Sprintf("%.1f", h.JarqueBera.Statistic),
				seriesparts.PValue(h.JarqueBera), fmt.Sprintf("%.4f", h.QQCorrelation))
		}
	}
	return table
}

func (d description) autocorrelation() document.Table {
	table := document.Table{
		Title: "Autocorrelation",
		Table: text.Table{Header: []string{"Series", "Band", "Returns: lag 1", "Outside", "Ljung-Box p", "Squares: lag 1", "Outside", "Ljung-Box p"}, Labels: 1},
		Note:  "By chance one lag in twenty is outside the band. A small p for squares says volatility clusters.",
	}
	cells := func(a *describe.Autocorrelation) []string {
		if a == nil {
			return []string{"-", "-", "-"}
		}
		return []string{fmt.Sprintf("%.3f", a.Lags[0]), fmt.Sprintf("%d of %d", a.Outside, len(a.Lags)), seriesparts.PValue(a.LjungBox)}
	}
	for _, s := range d.Series {
		if a := s.Autocorrelation; a != nil {
			table.Add(slices.Concat([]string{s.Name, fmt.Sprintf("±%.3f", a.Band)}, cells(a), cells(s.Clustering))...)
		}
	}
	return table
}

func (d description) volatility() document.Table {
	table := document.Table{
		Title: fmt.Sprintf("EWMA volatility, against that realised in the next %d days", describe.RealisedDays),
		Table: text.Table{Header: []string{"Series", "Next day's sigma", "Correlation", "Realised / EWMA", "RMS error"}, Labels: 1},
	}
	for _, s := range d.Series {
		if s.EWMA == nil {
			continue
		}
		table.Note = fmt.Sprintf("With lambda %v, EWMA needs %s of history to reach 99%% of its weight.", s.EWMA.Lambda, format.Counted(s.EWMA.DaysNeeded, "day"))
		if r := s.EWMA.Realised; r != nil {
			table.Add(s.Name, seriesparts.Move(s, s.EWMA.Sigma), format.Hundredths(r.Correlation), format.Hundredths(r.Ratio), seriesparts.Move(s, r.RMSE))
		} else {
			table.Add(s.Name, seriesparts.Move(s, s.EWMA.Sigma), "-", "-", "-")
		}
	}
	return table
}

func (d description) paretoTails() document.Table {
	table := document.Table{
		Title: "Pareto tails of the standardised simple returns",
		Table: text.Table{Header: []string{"Series", "Tail", "Largest", "Of", "Alpha", "Std. error", "Theta", "A²", "p"}, Labels: 2},
		Note:  "A smaller alpha is a heavier tail. A small p rejects the power law.",
	}
	for _, s := range d.Series {
		seriesparts.EachTail(s, func(side string, t *describe.ParetoTail) {
			table.Add(s.Name, side, format.Count(t.Largest), format.Count(t.Count), fmt.Sprintf("%.3f", t.Alpha), fmt.Sprintf("%.3f", t.AlphaSE),
				fmt.Sprintf("%.3f", t.Theta), fmt.Sprintf("%.3f", t.AndersonDarling.Statistic), seriesparts.PValue(t.AndersonDarling))
		})
	}
	return table
}

func (d description) returnLevels() document.Table {
	months := []int{3, 12, 60, 120}
	table := document.Table{
		Title: "Return levels: the one-day move that those tails exceed once in",
		Table: text.Table{Header: []string{"Series", "Tail", "3 months", "1 year", "5 years", "10 years"}, Labels: 2},
	}
	for _, s := range d.Series {
		seriesparts.EachTail(s, func(side string, t *describe.ParetoTail) {
			row := []string{s.Name, side, "-", "-", "-", "-"}
			for _, level := range t.ReturnLevels {
				if i := slices.IndexFunc(months, func(m int) bool { return describe.StepsIn(m, s.Calendar) == level.Days }); i >= 0 {
					row[2+i] = seriesparts.Move(s, level.Move)
				}
			}
			table.Add(row...)
		})
	}
	return table
}

// thresholdTable gives the peaks-over-threshold fits at a few round shares of the days.
func thresholdTable(s describe.Series, side string, thresholds []describe.Threshold) document.Table {
	table := document.Table{
		Title: side + " of " + s.Name + " over thresholds",
		Only:  document.OnTerminal,
		Table: text.Table{Header: []string{"Share", "Threshold", "Excesses", "Mean excess", "Xi", "Std. error", "Modified scale", "L-skewness", "L-kurtosis"}},
	}
	for _, t := range thresholds {
		if !slices.Contains([]float64{0.2, 0.15, 0.1, 0.05, 0.02, 0.01}, t.Share) {
			continue
		}
		gpd := []string{"-", "-", "-"}
		if f := t.GPD; f != nil {
			gpd = []string{format.Hundredths(f.Xi), "-", seriesparts.Move(s, f.ModifiedScale)}
			if f.XiSE > 0 {
				gpd[1] = format.Hundredths(f.XiSE)
			}
		}
		table.Add(slices.Concat([]string{format.Level(t.Share), seriesparts.Move(s, t.Level), format.Count(t.Count), seriesparts.Move(s, t.MeanExcess)},
			gpd, []string{format.Hundredths(t.LSkewness), format.Hundredths(t.LKurtosis)})...)
	}
	return table
}
