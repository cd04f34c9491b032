package cluster

import (
	"cmp"
	"errors"
	"fmt"
	"net"
	"net/netip"
	"os"
	"path/filepath"
	"strconv"

	"github.com/hashicorp/go-hclog"
	"github.com/nats-io/nats-server/v2/server"
)

// BrokerOptions configure a broker that other processes can reach.
type BrokerOptions struct {
	Listen string       // a loopback HOST:PORT, where port 0 picks a free one; "" is 127.0.0.1:4222
	Store  string       // the folder for the streams; "" is a temporary one
	Log    hclog.Logger // nil is silent
}

// A Broker is a NATS server with JetStream.
type Broker struct {
	server    *server.Server
	temporary bool         // whether the store goes when the broker does
	release   func() error // gives up the store
}

// StartBroker returns once the broker accepts connections.
func StartBroker(o BrokerOptions) (*Broker, error) {
	host, port, err := parseListen(cmp.Or(o.Listen, "127.0.0.1:4222"))
	if err != nil {
		return nil, badInput{err}
	}
	return start(&server.Options{Host: host, Port: cmp.Or(port, server.RANDOM_PORT)}, o.Store, orSilent(o.Log))
}

// startEmbedded starts a quiet broker that only this process can reach.
func startEmbedded(store string) (*Broker, error) {
	return start(&server.Options{DontListen: true}, store, hclog.NewNullLogger())
}

func parseListen(listen string) (host string, port int, err error) {
	host, digits, _ := net.SplitHostPort(listen)
	number, err := strconv.ParseUint(digits, 10, 16)
	if err != nil {
		return "", 0, fmt.Errorf("cannot listen on %q; write HOST:PORT, such as 127.0.0.1:4222", listen)
	}
	if ip, _ := netip.ParseAddr(host); !ip.IsLoopback() && host != "localhost" {
		return "", 0, fmt.Errorf("will not listen on %q, as the broker has no authentication; use a loopback address, such as 127.0.0.1:%d", listen, number)
	}
	return host, int(number), nil
}

func start(o *server.Options, store string, log hclog.Logger) (_ *Broker, err error) {
	b := &Broker{temporary: store == ""}
	if o.StoreDir, b.release, err = claimStore(store); err != nil {
		return nil, err
	}
	o.JetStream, o.DisableJetStreamBanner, o.NoSigs = true, true, true
	if b.server, err = server.NewServer(o); err != nil {
		return nil, errors.Join(err, b.release())
	}
	fatal := make(chan string, 1)
	b.server.SetLogger(serverLog{log, fatal}, false, false)
	b.server.Start() // returns when the server is ready, so there is nothing to poll
	select {
	case cause := <-fatal:
		return nil, errors.Join(fmt.Errorf("starting the broker: %s", cause), b.Close())
	default:
		return b, nil
	}
}

// claimStore locks the folder, or makes a temporary one that release removes.
func claimStore(folder string) (_ string, release func() error, err error) {
	if folder == "" {
		if folder, err = os.MkdirTemp("", "montevar-"); err != nil {
			return "", nil, fmt.Errorf("the broker needs a temporary folder: %w; set TMPDIR to one that can be written", err)
		}
		return folder, func() error { return os.RemoveAll(folder) }, nil
	}
	if err := os.MkdirAll(folder, 0o700); err != nil {
		return "", nil, badInput{fmt.Errorf("the store %q cannot be used: %w", folder, err)}
	}
	lock, err := lockFile(filepath.Join(folder, "lock"))
	if errors.Is(err, errLocked) {
		return "", nil, fmt.Errorf("the store %q is in use by another broker; stop that one, or choose another folder", folder)
	} else if err != nil {
		return "", nil, fmt.Errorf("locking the store: %w", err)
	}
	return folder, lock.Close, nil
}

// URL is where clients connect.
func (b *Broker) URL() string { return b.server.ClientURL() }

// Close stops the broker, and unlocks or removes its store.
func (b *Broker) Close() error {
	if b.temporary && b.server.JetStreamEnabled() {
		// Dropping the streams first spares a 50 ms pause in which Shutdown lets their readers go.
		_ = b.server.GlobalAccount().DisableJetStream()
	}
	b.server.Shutdown()
	b.server.WaitForShutdown()
	return b.release()
}

// serverLog passes the server's log to hclog. The server tells of a failed start
// only by logging it as fatal.
type serverLog struct {
	log   hclog.Logger
	fatal chan<- string
}

func (l serverLog) Tracef(format string, v ...any)  { l.log.Trace(fmt.Sprintf(format, v...)) }
func (l serverLog) Debugf(format string, v ...any)  { l.log.Trace(fmt.Sprintf(format, v...)) }
func (l serverLog) Noticef(format string, v ...any) { l.log.Debug(fmt.Sprintf(format, v...)) }
func (l serverLog) Warnf(format string, v ...any)   { l.log.Warn(fmt.Sprintf(format, v...)) }
func (l serverLog) Errorf(format string, v ...any)  { l.log.Error(fmt.Sprintf(format, v...)) }

func (l serverLog) Fatalf(format string, v ...any) {
	select {
	case l.fatal <- fmt.Sprintf(format, v...):
	default:
		l.Errorf(format, v...)
	}
}
