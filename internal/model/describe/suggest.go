package describe

import (
	"fmt"
	"math"
	"slices"

	"github.com/montevar/montevar/internal/data/civil"
	"github.com/montevar/montevar/internal/diag"
	"github.com/montevar/montevar/internal/model/fit"
)

// The thresholds by which a model is chosen.
const (
	stillShare   = 0.2    // of trading days without a move
	frozenShare  = 2. / 3 // of quotes that repeat, above which no volatility model is fitted
	outlierShare = 0.2    // of the variance, from one day
	calmSD       = 0.008  // a daily standard deviation below that of stocks
)

// A Suggestion is a model to start with. Model is empty if none can be fitted, or none is needed.
type Suggestion struct {
	Model string `json:"model,omitempty"`
	// Flags go with --model.
	Flags  []string `json:"flags,omitempty"`
	Reason string   `json:"reason"`
	// Template is Reason without the series' own figures. It is empty if Reason has none.
	Template string `json:"-"`
}

// because gives the suggestion a reason with figures.
func (s Suggestion) because(format string, figures ...any) Suggestion {
	s.Reason, s.Template = fmt.Sprintf(format, figures...), format
	return s
}

func flag(option string) string { return diag.CommandLine(option, "") }

// suggestFor judges the returns that a fit would use: the last of the default window.
func suggestFor(s Series) Suggestion {
	if s.Returns < fit.MinReturns {
		return Suggestion{}.because("a fit needs %d returns, and it has %d", fit.MinReturns, s.Returns)
	}
	first := max(0, s.Returns-fit.DefaultWindow)
	z, _, sd := standardise(s.Moves.Values[first:])
	if z == nil {
		return Suggestion{Reason: "its recent returns are all equal, so every model finds it riskless"}
	}
	short := s.Returns < 2*civil.TradingDays
	idle, repeated := idleShares(s, first)
	largest := max(slices.Max(z), -slices.Min(z))
	outlier, leverage := largest*largest/float64(len(z)-1), hasLeverageEffect(z)
	var absolute []string
	if s.Absolute {
		absolute = []string{flag("absolute"), s.Name}
	}
	// Thin trading, a peg and rounding all leave days without a move, so the reason names no cause.
	const oftenStill = "%.0f%% of its recent trading days have no move, and this model does best in backtests of such series"
	switch {
	case repeated > frozenShare:
		return Suggestion{Model: "historical", Flags: absolute}.
			because("%.0f%% of its recent quotes repeat the one before, too many to fit a volatility model", 100*repeated)
	case s.Absolute && short:
		return Suggestion{Model: "ewma-t", Flags: absolute, Reason: "it moves by differences, and under two years of them support only one parameter"}
	case s.Absolute && idle > stillShare:
		return Suggestion{Model: "tsgarch-gpd", Flags: absolute}.because(oftenStill, 100*idle)
	case s.Absolute:
		return Suggestion{Model: "garch-t", Flags: absolute, Reason: "it moves by differences, not by ratios"}
	case idle > stillShare:
		return Suggestion{Model: "tsgarch-gpd", Flags: []string{flag("window"), "300"}}.because(oftenStill, 100*idle)
	case short:
		return Suggestion{Model: "ewma-t", Reason: "under two years of returns are too few for a fitted volatility model or tail"}
	case outlier > outlierShare:
		return Suggestion{Model: "tsgarch-stable"}.because("one day makes %.0f%% of its recent variance, which calls for power tails "+
			"and a volatility model that an outlier upsets less; check first that the day is no error", 100*outlier)
	case leverage:
		return Suggestion{Model: fit.DefaultModel, Reason: "its volatility rises most after falls, and there is history enough to fit each tail"}
	case sd < calmSD:
		return Suggestion{Model: "garch-t", Reason: "like a currency it is calm, and falls stir it no more than rises"}
	}
	return Suggestion{Model: fit.DefaultModel, Reason: "it trades most days, and there is history enough to fit a volatility model and each tail"}
}

// idleShares gives, since the first return given, the share of trading days without a quote or without a move, and the
// share of quotes without a move. A hole of over a month is a suspension or a fault of the file, and does not count.
func idleShares(s Series, first int) (idle, repeated float64) {
	const longestPause = 21
	p, pauses, repeats := s.Prices, 0, 0
	quote, _ := slices.BinarySearch(p.Dates, s.Moves.Dates[first])
	for i := quote; i < len(p.Dates); i++ {
		from, _ := slices.BinarySearch(p.Missing, p.Dates[i-1])
		to, _ := slices.BinarySearch(p.Missing, p.Dates[i])
		if missed := to - from; missed <= longestPause {
			pauses += missed
		}
		if p.Closes[i] == p.Closes[i-1] {
			repeats++
		}
	}
	quotes := max(len(p.Dates)-quote, 1)
	return float64(pauses+repeats) / float64(pauses+quotes), float64(repeats) / float64(quotes)
}

// hasLeverageEffect tests, one-sided at 2.5%, whether a return is negatively correlated with the size of
// the next five.
func hasLeverageEffect(z []float64) bool {
	const week = 5
	after := make([]float64, len(z)-week)
	for t := range after {
		for _, v := range z[t+1 : t+1+week] {
			after[t] += math.Abs(v)
		}
	}
	rho, _ := pearson(z[:len(after)], after)
	return rho < -z95/math.Sqrt(float64(len(after)))
}
