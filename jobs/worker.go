package jobs

import (
	"cmp"
	"context"
	"crypto/rand"
	"errors"
	"fmt"
	"os"
	"runtime"
	"strings"
	"sync"
	"sync/atomic"
	"time"

	"github.com/nats-io/nats.go"
	"github.com/nats-io/nats.go/jetstream"
	"golang.org/x/sync/errgroup"
	"golang.org/x/sync/semaphore"
)

const (
	maxPulls  = 1 << 20 // workers that may wait on one queue; the broker's default is 512
	pullBeats = 30      // after which an idle worker asks again

	// A crowd's signs of life would keep the broker busy. So a worker skips one beat
	// between them for each waitingPerSkip workers that wait as it joins. Leases on tasks skip none.
	waitingPerSkip = 16
	maxSkips       = 4
)

// A Worker says what [Client.Serve] computes.
type Worker struct {
	// Handlers has one handler for each kind and version served.
	Handlers []Handler
	// Slots is the most tasks that run at once, over all handlers. The default is GOMAXPROCS.
	Slots int
}

// A server is a Worker at work.
type server struct {
	*Client
	name     string
	slots    int
	handlers map[string]Handler // by queue
	plans    planCache
	skips    atomic.Int64

	gate     *semaphore.Weighted // the slots
	load     load
	attempts sync.WaitGroup
}

// Serve computes tasks until ctx ends. It then hands back those in progress, waits
// for their functions to return, and returns nil. It outlasts a lost broker.
func (c *Client) Serve(ctx context.Context, w Worker) error {
	s, err := c.newServer(w)
	if err != nil {
		return err
	}
	// Tasks outlive the pulling, or one that is handed back could come straight back here.
	working, stopWorking := context.WithCancel(context.WithoutCancel(ctx))
	group, pulling := errgroup.WithContext(withoutDeadline{ctx})
	group.Go(func() error { return s.attend(pulling) })
	for queue := range s.handlers {
		group.Go(func() error { return s.pull(pulling, working, queue) })
	}
	err = group.Wait()
	stopWorking()
	s.attempts.Wait()
	if c.conn.IsConnected() {
		_ = c.conn.FlushTimeout(c.beat) // otherwise the leases run out
	}
	if ctx.Err() == nil {
		return fmt.Errorf("serving tasks: %w", err)
	}
	return nil
}

func (c *Client) newServer(w Worker) (*server, error) {
	slots := cmp.Or(w.Slots, runtime.GOMAXPROCS(0))
	if slots < 0 || slots > maxSlots {
		return nil, fmt.Errorf("a worker has 1 to %d slots, not %d", maxSlots, slots)
	}
	if len(w.Handlers) == 0 {
		return nil, errors.New("a worker needs a handler")
	}
	handlers := map[string]Handler{}
	for _, h := range w.Handlers {
		queue := queueName(h.Kind, h.Version)
		if _, twice := handlers[queue]; twice || h.Kind == "" || h.Prepare == nil {
			return nil, fmt.Errorf("handler %q, version %q: each needs a Prepare function and its own kind and version", h.Kind, h.Version)
		}
		handlers[queue] = h
	}
	host, _ := os.Hostname() // it only makes the name readable
	return &server{
		Client: c, name: host + "-" + rand.Text()[:8], slots: slots, handlers: handlers,
		plans: planCache{plans: map[string]*cachedPlan{}},
		gate:  semaphore.NewWeighted(int64(slots)),
		load:  load{eased: make(chan struct{})},
	}, nil
}

// attend keeps the worker on the coordinators' rosters, and drops the runs that end.
func (s *server) attend(ctx context.Context) error {
	announce := func(slots int) (untilNext time.Duration) {
		skips := int(s.skips.Load())
		for queue, h := range s.handlers {
			if s.conn.IsConnected() {
				_ = s.conn.Publish(herePrefix+queue, encode(presence{s.name, slots, skips, h.Kind, h.Version}, nil)) // the next repeats it
			}
		}
		return time.Duration(1+skips) * s.beat
	}
	defer announce(0)
	listeners := map[string]nats.MsgHandler{
		haltPrefix + "*": func(msg *nats.Msg) { s.plans.halt(strings.TrimPrefix(msg.Subject, haltPrefix)) },
	}
	for queue := range s.handlers {
		listeners[rollPrefix+queue] = func(*nats.Msg) { announce(s.slots) }
	}
	for subject, listener := range listeners {
		subscription, err := s.conn.Subscribe(subject, listener)
		if err != nil {
			return err
		}
		defer func() { _ = subscription.Unsubscribe() }()
	}
	for sleep(ctx, announce(s.slots)) {
		s.plans.expire(time.Now().Add(-idleBeats * s.beat))
	}
	return nil
}

// pull takes tasks from one queue until ctx ends. They run until working ends.
func (s *server) pull(ctx, working context.Context, queue string) error {
	for {
		var consumer jetstream.Consumer
		err := s.persist(ctx, func() (err error) {
			consumer, err = s.js.CreateOrUpdateConsumer(ctx, taskStream, jetstream.ConsumerConfig{
				Durable: queue, FilterSubject: taskPrefix + queue + ".>",
				AckWait: leaseBeats * s.beat, MaxDeliver: -1, MaxAckPending: -1, MaxWaiting: maxPulls,
				InactiveThreshold: Retention,
			})
			return err
		})
		if err != nil {
			return err
		}
		s.skips.Store(int64(min(consumer.CachedInfo().NumWaiting/waitingPerSkip, maxSkips)))
		for err == nil {
			err = s.fetch(ctx, working, consumer, s.handlers[queue])
		}
		if !sleep(ctx, s.beat/4) {
			return nil
		}
		s.log.Debug("joining the queue again", "error", err)
	}
}

// fetch asks for one task for each free slot, and starts each as it comes.
func (s *server) fetch(ctx, working context.Context, consumer jetstream.Consumer, h Handler) error {
	free, err := s.load.waitBelow(ctx, s.slots)
	if err != nil {
		return err
	}
	ctx, cancel := context.WithTimeout(ctx, pullBeats*s.beat)
	defer cancel()
	heartbeat := time.Duration(1+s.skips.Load()) * s.beat
	batch, err := consumer.Fetch(free, jetstream.FetchContext(ctx), jetstream.FetchHeartbeat(heartbeat))
	if err != nil {
		return err
	}
	for msg := range batch.Messages() {
		s.load.add(1)
		s.attempts.Go(func() {
			defer s.load.add(-1)
			s.attempt(working, h, msg)
		})
	}
	return batch.Error()
}

// load counts the tasks that a worker holds. Every queue is offered the free slots,
// so when several answer at once, some tasks wait their turn at the gate.
type load struct {
	mu    sync.Mutex
	held  int
	eased chan struct{} // closed and replaced when held falls
}

func (l *load) add(n int) {
	l.mu.Lock()
	defer l.mu.Unlock()
	l.held += n
	if n < 0 {
		close(l.eased)
		l.eased = make(chan struct{})
	}
}

// waitBelow waits until fewer than limit tasks are held, and says how many fewer.
func (l *load) waitBelow(ctx context.Context, limit int) (int, error) {
	for ctx.Err() == nil {
		l.mu.Lock()
		free, eased := limit-l.held, l.eased
		l.mu.Unlock()
		if free > 0 {
			return free, nil
		}
		select {
		case <-eased:
		case <-ctx.Done():
		}
	}
	return 0, ctx.Err()
}
