package main

import (
	"time"

	"github.com/montevar/montevar/internal/cli"
	"github.com/montevar/montevar/internal/cluster"
)

// clusterFlags say where a run is computed.
type clusterFlags struct {
	NATS  string `name:"nats" placeholder:"URL" help:"Send the work to this broker's workers. Default: a broker and a worker inside this process"`
	Store string `file:"" placeholder:"DIR" help:"Without --nats, keep runs in this folder, so that they can be resumed."`
	cli.WorkerFlags
	RunID   string        `placeholder:"ID" help:"The run's name. On a broker, the same ID and input resume a run. Default: generated"`
	Timeout time.Duration `placeholder:"DURATION" help:"Give up after this long, such as 90s or 8h. Default: never"`
	cli.MetricsFlag
	cli.ConnectionFlags `group:"Connection:"`
}

func (f clusterFlags) options(env *cli.Env) (cluster.Options, error) {
	if f.NATS != "" && (env.Source("slots") == cli.Typed || env.Source("kernel") == cli.Typed) {
		env.Log.Warn("--slots and --kernel have no effect with --nats; give them to each worker")
	}
	o := f.ClusterOptions(env, f.NATS)
	o.Store, o.Metrics = f.Store, f.Metrics
	return f.WithWorker(o)
}
