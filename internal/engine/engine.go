// Package engine holds what the parts of the simulation engine share: its version and its limits.
// Package sim wires the parts together.
//
//	paths         draws the factors' returns, a block of paths at a time
//	valuation     turns those returns into the books' losses
//	tally         counts losses, and estimates VaR and ES from the counts
//	horizon       values the portfolio and its books on the days before the horizon
//	importance    shifts the draws toward large losses, and weights the paths
//	contribution  shares ES out among the positions
//	codec         encodes plans and tallies
package engine

import "errors"

// Version changes whenever a plan could give other bits. It is sim.Engine.
const Version = "2"

// The limits of a simulation. Package sim publishes the first four.
const (
	MaxFactors  = 10_000
	MaxBooks    = 1_000
	MaxHorizon  = 2520 // days
	MaxPaths    = 10_000_000_000_000
	MaxHorizons = 256 // reported by one run
	// MaxBookHorizons bounds the books times the horizons. Each pair has a histogram, in memory and in every task's result.
	MaxBookHorizons = 3_000
)

// ErrOverflow says that a loss did not fit a float32.
var ErrOverflow = errors.New(`a loss overflowed; lower the factors' "max_move" or the horizon`)
