package main

import (
	"cmp"
	"context"
	"fmt"

	"github.com/montevar/montevar/internal/cli"
	"github.com/montevar/montevar/internal/result"
)

type runsCommand struct {
	List   listCommand   `cmd:"" help:"List the runs on a broker or in a store."`
	Show   showCommand   `cmd:"" help:"Give a finished run's result again, or an unfinished one's progress."`
	Resume resumeCommand `cmd:"" help:"Finish a run from its stored plan, without its files."`
	Cancel cancelCommand `cmd:"" help:"Stop a run. It can still be resumed."`
}

type listCommand struct {
	formatFlags `group:"Result:"`
	placeFlags  `group:"Where the runs are:"`
}

func (c *listCommand) Run(ctx context.Context, env *cli.Env) error {
	s, err := c.session(env, "")
	if err = cmp.Or(c.checkFormat(env), err); err != nil {
		return err
	}
	r, err := s.List(ctx)
	if err != nil {
		return err
	}
	return c.print(env, r)
}

type idArgument struct {
	ID string `arg:"" help:"The run's ID."`
}

// recallFlags ask for any output of a run of any kind.
type recallFlags struct {
	resultFlags
	forecastsFlag
}

func (f recallFlags) give(env *cli.Env, r result.Result) error {
	return cli.JoinFailures(f.writeForecasts(env, r), f.deliver(env, r))
}

type showCommand struct {
	idArgument
	recallFlags `group:"Result:"`
	placeFlags  `group:"Where the runs are:"`
}

func (c *showCommand) Run(ctx context.Context, env *cli.Env) error {
	s, err := c.session(env, c.ID)
	if err = cmp.Or(c.checkOutputs(env), err); err != nil {
		return err
	}
	r, err := s.Show(ctx)
	if err != nil {
		return err
	}
	status, unfinished := r.(*result.RunStatus)
	switch {
	case !unfinished:
		return c.give(env, r)
	case c.Result == "" && c.Forecasts == "" && c.Report == "" && !c.CSV:
		return c.print(env, status)
	case len(status.Warnings) > 0: // which says why runs resume would fail
		return fmt.Errorf("there is no result to write yet: %s", status.Warnings[0])
	}
	return fmt.Errorf("run %q is %s, so it has no result to write yet; wait for it, or use runs resume", c.ID, status.State)
}

type resumeCommand struct {
	idArgument
	recallFlags  `group:"Result:"`
	computeFlags `group:"Execution, which never changes the result:"`
}

func (c *resumeCommand) Run(ctx context.Context, env *cli.Env) error {
	s, err := c.session(env, c.ID)
	if err = cmp.Or(err, c.checkOutputs(env)); err != nil {
		return err
	}
	r, err := s.Resume(ctx)
	if err != nil {
		return err
	}
	return c.give(env, r)
}

type cancelCommand struct {
	idArgument
	jsonFlag   `group:"Result:"`
	placeFlags `group:"Where the runs are:"`
}

func (c *cancelCommand) Run(ctx context.Context, env *cli.Env) error {
	s, err := c.session(env, c.ID)
	if err != nil {
		return err
	}
	r, err := s.Cancel(ctx)
	if err != nil {
		return err
	}
	return c.print(env, r)
}
