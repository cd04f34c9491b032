package jobs

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/hashicorp/go-hclog"
	"github.com/nats-io/nats.go"
	"github.com/nats-io/nats.go/jetstream"
)

// Every period is a number of beats. A beat is a second, except in tests.
const (
	leaseBeats = 4  // of silence, after which a worker counts as dead
	nagBeats   = 30 // between repeats of a warning
)

// Retention is how long the broker keeps anything after it was last written.
const Retention = 7 * 24 * time.Hour

// Options configure a [Client]. The zero value suits a single broker with a disk.
type Options struct {
	// Replicas is the fewest brokers that hold each stream. Streams with fewer are
	// raised to it, and none is ever lowered. The default is 1.
	Replicas int
	// InMemory keeps new streams in the broker's memory instead of its files.
	InMemory bool
	// Log receives warnings about faults. The default discards them.
	Log hclog.Logger
	// Observe, if set, is told how far a run is, after each result and about once a second.
	// It is called from the goroutine that called [Client.Run], and must not block.
	Observe func(Status)
}

// A Client runs, serves and inspects jobs on one broker. It is safe for concurrent
// use, and holds nothing that needs closing.
type Client struct {
	conn    *nats.Conn
	js      jetstream.JetStream
	options Options
	log     hclog.Logger
	beat    time.Duration
	stores
}

// stores are handles by name, so they stay valid when a lost store is created again.
type stores struct {
	tasks, reports jetstream.Stream
	records        jetstream.KeyValue
	blobs          jetstream.ObjectStore
	chunks         jetstream.Stream // under blobs
}

// New creates the streams that the broker lacks, waiting for it until ctx ends.
// The connection stays the caller's. To outlast a broker's restart, it should be
// made with nats.MaxReconnects(-1).
func New(ctx context.Context, conn *nats.Conn, o Options) (*Client, error) {
	js, err := jetstream.New(conn)
	if err != nil {
		return nil, err
	}
	c := &Client{conn: conn, js: js, options: o, log: cmp.Or(o.Log, hclog.NewNullLogger()), beat: time.Second}
	ctx = withoutDeadline{ctx}
	err = c.persist(ctx, func() (err error) {
		if enabled, _ := conn.ConnectedServerJetStream(); !enabled && conn.ConnectedClusterName() == "" && conn.IsConnected() {
			return ErrNoJetStream
		}
		c.stores, err = c.createStores(ctx)
		return err
	})
	if api, ok := errors.AsType[*jetstream.APIError](err); ok && api.ErrorCode == replicasNeedCluster {
		err = fmt.Errorf("%w: %w", ErrNoCluster, err)
	}
	if err != nil {
		return nil, fmt.Errorf("setting up JetStream: %w", err)
	}
	return c, nil
}

func (c *Client) createStores(ctx context.Context) (s stores, err error) {
	storage, replicas := jetstream.FileStorage, c.options.Replicas
	if c.options.InMemory {
		storage = jetstream.MemoryStorage
	}
	stream := func(name, subjects string, policy jetstream.RetentionPolicy) (jetstream.Stream, error) {
		return openStore(ctx, name, c.js.Stream, c.js.CreateStream, jetstream.StreamConfig{
			Name: name, Subjects: []string{subjects}, Retention: policy,
			MaxAge: Retention, Storage: storage, Replicas: replicas,
		})
	}
	if s.tasks, err = stream(taskStream, taskPrefix+">", jetstream.WorkQueuePolicy); err != nil {
		return s, err
	}
	if s.reports, err = stream(reportStream, reportPrefix+">", jetstream.LimitsPolicy); err != nil {
		return s, err
	}
	s.records, err = openStore(ctx, recordBucket, c.js.KeyValue, c.js.CreateKeyValue,
		jetstream.KeyValueConfig{Bucket: recordBucket, TTL: Retention, Storage: storage, Replicas: replicas})
	if err != nil {
		return s, err
	}
	s.blobs, err = openStore(ctx, blobBucket, c.js.ObjectStore, c.js.CreateObjectStore,
		jetstream.ObjectStoreConfig{Bucket: blobBucket, TTL: Retention, Storage: storage, Replicas: replicas})
	if err != nil {
		return s, err
	}
	s.chunks, err = c.js.Stream(ctx, "OBJ_"+blobBucket)
	if err != nil || replicas <= 1 {
		return s, err
	}
	return s, c.raiseReplicas(ctx)
}

// openStore creates a store if it is missing. It never updates one, so that a client
// with the defaults cannot undo another's replication, whichever of them comes first.
func openStore[Store, Config any](ctx context.Context, name string,
	open func(context.Context, string) (Store, error),
	create func(context.Context, Config) (Store, error), config Config,
) (Store, error) {
	store, err := open(ctx, name)
	if !storeMissing(err) {
		return store, err
	}
	store, err = create(ctx, config)
	if isAny(err, jetstream.ErrStreamNameAlreadyInUse, jetstream.ErrBucketExists) {
		return open(ctx, name)
	}
	return store, err
}

// raiseReplicas copies the streams that another client created with too few.
func (c *Client) raiseReplicas(ctx context.Context) error {
	for _, name := range []string{taskStream, reportStream, "KV_" + recordBucket, "OBJ_" + blobBucket} {
		stream, err := c.js.Stream(ctx, name)
		if err != nil {
			return err
		}
		if config := stream.CachedInfo().Config; config.Replicas < c.options.Replicas {
			config.Replicas = c.options.Replicas
			if _, err := c.js.UpdateStream(ctx, config); err != nil {
				return err
			}
		}
	}
	return nil
}

// observe tells Options.Observe how far the run is.
func (r *coordinator) observe() {
	if r.options.Observe != nil {
		status := r.record.status()
		status.Merged = r.finished.count()
		r.options.Observe(status)
	}
}
