package report

// The charts of one series, which describe and fit share.

import (
	"fmt"
	"math"
	"slices"

	"github.com/montevar/montevar/internal/describe"
	"github.com/montevar/montevar/internal/dist"
	"github.com/montevar/montevar/internal/market"
	"github.com/montevar/montevar/internal/report/page"
)

// mapped applies f to each item.
func mapped[T, U any](items []T, f func(T) U) []U {
	out := make([]U, len(items))
	for i, item := range items {
		out[i] = f(item)
	}
	return out
}

func onDateAxis(dates []market.Date) []float64 {
	return mapped(dates, func(d market.Date) float64 { return float64(d) })
}

// moveAxis is in percent, or in the unit of an absolute series.
func moveAxis(s describe.Series, label string) page.Axis {
	if s.Absolute {
		return page.Axis{Label: label + ", in its own unit"}
	}
	return page.Axis{Label: label, Unit: page.Percent}
}

func returnName(s describe.Series) string {
	if s.Absolute {
		return "Difference"
	}
	return "Log return"
}

func relabelled(a page.Axis, label string) page.Axis {
	a.Label = label
	return a
}

func logarithmic(a page.Axis) page.Axis {
	a.Log = true
	return a
}

func priceChart(s describe.Series) page.Chart {
	closes := s.Prices.Closes
	c := page.Chart{
		Title: "Prices", Caption: "A sudden step or a flat stretch may be a fault in the data.",
		X: page.Axis{Unit: page.Date}, Y: page.Axis{Label: "Close"},
		Series: []page.Series{{X: onDateAxis(s.Prices.Dates), Y: closes}},
	}
	if len(closes) == 1 {
		c.Series[0].Shape = page.Points
	}
	if !s.Absolute && slices.Max(closes) > 10*slices.Min(closes) {
		c.Y = page.Axis{Label: "Close, on a log scale", Log: true}
	}
	return c
}

// returnsChart draws the returns between two bounds, if there are any.
func returnsChart(s describe.Series, name string, low, high []float64, caption string) page.Chart {
	days := onDateAxis(s.Moves.Dates)
	c := page.Chart{
		Title: "Returns", Caption: caption, X: page.Axis{Unit: page.Date}, Y: moveAxis(s, returnName(s)),
		Series: []page.Series{{Shape: page.Stems, Colour: page.Blue, X: days, Y: s.Moves.Values}},
	}
	if low != nil {
		c.Series[0].Colour = page.Grey
		var x, y []float64
		for t, r := range s.Moves.Values {
			if r < low[t] || r > high[t] {
				x, y = append(x, days[t]), append(y, r)
			}
		}
		c.Series = append(c.Series, page.Series{Name: name, Colour: page.Blue, X: days, Y: low}, page.Series{Colour: page.Blue, X: days, Y: high},
			page.Series{Name: "Beyond", Shape: page.Points, Colour: page.Red, X: x, Y: y})
	}
	return c
}

func volatilityChart(s describe.Series, name string, sigmas []float64) page.Block {
	if sigmas == nil {
		return nil
	}
	days := onDateAxis(s.Moves.Dates)
	return page.Chart{
		Title: "Volatility", Caption: "Each day's σ, as forecast the day before. Above the dashed line, risk is higher than usual.",
		X: page.Axis{Unit: page.Date}, Y: moveAxis(s, "Daily σ"),
		Series: []page.Series{
			{Name: name, Colour: page.Blue, X: days, Y: sigmas},
			{Name: "All days", Shape: page.Dashed, Colour: page.Orange, X: []float64{days[0], days[len(days)-1]}, Y: []float64{s.Moments.SD, s.Moments.SD}},
		},
	}
}

// A rival is a law to set against a sample.
type rival struct {
	name   string
	colour page.Colour
	describe.Candidate
}

func densityChart(values []float64, axis page.Axis, rivals []rival) page.Chart {
	edges, density := describe.Histogram(values)
	width := edges[1] - edges[0]
	shares := func(density []float64) []float64 {
		return mapped(density, func(f float64) float64 { return f * width })
	}
	c := page.Chart{
		Title: "Distribution", Caption: "A law that fits follows the tops of the bars. The farthest days are left to the QQ plot.",
		X: axis, Y: page.Axis{Label: "Share of days", Unit: page.Percent},
		Series: []page.Series{{Shape: page.Histogram, Colour: page.Grey, X: edges, Y: shares(density)}},
	}
	for _, r := range rivals {
		x, y := r.Density(edges)
		c.Series = append(c.Series, page.Series{Name: r.name, Colour: r.colour, X: x, Y: shares(y)})
	}
	return c
}

