//go:build unix

package e2e

import (
	"context"
	"net"
	"sync"
	"testing"
	"time"
)

// A link is one program's network: a TCP proxy to the broker that can stall or be cut.
type link struct {
	listener net.Listener
	lag      time.Duration // of every write
	broker   func() string // the broker's present address

	flowing sync.RWMutex // locked while the link stalls

	mu   sync.Mutex
	up   context.Context // ends when the link is cut
	down context.CancelFunc
}

func newLink(t *testing.T, broker func() string, lag time.Duration) *link {
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	if err != nil {
		t.Fatal(err)
	}
	l := &link{listener: listener, lag: lag, broker: broker}
	l.up, l.down = context.WithCancel(t.Context())
	t.Cleanup(func() { listener.Close() })
	go func() {
		for {
			client, err := listener.Accept()
			if err != nil {
				return
			}
			go l.carry(client)
		}
	}()
	return l
}

func (l *link) natsFlag() string { return " --nats nats://" + l.listener.Addr().String() }

func (l *link) carry(client net.Conn) {
	defer client.Close()
	l.mu.Lock()
	ctx, hangUp := context.WithCancel(l.up)
	l.mu.Unlock()
	defer hangUp()
	broker, err := new(net.Dialer).DialContext(ctx, "tcp", l.broker())
	if err != nil {
		return
	}
	defer broker.Close()
	go func() { l.pump(client, broker); hangUp() }()
	go func() { l.pump(broker, client); hangUp() }()
	<-ctx.Done()
}

func (l *link) pump(to, from net.Conn) {
	for buffer := make([]byte, 1<<18); ; {
		n, err := from.Read(buffer)
		if err != nil {
			return
		}
		time.Sleep(l.lag)
		l.flowing.RLock()
		data := buffer[:n]
		l.flowing.RUnlock()
		if _, err := to.Write(data); err != nil {
			return
		}
	}
}

// stall holds every byte back, and tells neither end.
func (l *link) stall() (mend func()) {
	l.flowing.Lock()
	return l.flowing.Unlock
}

// cut drops the connections with the bytes on their way, and turns new ones away.
func (l *link) cut(ctx context.Context) (mend func()) {
	l.down()
	return func() {
		l.mu.Lock()
		defer l.mu.Unlock()
		l.up, l.down = context.WithCancel(ctx)
	}
}
