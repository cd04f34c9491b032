package jobs

import (
	"context"
	"errors"
	"net"
	"net/http"
	"time"

	"github.com/nats-io/nats.go"
	"github.com/nats-io/nats.go/jetstream"
)

// replicasNeedCluster is a single broker's answer to a request for replicas.
const replicasNeedCluster jetstream.ErrorCode = 10074

// tooFewPeers is a cluster's answer while fewer of its brokers are up than replicas are asked for.
const tooFewPeers jetstream.ErrorCode = 10005

// persist repeats try until it succeeds, fails for a lasting reason, or ctx ends.
func (c *Client) persist(ctx context.Context, try func() error) error {
	const triesPerBeat = 4
	for tries := 0; ; tries++ {
		err := c.connected()
		if err == nil {
			err = try()
		}
		if err == nil || ctx.Err() == nil && !passing(err) {
			return err
		}
		if tries%(nagBeats*triesPerBeat) == triesPerBeat {
			c.log.Warn("waiting for the broker", "error", err)
		}
		if !sleep(ctx, c.beat/triesPerBeat) {
			return context.Cause(ctx)
		}
		if c.connected() == nil && storeMissing(err) {
			_, _ = c.createStores(ctx) // the next try tells whether it helped
		}
	}
}

// connected spares a request that could only time out.
func (c *Client) connected() error {
	switch {
	case c.conn.IsConnected():
		return nil
	case c.conn.IsClosed():
		return errors.Join(nats.ErrConnectionClosed, c.conn.LastError())
	}
	return nats.ErrDisconnected
}

// passing reports whether err comes from a broker that is away, busy or starting afresh.
func passing(err error) bool {
	if errors.Is(err, nats.ErrConnectionClosed) {
		return false
	}
	if _, ok := errors.AsType[*net.OpError](err); ok {
		return true // a large message is written at once, so it can meet a broken connection
	}
	if api, ok := errors.AsType[*jetstream.APIError](err); ok && (api.Code >= http.StatusInternalServerError || api.ErrorCode == tooFewPeers) {
		return api.ErrorCode != replicasNeedCluster
	}
	return storeMissing(err) || isAny(err, errPartBlob, context.DeadlineExceeded, nats.ErrTimeout,
		nats.ErrDisconnected, nats.ErrConnectionReconnecting, nats.ErrReconnectBufExceeded)
}

func storeMissing(err error) bool {
	return isAny(err, jetstream.ErrStreamNotFound, jetstream.ErrBucketNotFound, jetstream.ErrNoStreamResponse,
		nats.ErrStreamNotFound, nats.ErrNoResponders)
}

func isAny(err error, targets ...error) bool {
	for _, target := range targets {
		if errors.Is(err, target) {
			return true
		}
	}
	return false
}

// sleep reports whether d passed before ctx ended.
func sleep(ctx context.Context, d time.Duration) bool {
	select {
	case <-ctx.Done():
		return false
	case <-time.After(d):
		return true
	}
}

// withoutDeadline ends with its context but does not say when. JetStream limits a
// request to a few seconds only under such a context; under any other, one lost
// reply would block until the deadline.
type withoutDeadline struct{ context.Context }

func (withoutDeadline) Deadline() (time.Time, bool) { return time.Time{}, false }
