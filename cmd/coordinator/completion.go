package main

import (
	"github.com/montevar/montevar/internal/analysis"
	"github.com/montevar/montevar/internal/analysis/risk"
	"github.com/montevar/montevar/internal/analysis/scenario"
	"github.com/montevar/montevar/internal/cli"
	"github.com/montevar/montevar/internal/cli/completion"
	"github.com/montevar/montevar/internal/data/market"
	"github.com/montevar/montevar/internal/data/table/charset"
	"github.com/montevar/montevar/internal/model/copula"
	"github.com/montevar/montevar/internal/model/drift"
	"github.com/montevar/montevar/internal/model/fit"
)

type completionCommand struct {
	Shell string `arg:"" enum:"bash,zsh,fish" help:"bash, zsh or fish."`
}

func (*completionCommand) Help() string {
	return `The script serves the coordinator and the worker, and needs no renewal when they are updated.

Examples, for ~/.bashrc, ~/.zshrc (after compinit) and ~/.config/fish/config.fish:

	source <(coordinator completion bash)
	source <(coordinator completion zsh)
	coordinator completion fish | source`
}

func (c *completionCommand) Run(env *cli.Env) error {
	env.NoEffect("completion takes no settings", "config")
	script, err := completion.Script(c.Shell)
	if err != nil {
		return err
	}
	_, err = env.Stdout.Write(script)
	return err
}

// choices lists the values that the shell offers for a command's flag.
func choices(command, flag string) []string {
	switch flag {
	case "model":
		return fit.ModelNames()
	case "replay", "calibrate":
		var names []string
		for _, episode := range scenario.Episodes {
			names = append(names, episode.Name)
		}
		return names
	case "approach":
		if command == "var" {
			return []string{risk.SeriesApproach, risk.DeltaNormalApproach}
		}
		return analysis.Approaches
	case "copula":
		return copula.Kinds()
	case "correlation-matrix":
		return fit.Forms
	case "correlation":
		return fit.Correlations
	case "common-factors":
		return []string{"auto", "0"}
	case "drift":
		return []string{drift.FirstDay, drift.Fitted, drift.Zero}
	case "gaps":
		return []string{string(market.Span), string(market.Skip), string(market.Fill)}
	case "others":
		return []string{"follow", "still"}
	case "date-format":
		return []string{"dmy", "mdy", "ymd"}
	case "encoding":
		return append(charset.Names(), "utf-8")
	case "decimal":
		return []string{"point", "comma"}
	}
	return cli.WorkerChoices(command, flag)
}
