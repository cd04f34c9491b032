package main

// How a result leaves the program: on stdout, and in files.

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"

	"github.com/montevar/montevar/internal/analysis/backtest/forecastfile"
	"github.com/montevar/montevar/internal/cli"
	"github.com/montevar/montevar/internal/diag"
	"github.com/montevar/montevar/internal/format"
	"github.com/montevar/montevar/internal/output"
	"github.com/montevar/montevar/internal/output/disk"
	"github.com/montevar/montevar/internal/output/store"
	"github.com/montevar/montevar/internal/result"
)

type jsonFlag struct {
	JSON bool `input:"no" help:"Print JSON instead of the table."`
}

func (f jsonFlag) print(env *cli.Env, r result.Result) error {
	if f.JSON {
		return output.WriteJSON(env.Stdout, r)
	}
	return output.WriteText(env.Stdout, r)
}

// formatFlags choose what stdout takes.
type formatFlags struct {
	jsonFlag
	CSV bool `input:"no" help:"Print the main table as CSV, for a spreadsheet."`
}

// checkFormat lets the stronger of --json and --csv win, and refuses equals.
func (f *formatFlags) checkFormat(env *cli.Env) error {
	if f.JSON && f.CSV {
		f.JSON, f.CSV = env.Beats("json", "csv"), env.Beats("csv", "json")
		if !f.JSON && !f.CSV {
			return diag.BadInput(errors.New("--csv and --json both take stdout; leave out one of them"))
		}
	}
	return nil
}

func (f formatFlags) print(env *cli.Env, r result.Result) error {
	if !f.CSV {
		return f.jsonFlag.print(env, r)
	}
	for _, warning := range output.Warnings(r) { // for which a table has no place
		env.Log.Warn(format.Plain(warning.String()))
	}
	return output.WriteCSV(env.Stdout, r)
}

// outputFlags belong to every analysis.
type outputFlags struct {
	formatFlags
	Report string `input:"no" file:"output" placeholder:"FILE" help:"Also write a page with charts to this HTML file."`
}

// checkOutputs is called before any work.
func (f *outputFlags) checkOutputs(env *cli.Env, unused ...string) error {
	return cmp.Or(f.checkFormat(env), env.CheckOutputs(unused...))
}

// write prints the result even if its page cannot be written, and only then reports a breach, with exit code 3.
func (f outputFlags) write(env *cli.Env, r result.Result) error {
	warnOfUnusedFormat(env)
	err := cli.JoinFailures(f.writePage(env, r), f.print(env, r))
	if breaches := output.Breaches(r); err == nil && breaches != "" {
		return fmt.Errorf("%w: %s", cli.ErrBreach, breaches)
	}
	return err
}

func (f outputFlags) writePage(env *cli.Env, r result.Result) error {
	if f.Report == "" {
		return nil
	}
	file, err := output.Page(r, env.Origin)
	if err != nil {
		return err
	}
	return disk.WriteFile(f.Report, file)
}

// resultFlags say how a run's result is written, whether it is new or stored.
type resultFlags struct {
	outputFlags
	Result string `file:"output" placeholder:"FILE" help:"Also write the result to this file, as JSON."`
}

// deliver prints the result even if its file cannot be written.
func (f resultFlags) deliver(env *cli.Env, r result.Result) error {
	return cli.JoinFailures(writeJSON(f.Result, r), f.write(env, r))
}

// writeJSON does nothing without a path.
func writeJSON(path string, r result.Result) error {
	if path == "" {
		return nil
	}
	var file bytes.Buffer
	if err := output.WriteJSON(&file, r); err != nil {
		return err
	}
	return disk.WriteFile(path, file.Bytes())
}

type forecastsFlag struct {
	Forecasts string `file:"output" placeholder:"FILE" help:"Write every forecast of a backtest to this CSV file."`
}

func (f forecastsFlag) writeForecasts(env *cli.Env, r result.Result) error {
	b, ok := store.Original(r).(*result.Backtest)
	if !ok {
		env.WarnIfTyped(diag.Warnf(diag.NoEffect, "{forecasts} has no effect: the run is no backtest"))
	}
	if !ok || f.Forecasts == "" {
		return nil
	}
	return disk.WriteFile(f.Forecasts, forecastfile.Format(b.Forecasts))
}
