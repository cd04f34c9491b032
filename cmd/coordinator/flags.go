package main

// The flags of every measure of risk, and the word on a flag that has no effect.

import (
	"cmp"
	"errors"
	"fmt"

	"github.com/montevar/montevar/internal/cli"
	"github.com/montevar/montevar/sim"
)

func warnIfTyped(env *cli.Env, flag, reason string) {
	if env.Source(flag) == cli.Typed {
		env.Log.Warn(fmt.Sprintf("--%s has no effect: %s", flag, reason))
	}
}

type riskFlags struct {
	levelFlag
	Horizon cli.Count `default:"1" placeholder:"DAYS" help:"Trading days over which the loss is taken."`
}

func (f riskFlags) checkRisk() error {
	return cmp.Or(f.checkLevels(), cli.AtMost("horizon", f.Horizon, sim.MaxHorizon))
}

type levelFlag struct {
	Level []cli.Level `default:"0.95,0.975,0.99" placeholder:"LEVEL" help:"Confidence levels; 0.99, 99% and 99 are the same."`
}

func (f levelFlag) checkLevels() error {
	if len(f.Level) == 0 {
		return errors.New("--level: give at least one level, such as 0.99")
	}
	return nil
}

func (f levelFlag) levels() []float64 {
	levels := make([]float64, len(f.Level))
	for i, level := range f.Level {
		levels[i] = float64(level)
	}
	return levels
}
