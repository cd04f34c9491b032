package jobs

import (
	"sync"
	"time"

	"github.com/nats-io/nats.go"
)

// maxSlots is the most slots that one worker may have.
const maxSlots = 1 << 16

// A roster counts the slots of the live workers of one queue. Workers announce
// themselves on every beat (in a crowd, every few), and at once when the roll is called.
type roster struct {
	grown        chan struct{} // signals that there are more slots
	subscription *nats.Subscription

	mu      sync.Mutex
	members map[string]member
	total   int
}

type member struct {
	slots, skips int
	seen         time.Time
}

func (c *Client) callRoll(queue string) (r *roster, err error) {
	r = &roster{grown: make(chan struct{}, 1), members: map[string]member{}}
	if r.subscription, err = c.conn.Subscribe(herePrefix+queue, r.hear); err != nil {
		return nil, err
	}
	_ = c.conn.Publish(rollPrefix+queue, nil) // it only saves waiting for a beat
	return r, nil
}

func (r *roster) hear(msg *nats.Msg) {
	var p presence
	if _, err := decode(msg.Data, &p); err != nil || p.Slots < 0 || p.Slots > maxSlots || p.Skips < 0 || p.Skips > maxSkips {
		return
	}
	r.mu.Lock()
	defer r.mu.Unlock()
	gain := p.Slots - r.members[p.Worker].slots
	r.members[p.Worker] = member{p.Slots, p.Skips, time.Now()}
	r.total += gain
	if gain > 0 {
		select {
		case r.grown <- struct{}{}:
		default:
		}
	}
}

// expire forgets the workers that have been silent for a lease, stretched by the beats that they skip.
func (r *roster) expire(lease time.Duration) {
	r.mu.Lock()
	defer r.mu.Unlock()
	for name, m := range r.members {
		if time.Since(m.seen) > lease*time.Duration(1+m.skips) {
			r.total -= m.slots
			delete(r.members, name)
		}
	}
}

func (r *roster) slots() int {
	r.mu.Lock()
	defer r.mu.Unlock()
	return r.total
}

func (r *roster) close() { _ = r.subscription.Unsubscribe() }
