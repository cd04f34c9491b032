package main

import (
	"errors"
	"fmt"
	"time"

	"github.com/montevar/montevar/internal/analysis"
	"github.com/montevar/montevar/internal/cli"
	"github.com/montevar/montevar/internal/cluster"
	"github.com/montevar/montevar/internal/cluster/session"
	"github.com/montevar/montevar/internal/diag"
)

// placeFlags say where runs are kept.
type placeFlags struct {
	NATS    string        `name:"nats" placeholder:"URL" help:"Use this broker and its workers. Default: a broker and a worker inside this process"`
	Store   string        `file:"store" placeholder:"DIR" help:"Without --nats, the folder that keeps runs, so that they can be resumed."`
	Timeout time.Duration `placeholder:"DURATION" help:"Give up when the command has taken this long, such as 90s or 8h. Default: never for a run, 30s for a look at one"`

	cli.ConnectionFlags `group:"Connection:"`
}

// session takes the stronger of --nats and --store. Of equals --nats wins, as a broker may share the config file.
func (f placeFlags) session(env *cli.Env, runID string) (*session.Session, error) {
	s := &session.Session{
		Place: f.ClusterOptions(env, f.NATS), Options: cluster.RunOptions{ID: runID}, Timeout: f.Timeout, Began: time.Now(),
		Progress: func(unit string) session.Progress { return env.Progress(unit) },
	}
	switch {
	case f.Timeout < 0:
		return nil, diag.BadInput(fmt.Errorf("--timeout: %v is negative; give a time such as 90s or 8h", f.Timeout))
	case f.Store == "":
	case f.NATS == "" || env.Beats("store", "nats"):
		s.Place.URL, s.Place.Store = "", f.Store
	case env.Typed("store"):
		return nil, diag.BadInput(errors.New("with --nats the broker keeps the runs; leave out --store or --nats"))
	}
	if s.Place.URL == "" {
		env.NoEffect("without --nats there is no broker to connect to", cli.FlagNames(cli.ConnectionFlags{})...)
	}
	return s, nil
}

// computeFlags say where a run is computed.
type computeFlags struct {
	placeFlags
	cli.WorkerFlags
	cli.MetricsFlag
}

func (f computeFlags) session(env *cli.Env, runID string) (*session.Session, error) {
	s, err := f.placeFlags.session(env, runID)
	if err != nil {
		return nil, err
	}
	if s.Place.URL != "" && (env.Typed("slots") || env.Typed("kernel")) {
		env.Log.Warn("--slots and --kernel have no effect with --nats; give them to each worker")
	}
	s.Place.Metrics = f.Metrics
	s.Place, err = f.WithWorker(s.Place)
	return s, err
}

// clusterFlags are for the commands that begin runs.
type clusterFlags struct {
	computeFlags
	RunID string `placeholder:"ID" help:"The run's name. With --nats or --store, the same ID and inputs resume a run. Default: generated"`
}

// newRun gives the session of an analysis. The files are hashed only if the run is kept, or its page is asked for.
func (f clusterFlags) newRun(env *cli.Env, in *analysis.Input, page string, inputs cli.Inputs) (*session.Session, error) {
	s, err := f.session(env, f.RunID)
	if err != nil {
		return nil, err
	}
	if s.KeepsRuns() {
		inputs.Series = in.SeriesNamedByFiles
		s.Options.Fingerprint = env.Fingerprint(inputs)
	}
	if s.KeepsRuns() || page != "" {
		s.Origin = env.Origin
	}
	return s, nil
}
