package jobs

import (
	"context"
	"time"

	"github.com/nats-io/nats.go/jetstream"
)

// prefetch is the most reports that wait in a coordinator's memory.
const prefetch = 64

// An inbox delivers a run's stored reports, and then its new ones. It acknowledges
// nothing: reports stay on the broker until a checkpoint covers them. An inbox that
// breaks or skips looks like lost results, and is replaced when they are noticed.
type inbox struct {
	reports chan jetstream.Msg
	stop    func()

	backlog  uint64    // reports stored before the inbox opened, and not yet noted
	sequence uint64    // of the last report noted
	stored   time.Time // when the broker stored that report
	heard    bool      // whether a report was noted since the last beat
}

// listen gives the coordinator a new inbox.
func (r *coordinator) listen(ctx context.Context) error {
	consumer, err := r.js.CreateConsumer(ctx, reportStream, jetstream.ConsumerConfig{
		FilterSubject: r.record.reportSubject(), AckPolicy: jetstream.AckNonePolicy,
		MemoryStorage: true, Replicas: 1, InactiveThreshold: nagBeats * r.beat,
	})
	if err != nil {
		return err
	}
	info := consumer.CachedInfo()
	reports, closed := make(chan jetstream.Msg), make(chan struct{})
	consuming, err := consumer.Consume(func(msg jetstream.Msg) {
		select {
		case reports <- msg:
		case <-closed:
		}
	}, jetstream.PullMaxMessages(prefetch))
	if err != nil {
		return err
	}
	r.inbox.close()
	r.inbox = &inbox{reports: reports, backlog: info.NumPending, stop: func() {
		close(closed)
		consuming.Stop()
	}}
	return nil
}

// note records that a report has been taken from the inbox.
func (in *inbox) note(msg jetstream.Msg) {
	in.heard = true
	if in.backlog > 0 {
		in.backlog--
	}
	if meta, err := msg.Metadata(); err == nil {
		in.sequence, in.stored = meta.Sequence.Stream, meta.Timestamp
	}
}

// caughtUp is asked once a beat. It reports whether everything that the broker had
// stored by its time t has been noted, or never will be.
func (in *inbox) caughtUp(t time.Time) bool {
	silent := !in.heard
	in.heard = false
	if silent {
		in.backlog = 0
	}
	return silent || in.stored.After(t)
}

func (in *inbox) close() {
	if in != nil {
		in.stop()
	}
}
