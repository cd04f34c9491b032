package sim

import (
	"fmt"

	"github.com/montevar/montevar/internal/engine/horizon"
)

// Options say how much to simulate and what to keep. Paths and Horizon are required.
type Options struct {
	Paths   int64 // 1 to MaxPaths
	Horizon int   // the holding period in steps of the model's calendar, such as trading days, 1 to MaxHorizon
	Seed    uint64
	// Contributions is the level, such as 0.99, whose ES is shared out among the
	// positions, as their component ES. At 0 none is. It changes no other figure, nor the digest.
	Contributions float64 `json:",omitempty"`
	// Shock is the first day's move of the named factors, on every path: a log
	// return, or a difference if the factor is absolute. It is never clipped, and
	// feeds the factor's volatility model. The other factors draw their first day as usual, but for the common factors that they share with those.
	Shock map[string]float64 `json:",omitempty"`

	// Horizons are days, none after Horizon, at which the portfolio and its books are valued too. Each one's figures
	// are those of a run with that horizon alone. Past 3,000 books times horizons, the later days have no books, with a warning.
	Horizons []int `json:",omitempty"`
	// Drawdown also tallies each path's largest loss from today's value on any day up to Horizon.
	Drawdown bool `json:",omitempty"`
	// Paired keeps what [Compare] needs. Like Horizons and Drawdown, it changes no other figure, nor the digest.
	Paired bool `json:",omitempty"`
	// Importance is the level, such as 0.9999, at which importance sampling aims. At 0 sampling is plain.
	// Most paths are then drawn toward large losses, and each has a weight. Where that would
	// gain little, or cannot go with the copula or another option, the result warns and is plain.
	Importance float64 `json:",omitempty"`
}

func (o Options) check() error {
	if o.Paths < 1 || o.Paths > MaxPaths {
		return fmt.Errorf("%d paths are out of range; use 1 to %.0e", o.Paths, float64(MaxPaths))
	}
	if o.Horizon < 1 || o.Horizon > MaxHorizon {
		return fmt.Errorf("a horizon of %d days is out of range; use 1 to %d", o.Horizon, MaxHorizon)
	}
	if !(o.Importance >= 0 && o.Importance < 1) {
		return fmt.Errorf("the level %g for importance sampling is not between 0 and 1", o.Importance)
	}
	if !(o.Contributions >= 0 && o.Contributions < 1) {
		return fmt.Errorf("the level %g for contributions is not between 0 and 1", o.Contributions)
	}
	return o.scheduleFor(0).Check()
}

func (o Options) scheduleFor(books int) horizon.Schedule {
	return horizon.Schedule{Last: o.Horizon, Days: o.Horizons, Drawdown: o.Drawdown, Books: books}
}
