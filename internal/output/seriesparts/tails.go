package seriesparts

// The diagnostic plots of extreme value theory (EVT).

import (
	"fmt"
	"math"

	"github.com/montevar/montevar/internal/model/describe"
	"github.com/montevar/montevar/internal/model/dist"
	"github.com/montevar/montevar/internal/output/page"
)

// EachTail visits the Pareto tails that the series has.
func EachTail(s describe.Series, visit func(side string, t *describe.ParetoTail)) {
	if s.Losses != nil {
		visit("losses", s.Losses)
	}
	if s.Gains != nil {
		visit("gains", s.Gains)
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
			skews, kurtoses = append(skews, t.LSkewness), append(kurtoses, t.LKurtosis)
			low, high = min(low, t.LSkewness), max(high, t.LSkewness)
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

// paretoCharts are the log-log plot of the tails, and the return level plot.
func paretoCharts(s describe.Series) []page.Block {
	tail := page.Chart{Title: "The returns' tails on log scales", X: page.Axis{Label: "Size of a return, in standard deviations", Log: true},
		Y:       page.Axis{Label: "Share of that sign's days beyond", Unit: page.Percent, Log: true},
		Caption: "A power tail is straight, with the slope −α. Points below their line are lighter than that."}
	levels := page.Chart{Title: "Return levels", X: page.Axis{Label: "Years between such days", Log: true}, Y: MoveAxis(s, "One-day move"),
		Caption: "The move exceeded once in so many years: history as points, power tails as lines."}
	levels.Y.Log = true
	EachTail(s, func(side string, t *describe.ParetoTail) {
		colour, name := page.Blue, "Gains"
		if side == "losses" {
			colour, name = page.Red, "Losses"
		}
		var shares, years []float64
		for i := range t.Moves {
			shares, years = append(shares, float64(i+1)/float64(t.Count)), append(years, float64(s.Returns)/float64((i+1)*s.Calendar.StepsInYear()))
		}
		ends := []float64{shares[0], shares[len(shares)-1]}
		tail.Series = append(tail.Series,
			page.Series{Name: fmt.Sprintf("%s, α = %.2f", name, t.Alpha), Shape: page.Points, Colour: colour, X: t.Standardised, Y: shares},
			page.Series{Shape: page.Dashed, Colour: colour, X: mapped(ends, dist.Pareto{Alpha: t.Alpha, Theta: t.Theta}.Exceeded), Y: ends})
		levels.Series = append(levels.Series, page.Series{Name: name, Shape: page.Points, Colour: colour, X: years, Y: t.Moves},
			page.Series{Shape: page.Dashed, Colour: colour,
				X: mapped(t.ReturnLevels, func(l describe.ReturnLevel) float64 { return s.Calendar.Years(l.Days) }),
				Y: mapped(t.ReturnLevels, func(l describe.ReturnLevel) float64 { return l.Move })})
	})
	return []page.Block{tail, levels}
}
