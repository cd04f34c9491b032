// Package importance is importance sampling for far tails: it shifts the mean of the
// normal draws toward large losses, and weights each path by its likelihood ratio.
//
// The proposal is a defensive mixture (Hesterberg 1995, "Weighted average importance sampling
// and defensive mixture distributions", Technometrics 37). Each path is drawn from one component,
// which adds a mean shift μ to its normal draws x. Whichever that was, the path's weight is
//
//	1 / Σ share·exp(μ·x − |μ|²/2),
//
// summed over all components. One of them is plain, with μ = 0, so no weight is above 1/its share.
package importance

import (
	"errors"
	"math"

	"github.com/montevar/montevar/internal/engine/kernel"
	"github.com/montevar/montevar/internal/engine/paths"
	"github.com/montevar/montevar/internal/engine/tally"
)

// A Proposal is the mixture that paths are drawn from, as a plan stores it. Shares are in
// units of 1/1024, and what they leave is the plain component's. Call [Proposal.Prepare] before sampling.
type Proposal struct {
	Level float64 `json:"level"` // of the VaR that it serves
	Gain  float64 `json:"gain"`  // the variance reduction that the pilot run measured
	// Direction is the unit vector of one day's draws along which the portfolio loses most.
	Direction  []float32   `json:"Direction"`
	Components []Component `json:"Leans"`
	// JumpShare of the paths give one of Jumps the shift Jump, on any one day. On each later day
	// the same one has a chance of 1/horizon of the shift Aftershock, as the worst losses compound.
	JumpShare  int    `json:"JumpTickets"`
	Jumps      []Jump `json:"Jumps"`
	Jump       Shift  `json:"Jump"`
	Aftershock Shift  `json:"Aftershock"`

	mixture *mixture // laid out by Prepare
}

// A Shift is added to one day's draws: to the factors' along a unit vector, and to the copula's mixing draw.
type Shift struct {
	Along  float32 `json:"Along"`
	Mixing float32 `json:"Mixing"`
}

// A Component shifts along the proposal's Direction on every day: by Shifts[0] before Day, [1] on it, and [2] after it.
// Heavy tails lose on one bad day, and thin ones a little on each, which a Day of −1 stands for.
type Component struct {
	Share  int      `json:"Tickets"`
	Day    int      `json:"Day"`
	Shifts [3]Shift `json:"Pushes"`
}

// phase is the place in Shifts of a day's shift.
func (c *Component) phase(day int) int { return 1 + min(max(day-c.Day, -1), 1) }

// A Jump is a component in which one factor's score goes far up or down, and the others' as far as they are correlated with it.
type Jump struct {
	Row  int32 `json:"Row"`
	Down bool  `json:"Down,omitempty"`
	Odds int   `json:"Tickets"` // relative to the other jumps'
}

const (
	wholeShare    = 1 << 10
	plainShare    = wholeShare / tally.MaxWeight // at least
	maxOdds       = 64
	maxComponents = 32
	maxShift      = 16
	maxLevel      = 1 - 1e-8 // beyond it weights would be too coarse
)

// Prepare checks the proposal against the simulation, and puts it in the kernel's terms.
func (p *Proposal) Prepare(s paths.Simulation) error {
	n := s.Process.Drivers()
	if !s.Process.Shiftable() || len(p.Direction) != s.Process.Draws() || len(p.Components) > maxComponents || len(p.Jumps) > 2*n {
		return errors.New("importance sampling does not fit the copula or the factors")
	}
	if !p.inRange(n, s.Horizon) {
		return errors.New("a shift or a share of importance sampling is out of range")
	}
	p.mixture = newMixture(p, s.Horizon)
	return nil
}

func (p *Proposal) inRange(factors, horizon int) bool {
	validShare := func(share int) bool { return share >= 0 && share < wholeShare }
	ok := validShare(p.JumpShare) && (p.JumpShare == 0 || len(p.Jumps) > 0) && p.Jump.valid() && p.Aftershock.valid()
	ok = ok && p.Level > 0.5 && p.Level <= maxLevel
	for _, x := range p.Direction {
		ok = ok && math.Abs(float64(x)) <= 1
	}
	for _, j := range p.Jumps {
		ok = ok && kernel.HasRow(j.Row, factors) && j.Odds >= 1 && j.Odds <= maxOdds
	}
	shifted := p.JumpShare
	for _, c := range p.Components {
		ok = ok && validShare(c.Share) && c.Shifts[0].valid() && c.Shifts[1].valid() && c.Shifts[2].valid()
		ok = ok && c.Day >= -1 && c.Day < horizon
		shifted += c.Share
	}
	return ok && shifted <= wholeShare-plainShare
}

// PathTime is roughly how many nanoseconds the proposal adds to a path.
func (p *Proposal) PathTime(horizon, books int) float64 {
	const perDay, perFactor, perJump, perComponent, perBook = 4, 0.3, 0.7, 0.1, 8
	day := perDay + perFactor*float64(len(p.Direction)) + perJump*float64(len(p.Jumps)) + perComponent*float64(len(p.Components))
	return day*float64(horizon) + perBook*float64(books)
}

func (s Shift) times(x float32) Shift { return Shift{s.Along * x, s.Mixing * x} }

// toward is the shift on a jump's side.
func (s Shift) toward(j Jump) Shift {
	if j.Down {
		s.Along = -s.Along
	}
	return s
}

func (s Shift) valid() bool { return max(s.Along, -s.Along, s.Mixing, -s.Mixing) <= maxShift }

// halfSquare is |μ|²/2. Squares of float32s are exact in float64, so fusing cannot change it.
func (s Shift) halfSquare() float64 {
	return (float64(s.Along)*float64(s.Along) + float64(s.Mixing)*float64(s.Mixing)) / 2
}