func qqChart(values []float64, axis page.Axis, rivals []rival) page.Chart {
	ends := []float64{slices.Min(values), slices.Max(values)}
	c := page.Chart{
		Title: "QQ plot", Caption: "Points on the dashed line fit. Steeper ends are tails heavier than the law's.",
		X: relabelled(axis, "Expected under the law"), Y: relabelled(axis, "Observed"),
		Series: []page.Series{{Shape: page.Dashed, Colour: page.Grey, X: ends, Y: ends}},
	}
	for _, r := range rivals {
		x, y := r.QQ(values)
		c.Series = append(c.Series, page.Series{Name: r.name, Shape: page.Points, Colour: r.colour, X: x, Y: y})
	}
	return c
}

func autocorrelationChart(a *describe.Autocorrelation, of, caption string) page.Block {
	if a == nil {
		return nil
	}
	lags := make([]float64, len(a.Lags))
	for i := range lags {
		lags[i] = float64(i + 1)
	}
	return page.Chart{
		Title: "Autocorrelation of " + of, Caption: fmt.Sprintf("%s Ljung-Box p: %s.", caption, pValue(a.LjungBox)),
		X: page.Axis{Label: "Lag, in days"}, Y: page.Axis{Label: "Correlation"},
		Series: []page.Series{
			{Name: "95% band of chance", Shape: page.Band, Colour: page.Grey, X: []float64{0, float64(len(lags) + 1)},
				Y: []float64{a.Band, a.Band}, Low: []float64{-a.Band, -a.Band}},
			{Shape: page.Stems, Colour: page.Blue, X: lags, Y: a.Lags},
		},
	}
}

// thresholdCharts are the mean excess, parameter stability and L-moment plots.
func thresholdCharts(s describe.Sample, of string, axis page.Axis) []page.Block {
	if len(s.LossThresholds) < 2 && len(s.GainThresholds) < 2 {
		return nil
	}
	threshold := relabelled(axis, "Threshold on the size of "+of)
	excess := page.Chart{Title: "Mean excess", X: threshold, Y: relabelled(axis, "Mean excess, with its 95% band"),
		Caption: "How far moves go past a threshold. A straight rise marks a heavy tail."}
	shape := page.Chart{Title: "Parameter stability: shape", X: threshold, Y: page.Axis{Label: "ξ, with its 95% band"},
		Caption: "The tail begins where the generalised Pareto ξ levels off. Above 0 it is heavy."}
	scale := page.Chart{Title: "Parameter stability: scale", X: threshold, Y: relabelled(axis, "Scale − ξ·threshold"),
		Caption: "The same fits' modified scale, which should level off at the same threshold."}
	ratios := page.Chart{Title: "L-moment ratios", X: page.Axis{Label: "L-skewness"}, Y: page.Axis{Label: "L-kurtosis"},
		Caption: "A point for each threshold. Near the curve its excesses look generalised Pareto."}
	curve := page.Series{Name: "Generalised Pareto", Shape: page.Dashed, Colour: page.Grey}
	low, high := 0.25, 0.5
	for _, side := range []struct {
		name       string
		colour     page.Colour
		thresholds []describe.Threshold
	}{{"Gains", page.Blue, s.GainThresholds}, {"Losses", page.Red, s.LossThresholds}} {
		var levels, means, meanSEs, xis, xiSEs, scales, skews, kurtoses []float64
		for _, t := range side.thresholds {
			g := describe.GPD{Xi: math.NaN(), ModifiedScale: math.NaN()}
			if t.GPD != nil {
				g = *t.GPD
			}
			levels, means, meanSEs = append(levels, t.Level), append(means, t.MeanExcess), append(meanSEs, t.MeanExcessSE)
			xis, xiSEs, scales = append(xis, g.Xi), append(xiSEs, g.XiSE), append(scales, g.ModifiedScale)
			skews, kurtoses, low, high = append(skews, t.LSkewness), append(kurtoses, t.LKurtosis), min(low, t.LSkewness), max(high, t.LSkewness)
		}
		line := func(y []float64) page.Series {
			return page.Series{Name: side.name, Colour: side.colour, X: levels, Y: y}
		}
		excess.Series = append(excess.Series, confidenceBand(line(means), meanSEs), line(means))
		shape.Series = append(shape.Series, confidenceBand(line(xis), xiSEs), line(xis))
		scale.Series = append(scale.Series, line(scales))
		ratios.Series = append(ratios.Series, page.Series{Name: side.name, Shape: page.Points, Colour: side.colour, X: skews, Y: kurtoses})
	}
	for i := range 21 {
		x := low + (high-low)*float64(i)/20
		curve.X, curve.Y = append(curve.X, x), append(curve.Y, describe.GPDLKurtosis(x))
	}
	ratios.Series = append(ratios.Series, curve)
	return []page.Block{excess, ratios, shape, scale}
}

