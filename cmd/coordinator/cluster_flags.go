package main

import (
	"errors"
	"fmt"
	"time"

	"github.com/montevar/montevar/internal/cli"
	"github.com/montevar/montevar/internal/cluster"
)

// placeFlags say where runs are kept.
type placeFlags struct {
	NATS    string        `name:"nats" placeholder:"URL" help:"Use this broker and its workers. Default: a broker and a worker inside this process"`
	Store   string        `file:"" placeholder:"DIR" help:"Without --nats, the folder that keeps runs, so that they can be resumed."`
	Timeout time.Duration `placeholder:"DURATION" help:"Give up when the command has taken this long, such as 90s or 8h. Default: never for a run, 30s for a look at one"`

	cli.ConnectionFlags `group:"Connection:"`
}

// place takes the stronger of --nats and --store. Of equals --nats wins, as a broker may share the config file.
func (f placeFlags) place(env *cli.Env) (cluster.Options, error) {
	o := f.ClusterOptions(env, f.NATS)
	switch {
	case f.Timeout < 0:
		return o, cli.BadInput(fmt.Errorf("--timeout: %v is negative; give a time such as 90s or 8h", f.Timeout))
	case f.Store == "":
	case f.NATS == "" || env.Source("store") > env.Source("nats"):
		o.URL, o.Store = "", f.Store
	case env.Source("store") == cli.Typed:
		return o, cli.BadInput(errors.New("with --nats the broker keeps the runs; leave out --store or --nats"))
	}
	return o, nil
}

// computeFlags say where a run is computed.
type computeFlags struct {
	placeFlags
	cli.WorkerFlags
	cli.MetricsFlag
}

func (f computeFlags) options(env *cli.Env) (cluster.Options, error) {
	o, err := f.place(env)
	if err != nil {
		return o, err
	}
	if o.URL != "" && (env.Source("slots") == cli.Typed || env.Source("kernel") == cli.Typed) {
		env.Log.Warn("--slots and --kernel have no effect with --nats; give them to each worker")
	}
	o.Metrics = f.Metrics
	return f.WithWorker(o)
}

// clusterFlags are for the commands that begin runs.
type clusterFlags struct {
	computeFlags
	RunID string `placeholder:"ID" help:"The run's name. With --nats or --store, the same ID and inputs resume a run. Default: generated"`
}
