package main

import (
	"github.com/montevar/montevar/internal/analysis"
	"github.com/montevar/montevar/internal/cli"
)

// The flags of every measure of risk.

type riskFlags struct {
	levelFlag
	Horizon cli.Count `default:"1" placeholder:"DAYS" help:"Trading days over which the loss is taken, or weeks or months if the prices are."`
}

type levelFlag struct {
	Level []cli.Level `default:"0.95,0.975,0.99" placeholder:"LEVEL" help:"Confidence levels; 0.99, 99% and 99 are the same."`
}

func (f levelFlag) levels() []float64 {
	levels := make([]float64, len(f.Level))
	for i, level := range f.Level {
		levels[i] = float64(level)
	}
	return levels
}

type limitFlags struct {
	Limits    string  `file:"" placeholder:"FILE" help:"CSV of limits (book,measure,limit,level). A breach exits with 3."`
	SpreadSDs float64 `name:"spread-sds" default:"3" placeholder:"K" help:"Standard deviations by which spreads widen in the liquidity cost."`

	Sensitivities bool `help:"Show each position's notional, delta, gamma, vega and DV01, and DV01 by tenor. With --csv they are the table."`
}

func (f limitFlags) controls() analysis.Controls {
	return analysis.Controls{Limits: f.Limits, SpreadSDs: f.SpreadSDs, Sensitivities: f.Sensitivities}
}
