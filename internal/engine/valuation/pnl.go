package valuation

import (
	"math"
	"slices"

	"github.com/montevar/montevar/internal/engine/kernel"
	"github.com/montevar/montevar/internal/engine/tabulate"
	"github.com/montevar/montevar/internal/instrument"
)

// profileAccuracy is a table's error, relative to its value plus the P&L of an ordinary move.
const profileAccuracy = 1e-5

// leastScale is the share of the notional that the P&L of an ordinary move counts for at least.
const leastScale = 1e-4

// A pnl is the P&L of a set of terms after some days, in their own currency and as a share of their
// notional. It is a function of one row of gains.
type pnl struct {
	profiles []instrument.Profile // of one unit of each term
	units    []float64
	absolute bool
	notional float64
	ordinary float64 // roughly one standard deviation of the factor's change
	farthest float64 // the largest change
}

func newPnL(set profileSet, days int) *pnl {
	factor := set[0].factor
	f := &pnl{absolute: set[0].absolute, ordinary: min(factor.Scale*math.Sqrt(float64(days)), 0.5), farthest: factor.farthest(days)}
	for _, t := range set {
		f.profiles = append(f.profiles, t.profile(t.priced.Age(t.calendar, days)))
		f.units = append(f.units, t.priced.Units)
		f.notional += math.Abs(t.notional)
	}
	return f
}

// change is the profiles' argument, at the value x of the table's row.
func (f *pnl) change(x float64) float64 {
	if f.absolute {
		return x
	}
	return max(math.Log1p(max(x, -1)), -kernel.MaxExponent)
}

// term is the P&L of one term, in money.
func (f *pnl) term(i int, change float64) float64 {
	return float64(f.units[i] * f.profiles[i].At(change))
}

func (f *pnl) at(x float64) float64 { return f.after(f.change(x)) }

// after is the P&L after a change of the factor.
func (f *pnl) after(change float64) (sum float64) {
	for i := range f.profiles {
		sum += f.term(i, change)
	}
	return sum / f.notional
}

// tabulated is what the table gives after a change. That of an absolute factor is flat beyond the farthest.
func (f *pnl) tabulated(change float64) float64 {
	if f.absolute {
		change = min(max(change, -f.farthest), f.farthest)
	}
	return f.after(change)
}

// probes are changes that show the shape of the P&L as far as paths go: a grid, and the sharp bends between its points.
func (f *pnl) probes() (changes []float64) {
	const reach, steps = 6, 8 // ordinary moves, and steps to there
	far := min(reach*f.ordinary, f.farthest)
	for i := -steps; i <= steps; i++ {
		changes = append(changes, far*float64(i)/steps)
	}
	for _, x := range f.priceKnots() {
		if change := math.Log1p(x); math.Abs(change) < far {
			changes = append(changes, change)
		}
	}
	return changes
}

// table covers every change up to the farthest, and gives its largest error in units of profileAccuracy.
func (f *pnl) table() (pieces []kernel.Piece, worst float64) {
	scale := max(min(math.Abs(f.at(-f.ordinary)), math.Abs(f.at(f.ordinary))), leastScale)
	function := tabulate.Function{At: f.at, Thrifty: true, Tolerance: func(x, y float64) float64 {
		// The tolerance widens ten deviations out, and for a bond worth many times its face value.
		far := min(math.Abs(x)/(10*f.ordinary+1e-9), 1)
		tolerance := profileAccuracy * (scale + math.Abs(y) + far*far*far*far/2)
		if f.absolute {
			tolerance *= max(1, min(math.Abs(y), 1000))
		}
		return tolerance
	}}
	if f.absolute {
		function.Knots = f.yieldKnots()
		return tabulate.Pieces(function)
	}
	function.Knots = f.priceKnots()
	function.Straight = !slices.ContainsFunc(f.profiles, func(p instrument.Profile) bool { return !p.Straight })
	end, slope := f.linearFrom(max(function.Knots[len(function.Knots)-1], 0))
	function.Knots = append(function.Knots, end)
	pieces, worst = tabulate.Pieces(function)
	pieces[len(pieces)-1].Coefficients[1] = float32(slope)
	return pieces, worst
}

// yieldKnots stop where yields lose their meaning, or prices would leave a float32.
func (f *pnl) yieldKnots() []float64 {
	low, high := -f.farthest, f.farthest
	for _, profile := range f.profiles {
		low, high = max(low, profile.Low), min(high, profile.High)
	}
	for math.Abs(f.at(low)) > 1e9 {
		low *= 0.9
	}
	return []float64{low, 0, high}
}

// priceKnots begin at a price of zero. Each kink is one, and so is each
// bend that might otherwise slip between the points that are checked.
func (f *pnl) priceKnots() []float64 {
	knots := []float64{-1}
	for _, profile := range f.profiles { // in order of strike
		for _, kink := range profile.Kinks {
			knots = append(knots, math.Expm1(kink))
		}
		for _, bend := range profile.Bends {
			if bend.Ratio-1 > knots[len(knots)-1]+2*min(bend.Width, 0.25)*bend.Ratio {
				knots = append(knots, bend.Ratio-1)
			}
		}
	}
	slices.Sort(knots)
	return slices.Compact(knots)
}

// linearFrom finds a growth above start from which the P&L is a straight line, and its slope.
// Far out each profile bends only one way, so one that follows its last chord for a while does so for good.
func (f *pnl) linearFrom(start float64) (x, slope float64) {
	last := math.Expm1(kernel.MaxExponent)
	for x = start + 0.25; ; x = 2*x + 0.5 {
		next, off := 4*x+3, 0.0
		slope = 0
		for i := range f.profiles {
			here := f.term(i, f.change(x))
			chord := (f.term(i, f.change(last)) - here) / (last - x)
			slope += chord / f.notional
			off += math.Abs(f.term(i, f.change(next))-here-chord*(next-x)) / f.notional
		}
		if !(off > profileAccuracy/100) || x > 1e6 {
			return x, slope
		}
	}
}
