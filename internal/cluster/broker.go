package cluster

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"strings"
	"time"

	"github.com/hashicorp/go-hclog"
	"github.com/nats-io/nats-server/v2/server"
	"github.com/nats-io/nats.go"

	"github.com/montevar/montevar/internal/cluster/metrics"
	"github.com/montevar/montevar/internal/diag"
)

// A Broker is a NATS server with JetStream.
type Broker struct {
	server    *server.Server
	temporary bool         // whether the store goes when the broker does
	release   func() error // gives up the store
	// writable ends, with the cause, once the store's disk has refused a write. The server never recovers from that.
	writable context.Context

	// These are set if metrics are served.
	metrics *metrics.Server
	self    *nats.Conn
}

// StartBroker returns once the broker accepts connections. A node of a cluster
// does so before it has met its peers.
func StartBroker(o BrokerOptions) (*Broker, error) {
	options, err := o.serverOptions()
	if err != nil {
		return nil, diag.BadInput(err)
	}
	log := orSilent(o.Log)
	if o.Metrics == "" {
		return start(options, o.Store, log)
	}
	login, err := admitSelf(options)
	if err != nil {
		return nil, err
	}
	m, err := serveMetrics(o.Metrics, log) // first, as a large store takes a while to recover
	if err != nil {
		return nil, err
	}
	b, err := start(options, o.Store, log)
	if err != nil {
		m.Close()
		return nil, err
	}
	b.metrics = m
	if err := b.measure(login); err != nil {
		return nil, errors.Join(err, b.Close())
	}
	return b, nil
}

// startEmbedded starts a quiet broker that only this process can reach.
func startEmbedded(store string) (*Broker, error) {
	return start(&server.Options{DontListen: true}, store, hclog.NewNullLogger())
}

func start(o *server.Options, store string, log hclog.Logger) (_ *Broker, err error) {
	b, clustered := &Broker{temporary: store == ""}, o.Cluster.Port != 0
	if o.StoreDir, b.release, err = claimStore(store); err != nil {
		return nil, err
	}
	if o.DontListen {
		dropConsumers(o.StoreDir)
	}
	o.JetStreamMaxStore = unlimitedStore
	o.JetStream, o.DisableJetStreamBanner, o.NoSigs = true, true, true
	if b.server, err = server.NewServer(o); err != nil {
		return nil, errors.Join(err, b.release())
	}
	inUse.Add(1)
	fatal := make(chan string, 1)
	var notice func(string)
	b.writable, notice = watchDisk(o.StoreDir)
	b.server.SetLogger(serverLog{log, fatal, notice}, false, false) // its traces would show logins
	b.server.Start()                                                // returns when all is ready but the cluster's port
	for {
		select {
		case cause := <-fatal:
			return nil, errors.Join(cmp.Or(context.Cause(b.writable), fmt.Errorf("starting the broker: %s", cause)), b.Close())
		default:
			if !clustered || b.server.ReadyForConnections(50*time.Millisecond) {
				return b, nil
			}
		}
	}
}

// URL is where clients connect.
func (b *Broker) URL() string { return b.server.ClientURL() }

// Serve closes the broker when ctx ends, or with an error when its disk is full.
func (b *Broker) Serve(ctx context.Context) error {
	select {
	case <-ctx.Done():
	case <-b.writable.Done():
	}
	return errors.Join(context.Cause(b.writable), b.Close())
}

// Close stops the broker, and unlocks or removes its store.
func (b *Broker) Close() error {
	defer inUse.Add(-1)
	if b.metrics != nil {
		b.metrics.Close()
		b.self.Close()
	}
	if b.temporary && b.server.JetStreamEnabled() && !b.server.JetStreamIsClustered() {
		// Dropping the streams first spares a 50 ms pause in which Shutdown lets their readers go.
		_ = b.server.GlobalAccount().DisableJetStream()
	}
	b.server.Shutdown()
	b.server.WaitForShutdown()
	return b.release()
}

// serverLog passes the server's log to hclog. The server tells of a failed start
// and of a full disk only by logging them.
type serverLog struct {
	log    hclog.Logger
	fatal  chan<- string
	notice func(trouble string)
}

func (l serverLog) Tracef(format string, v ...any)  { l.log.Trace(fmt.Sprintf(format, v...)) }
func (l serverLog) Debugf(format string, v ...any)  { l.log.Trace(fmt.Sprintf(format, v...)) }
func (l serverLog) Noticef(format string, v ...any) { l.log.Debug(fmt.Sprintf(format, v...)) }

func (l serverLog) Errorf(format string, v ...any) {
	l.notice(fmt.Sprintf(format, v...))
	l.log.Error(fmt.Sprintf(format, v...))
}

func (l serverLog) Warnf(format string, v ...any) {
	l.notice(fmt.Sprintf(format, v...))
	if !strings.HasPrefix(format, "Plaintext passwords") { // advice on a server's config file, and there is none
		l.log.Warn(fmt.Sprintf(format, v...))
	}
}

func (l serverLog) Fatalf(format string, v ...any) {
	l.notice(fmt.Sprintf(format, v...))
	select {
	case l.fatal <- fmt.Sprintf(format, v...):
	default:
		l.Errorf(format, v...)
	}
}