// confidenceBand spans 1.96 standard errors to either side of a line, where it has one.
func confidenceBand(line page.Series, stdErrors []float64) page.Series {
	band := page.Series{Shape: page.Band, Colour: line.Colour}
	for i, se := range stdErrors {
		if se > 0 {
			band.X, band.Y, band.Low = append(band.X, line.X[i]), append(band.Y, line.Y[i]+1.96*se), append(band.Low, line.Y[i]-1.96*se)
		}
	}
	return band
}

// paretoCharts are the log-log tail and the return levels.
func paretoCharts(s describe.Series) []page.Block {
	tail := page.Chart{Title: "The returns' tails on log scales", X: page.Axis{Label: "Size of a return, in standard deviations", Log: true},
		Y:       page.Axis{Label: "Share of that sign's days beyond", Unit: page.Percent, Log: true},
		Caption: "A power tail is straight, with the slope −α. Points below their line are lighter than that."}
	levels := page.Chart{Title: "Return levels", X: page.Axis{Label: "Years between such days", Log: true}, Y: logarithmic(moveAxis(s, "One-day move")),
		Caption: "The move exceeded once in so many years: history as points, power tails as lines."}
	eachTail(s, func(side string, t *describe.ParetoTail) {
		colour, name := page.Blue, "Gains"
		if side == "losses" {
			colour, name = page.Red, "Losses"
		}
		var shares, years []float64
		for i := range t.Moves {
			shares, years = append(shares, float64(i+1)/float64(t.Count)), append(years, float64(s.Returns)/float64((i+1)*describe.YearDays))
		}
		ends := []float64{shares[0], shares[len(shares)-1]}
		tail.Series = append(tail.Series,
			page.Series{Name: fmt.Sprintf("%s, α = %.2f", name, t.Alpha), Shape: page.Points, Colour: colour, X: t.Standardised, Y: shares},
			page.Series{Shape: page.Dashed, Colour: colour, X: mapped(ends, dist.Pareto{Alpha: t.Alpha, Theta: t.Theta}.Exceeded), Y: ends})
		levels.Series = append(levels.Series, page.Series{Name: name, Shape: page.Points, Colour: colour, X: years, Y: t.Moves},
			page.Series{Shape: page.Dashed, Colour: colour,
				X: mapped(t.ReturnLevels, func(l describe.ReturnLevel) float64 { return float64(l.Days) / describe.YearDays }),
				Y: mapped(t.ReturnLevels, func(l describe.ReturnLevel) float64 { return l.Move })})
	})
	return []page.Block{tail, levels}
}

// correlationMap reorders a matrix that is too large to be read by its names.
func correlationMap(names []string, matrix [][]float64, caption string) page.Block {
	if len(names) < 2 {
		return nil
	}
	if len(names) > largestMatrix {
		order := describe.Neighbours(matrix)
		names = mapped(order, func(i int) string { return names[i] })
		matrix = mapped(order, func(i int) []float64 { return mapped(order, func(j int) float64 { return matrix[i][j] }) })
		caption += " Related series are set side by side, so a red block is a group that moves together."
	}
	return page.HeatMap{Title: "Correlation map", Caption: caption, Rows: names, Columns: names, Values: matrix, Limit: 1}
}
