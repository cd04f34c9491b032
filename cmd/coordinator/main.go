// Coordinator measures the market risk of a portfolio. It reads the files, fits
// the model, hands the paths to workers over NATS, and reports the result.
package main

import "github.com/montevar/montevar/internal/cli"

const description = `Value at risk and expected shortfall of a portfolio, by Monte Carlo simulation.

Try it on the sample:

	coordinator init sample
	coordinator simulate --config sample/montevar.yaml`

type commands struct {
	Simulate simulateCommand `cmd:"" help:"Simulate a portfolio's losses, and report VaR and ES."`
	Fit      fitCommand      `cmd:"" help:"Fit a model to prices, judge it, and write the model file."`
	VaR      varCommand      `cmd:"" name:"var" help:"Report VaR and ES without simulation, for many series and models."`
	Backtest backtestCommand `cmd:"" help:"Test past forecasts against the losses that followed, and rank the models."`
	Stress   stressCommand   `cmd:"" help:"Revalue a portfolio under past crises, its worst stretches, or shocks of your own."`
	Describe describeCommand `cmd:"" help:"Show how prices were read, their statistics and tails, and a model to start with."`
	Runs     runsCommand     `cmd:"" help:"List, show, resume or cancel the runs on a broker or in a store."`
	Broker   brokerCommand   `cmd:"" help:"Run NATS JetStream for a small cluster."`
	Init     initCommand     `cmd:"" help:"Write sample prices, a portfolio and a config file."`

	Completion completionCommand `cmd:"" help:"Print the script that completes commands and flags in bash, zsh or fish."`
}

func main() {
	cli.Program{Name: "coordinator", Description: description, Grammar: &commands{}, Vars: fitDefaults, Choices: choices, LogLevel: "warn"}.Main()
}
