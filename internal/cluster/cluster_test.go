package cluster

import (
	"context"
	"errors"
	"fmt"
	"os"
	"strings"
	"sync"
	"testing"

	"github.com/hashicorp/go-hclog"
)

// A logWatch keeps a log, and signals when a text is in it.
type logWatch struct {
	text string
	seen chan struct{}
	once sync.Once
	mu   sync.Mutex
	all  strings.Builder
}

func watchLog(text string) (hclog.Logger, *logWatch) {
	w := &logWatch{text: text, seen: make(chan struct{})}
	return hclog.New(&hclog.LoggerOptions{Output: w, Level: hclog.Trace}), w
}

func (w *logWatch) Write(line []byte) (int, error) {
	defer func() {
		if strings.Contains(string(line), w.text) {
			w.once.Do(func() { close(w.seen) })
		}
	}()
	w.mu.Lock()
	defer w.mu.Unlock()
	return w.all.Write(line)
}

func (w *logWatch) String() string {
	w.mu.Lock()
	defer w.mu.Unlock()
	return w.all.String()
}

func (w *logWatch) wait(ctx context.Context, t *testing.T) {
	select {
	case <-w.seen:
	case <-ctx.Done():
		t.Errorf("%q was never logged", w.text)
	}
}

// until gives a context that ends when the text is logged.
func (w *logWatch) until(t *testing.T) context.Context {
	ctx, cancel := context.WithCancel(withPatience(t))
	go func() {
		w.wait(ctx, t)
		cancel()
	}()
	return ctx
}

func TestEmbeddedOpensNoPortIsQuietAndLeavesNothing(t *testing.T) {
	temporary := t.TempDir()
	t.Setenv("TMPDIR", temporary)
	log, w := watchLog("")
	c, err := Open(withPatience(t), Options{Log: log})
	must(t, err)
	_, _, err = c.Simulate(withPatience(t), newPlan(t, 1000, 1), RunOptions{})
	must(t, err)
	if address := c.broker.server.Addr(); address != nil {
		t.Errorf("listening on %v", address)
	}
	must(t, c.Close())
	if left, _ := os.ReadDir(temporary); len(left) > 0 || w.all.Len() > 0 {
		t.Errorf("left %v, and logged %q", left, w.all.String())
	}
}

func TestNoWorkerIsAWarning(t *testing.T) {
	t.Parallel()
	log, w := watchLog("no worker")
	_, _, err := open(t, Options{URL: startBroker(t).URL(), Log: log}).Simulate(w.until(t), newPlan(t, 1000, 1), RunOptions{})
	if !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
}

func TestNoBrokerIsAWarningWithoutTheSecret(t *testing.T) {
	t.Parallel()
	gone, err := StartBroker(BrokerOptions{Listen: "127.0.0.1:0"})
	must(t, err)
	host := strings.TrimPrefix(gone.URL(), "nats://")
	must(t, gone.Close())
	log, w := watchLog("waiting for the broker")
	_, err = Open(w.until(t), Options{URL: "nats://me:sesame@" + host + ",sesame@" + host, Log: log})
	if said := fmt.Sprint(err, w.all.String()); !errors.Is(err, context.Canceled) || strings.Contains(said, "sesame") || !strings.Contains(said, host) {
		t.Errorf("said %s", said)
	}
}

func TestMalformedURLsAreRefusedWithoutTheSecret(t *testing.T) {
	for _, secret := range []string{"me:ses ame", "me:ses%zzame", "me:ses/ame", "me:12/sesame", "ses,ame", "ses#ame", "ses?ame", "me:a@ses/ame"} {
		if hosts, err := hostsOf("nats://" + secret + "@127.0.0.1:1"); !IsBadInput(err) || strings.Contains(err.Error(), "ses") {
			t.Errorf("%q gave %q, %v", secret, hosts, err)
		}
	}
}

func TestBadOptions(t *testing.T) {
	for _, o := range []Options{{Kernel: "sse"}, {Slots: -1}, {URL: "nats://"}, {Replicas: 6}, {Replicas: 3}, {Metrics: "9090"}} {
		if _, err := Open(withPatience(t), o); !IsBadInput(err) {
			t.Errorf("%+v gave %v", o, err)
		}
	}
	if err := Work(withPatience(t), Options{}); !IsBadInput(err) {
		t.Errorf("a worker without a URL gave %v", err)
	}
}

func TestBrokersCannotShareAStoreOrAPort(t *testing.T) {
	o := BrokerOptions{Listen: "127.0.0.1:0", Store: t.TempDir()}
	first, err := StartBroker(o)
	must(t, err)
	for _, clash := range []BrokerOptions{o, {Listen: strings.TrimPrefix(first.URL(), "nats://")}} {
		if _, err := StartBroker(clash); err == nil || !strings.Contains(err.Error(), "in use") {
			t.Errorf("%+v gave %v", clash, err)
		}
	}
	must(t, first.Close())
	second, err := StartBroker(o)
	must(t, err)
	must(t, second.Close())
}

func BenchmarkOpenSimulateClose(b *testing.B) {
	plan := newPlan(b, 64, 1)
	for b.Loop() {
		c, err := Open(b.Context(), Options{})
		must(b, err)
		_, _, err = c.Simulate(b.Context(), plan, RunOptions{})
		must(b, errors.Join(err, c.Close()))
	}
}
