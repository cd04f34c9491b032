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
	"sync/atomic"

	"github.com/hashicorp/go-hclog"
	"github.com/nats-io/nats.go"
	"golang.org/x/sync/errgroup"

	"github.com/montevar/montevar/internal/cluster/metrics"
	"github.com/montevar/montevar/internal/diag"
	"github.com/montevar/montevar/jobs"
	"github.com/montevar/montevar/sim"
)

// maxReplicas is JetStream's limit.
const maxReplicas = 5

// Options say where the broker is, and how this process computes.
type Options struct {
	URL    string       // of the broker, or several with commas between; "" is embedded
	Store  string       // the embedded broker's folder; "" keeps everything in memory
	Slots  int          // tasks at once; 0 is the CPUs allowed
	Kernel string       // "" is the best available
	Log    hclog.Logger // nil is silent

	Credentials Credentials // what is shown to the broker at URL
	Replicas    int         // the fewest brokers that hold each stream; 0 is 1
	Metrics     string      // the HOST:PORT of /metrics, /healthz and /readyz; "" opens no port
}

// Check refuses options that cannot work, without reaching for the broker. Open does so too.
func (o Options) Check() error {
	if kernels := sim.Kernels(); o.Kernel != "" && !slices.Contains(kernels, o.Kernel) {
		return diag.BadInput(fmt.Errorf("this processor has no kernel %q; choose from %s", o.Kernel, strings.Join(kernels, ", ")))
	}
	if o.Slots < 0 {
		return diag.BadInput(fmt.Errorf("a worker needs at least 1 slot, not %d", o.Slots))
	}
	if o.Replicas > maxReplicas {
		return diag.BadInput(fmt.Errorf("--replicas: %d is above the limit of %d", o.Replicas, maxReplicas))
	}
	if o.URL == "" {
		return nil
	}
	if _, err := hostsOf(o.URL); err != nil {
		return err
	}
	if _, err := o.Credentials.clientOptions(o.URL); err != nil {
		return diag.BadInput(err)
	}
	return nil
}

// newWorker has a handler for every kind of job.
func (c *Cluster) newWorker(o Options) jobs.Worker {
	w := jobs.Worker{Slots: cmp.Or(o.Slots, runtime.GOMAXPROCS(0)), Handlers: []jobs.Handler{Simulations.handler(o.Kernel), Backtests.handler(o.Kernel), exportHandler(o.Kernel)}}
	if c.metrics != nil {
		return measureTasks(c.metrics, w)
	}
	return w
}

func orSilent(log hclog.Logger) hclog.Logger { return cmp.Or(log, hclog.NewNullLogger()) }

// IsBadInput reports whether an error of this package is the fault of an option,
// so that a retry cannot help.
func IsBadInput(err error) bool {
	return diag.IsBadInput(err) || errors.Is(err, jobs.ErrOtherInputs) || errors.Is(err, jobs.ErrInvalidJob)
}

// inUse counts the clusters and the brokers that this process has open.
var inUse atomic.Int32

// InUse tells whether this process is on a broker, or runs one, and so needs time to stop.
func InUse() bool { return inUse.Load() > 0 }

// A Cluster is a coordinator's link to a broker and its workers.
type Cluster struct {
	conn    *nats.Conn
	jobs    *jobs.Client
	metrics *metrics.Server // nil unless they are served

	// These are set in the embedded mode.
	broker     *Broker
	receipts   receipts
	slots      int
	stopWorker context.CancelFunc
	worker     errgroup.Group
}

// Open connects to the broker at o.URL, waiting for it until ctx ends. Without a
// URL it starts a broker that opens no port, and a worker.
func Open(ctx context.Context, o Options) (*Cluster, error) { return openAs(ctx, o, true) }

func openAs(ctx context.Context, o Options, coordinator bool) (_ *Cluster, err error) {
	if err := o.Check(); err != nil {
		return nil, err
	}
	c, log := &Cluster{}, orSilent(o.Log)
	inUse.Add(1)
	defer func() {
		if err != nil {
			_ = c.Close()
		}
	}()
	if o.Metrics != "" {
		if c.metrics, err = serveMetrics(o.Metrics, log); err != nil {
			return nil, err
		}
		connectedGauge(c.metrics)
	}
	// A refusal ends the opening. Later on it is a warning, as the broker's keys may be changing.
	opening, refuse := context.WithCancelCause(ctx)
	defer refuse(nil)
	if o.URL != "" {
		c.conn, err = connect(o.URL, o.Credentials, log, func(refusal error) bool {
			refuse(refusal)
			return IsBadInput(context.Cause(opening))
		})
	} else if c.broker, err = startEmbedded(o.Store); err == nil {
		c.receipts = readReceipts(o.Store)
		c.conn, err = nats.Connect("", nats.InProcessServer(c.broker.server))
	}
	if err != nil {
		return nil, err
	}
	options := jobs.Options{Replicas: o.Replicas, InMemory: o.URL == "" && o.Store == "", Log: log}
	if coordinator {
		options.Observe = c.observer()
	}
	err = c.whileWritable(opening, func(ctx context.Context) (err error) {
		c.jobs, err = jobs.New(ctx, c.conn, options)
		return err
	})
	if err != nil {
		if refusal := context.Cause(opening); IsBadInput(refusal) {
			return nil, refusal
		}
		return nil, o.explain(err)
	}
	if c.metrics != nil {
		measureLink(c.metrics, c.conn)
	}
	if c.broker != nil {
		working, stop := context.WithCancel(context.Background())
		w := c.newWorker(o)
		c.slots, c.stopWorker = w.Slots, stop
		c.worker.Go(func() error { return c.jobs.Serve(working, w) })
	}
	return c, nil
}

// explain names the flag or the setting that mends an error of the broker, if there is one.
func (o Options) explain(err error) error {
	switch {
	case errors.Is(err, jobs.ErrNoJetStream):
		return diag.BadInput(errors.New("the server at --nats has no JetStream; start nats-server with -js, or use coordinator broker"))
	case errors.Is(err, jobs.ErrNoCluster):
		return diag.BadInput(fmt.Errorf("--replicas %d needs a cluster of brokers, and this one stands alone; leave it out, or give the brokers --peers", o.Replicas))
	}
	return cmp.Or(o.Credentials.refusal(o.URL, err), err)
}

// Close ends the connection, and the embedded worker and broker.
func (c *Cluster) Close() error {
	defer inUse.Add(-1)
	if c.stopWorker != nil {
		c.stopWorker()
	}
	err := c.worker.Wait()
	if c.metrics != nil {
		c.metrics.Close()
	}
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
		return diag.BadInput(errors.New("a worker needs the URL of a broker, such as nats://127.0.0.1:4222"))
	}
	c, err := openAs(ctx, o, false)
	if err != nil {
		if errors.Is(err, context.Cause(ctx)) {
			return nil
		}
		return err
	}
	defer c.Close()
	if c.metrics != nil {
		if err := measureBacklog(c.metrics, c.conn); err != nil {
			return err
		}
	}
	w := c.newWorker(o)
	orSilent(o.Log).Info("ready for tasks", "engine", sim.Engine, "kernel", kernelOrBest(o.Kernel))
	return o.explain(c.jobs.Serve(ctx, w))
}
