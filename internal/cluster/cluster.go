// Package cluster puts montevar's work on the jobs package, and runs the broker.
// A laptop and a cluster take the same path: without a URL, the broker and one
// worker run inside this process.
package cluster

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"runtime"
	"slices"
	"strings"

	"github.com/hashicorp/go-hclog"
	"github.com/nats-io/nats.go"
	"golang.org/x/sync/errgroup"

	"github.com/montevar/montevar/jobs"
	"github.com/montevar/montevar/sim"
)

// Options say where the broker is, and how this process computes.
type Options struct {
	URL    string       // of the broker, or several with commas between; "" is embedded
	Store  string       // the embedded broker's folder; "" keeps everything in memory
	Slots  int          // tasks at once; 0 is the CPUs allowed
	Kernel string       // "" is the best available
	Log    hclog.Logger // nil is silent

	Credentials Credentials // what is shown to the broker at URL
	Replicas    int         // the fewest brokers that hold each stream; 0 is automatic
	Metrics     string      // the HOST:PORT of /metrics, /healthz and /readyz; "" opens no port
}

// Check refuses options that cannot work, without reaching for the broker. Open does so too.
func (o Options) Check() error {
	if kernels := sim.Kernels(); o.Kernel != "" && !slices.Contains(kernels, o.Kernel) {
		return badInput{fmt.Errorf("this processor has no kernel %q; choose from %s", o.Kernel, strings.Join(kernels, ", "))}
	}
	if o.Slots < 0 {
		return badInput{fmt.Errorf("a worker needs at least 1 slot, not %d", o.Slots)}
	}
	if o.URL == "" {
		return nil
	}
	_, err := hostsOf(o.URL)
	return err
}

// worker has a handler for every kind of job.
func (o Options) worker() jobs.Worker {
	return jobs.Worker{Slots: o.Slots, Handlers: []jobs.Handler{simulations.handler(o.Kernel), backtests.handler(o.Kernel)}}
}

func orSilent(log hclog.Logger) hclog.Logger { return cmp.Or(log, hclog.NewNullLogger()) }

type badInput struct{ error }

// IsBadInput reports whether an error of this package is the fault of an option,
// so that a retry cannot help.
func IsBadInput(err error) bool {
	return errors.As(err, new(badInput)) || errors.Is(err, jobs.ErrOtherInputs) || errors.Is(err, jobs.ErrInvalidJob)
}

// A Cluster is a coordinator's link to a broker and its workers.
type Cluster struct {
	conn *nats.Conn
	jobs *jobs.Client

	// These are set in the embedded mode.
	broker     *Broker
	slots      int
	stopWorker context.CancelFunc
	worker     errgroup.Group
}

// Open connects to the broker at o.URL, waiting for it until ctx ends. Without a
// URL it starts a broker that opens no port, and a worker.
func Open(ctx context.Context, o Options) (_ *Cluster, err error) {
	if err := o.Check(); err != nil {
		return nil, err
	}
	c, log := &Cluster{}, orSilent(o.Log)
	defer func() {
		if err != nil {
			_ = c.Close()
		}
	}()
	if o.URL != "" {
		c.conn, err = connect(o.URL, log)
	} else if c.broker, err = startEmbedded(o.Store); err == nil {
		c.conn, err = nats.Connect("", nats.InProcessServer(c.broker.server))
	}
	if err != nil {
		return nil, err
	}
	if c.jobs, err = jobs.New(ctx, c.conn, jobs.Options{InMemory: o.URL == "" && o.Store == "", Log: log}); err != nil {
		return nil, err
	}
	if c.broker != nil {
		working, stop := context.WithCancel(context.Background())
		c.slots, c.stopWorker = cmp.Or(o.Slots, runtime.GOMAXPROCS(0)), stop
		c.worker.Go(func() error { return c.jobs.Serve(working, o.worker()) })
	}
	return c, nil
}

// Close ends the connection, and the embedded worker and broker.
func (c *Cluster) Close() error {
	if c.stopWorker != nil {
		c.stopWorker()
	}
	err := c.worker.Wait()
	if c.conn != nil {
		c.conn.Close()
	}
	if c.broker != nil {
		err = errors.Join(err, c.broker.Close())
	}
	return err
}

// Work computes tasks for the broker at o.URL until ctx ends, and then returns nil.
func Work(ctx context.Context, o Options) error {
	if o.URL == "" {
		return badInput{errors.New("a worker needs the URL of a broker, such as nats://127.0.0.1:4222")}
	}
	c, err := Open(ctx, o)
	if err != nil {
		if errors.Is(err, context.Cause(ctx)) {
			return nil
		}
		return err
	}
	defer c.Close()
	orSilent(o.Log).Info("ready for tasks", "engine", sim.Engine, "kernel", kernelOrBest(o.Kernel))
	return c.jobs.Serve(ctx, o.worker())
}
