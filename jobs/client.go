package jobs

import (
	"cmp"
	"context"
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

// retention is how long the broker keeps anything after it was last written.
const retention = 7 * 24 * time.Hour

// Options configure a [Client]. The zero value suits a single broker with a disk.
type Options struct {
	// Replicas is the number of brokers that hold each stream. The default leaves
	// existing streams as they are, and gives new ones 1.
	Replicas int
	// InMemory keeps new streams in the broker's memory instead of its files.
	InMemory bool
	// Log receives warnings about faults. The default discards them.
	Log hclog.Logger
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
		c.stores, err = c.createStores(ctx)
		return err
	})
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
		return openStore(ctx, name, replicas, c.js.Stream, c.js.CreateOrUpdateStream, jetstream.StreamConfig{
			Name: name, Subjects: []string{subjects}, Retention: policy,
			MaxAge: retention, Storage: storage, Replicas: replicas,
		})
	}
	if s.tasks, err = stream(taskStream, taskPrefix+">", jetstream.WorkQueuePolicy); err != nil {
		return s, err
	}
	if s.reports, err = stream(reportStream, reportPrefix+">", jetstream.LimitsPolicy); err != nil {
		return s, err
	}
	s.records, err = openStore(ctx, recordBucket, replicas, c.js.KeyValue, c.js.CreateOrUpdateKeyValue,
		jetstream.KeyValueConfig{Bucket: recordBucket, TTL: retention, Storage: storage, Replicas: replicas})
	if err != nil {
		return s, err
	}
	s.blobs, err = openStore(ctx, blobBucket, replicas, c.js.ObjectStore, c.js.CreateOrUpdateObjectStore,
		jetstream.ObjectStoreConfig{Bucket: blobBucket, TTL: retention, Storage: storage, Replicas: replicas})
	return s, err
}

// openStore configures a store only if it is missing or replicas are asked for, so
// that a client with the defaults never undoes another's replication.
func openStore[Store, Config any](ctx context.Context, name string, replicas int,
	open func(context.Context, string) (Store, error),
	configure func(context.Context, Config) (Store, error), config Config,
) (Store, error) {
	if replicas == 0 {
		store, err := open(ctx, name)
		if !storeMissing(err) {
			return store, err
		}
	}
	return configure(ctx, config)
}
