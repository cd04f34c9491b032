package jobs

import (
	"errors"
	"testing"
	"time"

	"github.com/nats-io/nats.go"
	"github.com/nats-io/nats.go/jetstream"
)

func TestBatchedTasksNeedNoTimer(t *testing.T) {
	b := newBroker(t, slow)
	b.serve(b.client(), 5*slotsPerBatched, squarer(nil))
	b.run(squares("", 203)).wantSquares(t, 203)
}

func TestAWorkerThatJoinsACrowdSkipsBeats(t *testing.T) {
	b := newBroker(t, fast)
	c := b.client()
	presences, err := c.conn.SubscribeSync(herePrefix + "*")
	must(t, err)
	for p := (presence{}); p.Skips == 0; {
		if c.conn.NumSubscriptions() < 20*waitingPerSkip {
			b.serve(c, 1, squarer(nil))
		}
		msg, err := presences.NextMsgWithContext(b.ctx)
		must(t, err)
		_, err = decode(msg.Data, &p)
		must(t, err)
	}
	b.run(squares("", 100)).wantSquares(t, 100)
}

func TestRosterWaitsLongerForAWorkerThatSkips(t *testing.T) {
	r := roster{members: map[string]member{}}
	for _, p := range []presence{{Worker: "prompt", Slots: 1}, {Worker: "skipping", Slots: 2, Skips: 2}} {
		r.hear(&nats.Msg{Data: encode(p, nil)})
		m := r.members[p.Worker]
		m.seen = m.seen.Add(-2 * time.Hour)
		r.members[p.Worker] = m
	}
	if r.expire(time.Hour); r.slots() != 2 {
		t.Errorf("%d slots are left after two leases, want 2", r.slots())
	}
	if r.expire(time.Hour / 2); r.slots() != 0 {
		t.Errorf("%d slots are left after four leases", r.slots())
	}
}

func TestABlobWithAPartMissingIsRefused(t *testing.T) {
	b := newBroker(t, slow)
	c := b.client()
	must(t, c.putBlob(b.ctx, "plan", make([]byte, 300_000)))
	must(t, c.chunks.Purge(b.ctx, jetstream.WithPurgeSequence(2)))
	if _, err := c.getBlob(b.ctx, "plan"); !errors.Is(err, ErrNotFound) {
		t.Errorf("got %v", err)
	}
}
