package cluster

import (
	"context"
	"fmt"
	"net"
	"os"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"github.com/nats-io/nats.go/jetstream"
)

// eventually is for states that nothing signals.
func eventually(t *testing.T, what string, holds func() bool) {
	t.Helper()
	for ctx := withPatience(t); !holds(); time.Sleep(20 * time.Millisecond) {
		if ctx.Err() != nil {
			t.Fatalf("never saw %s", what)
		}
	}
}

var portsTried atomic.Int64

// freeAddresses gives each port once, from below the range that the system deals
// out by itself. One from that range could go to another socket before it is used.
func freeAddresses(t *testing.T, n int) (addresses []string) {
	const first, count = 20_000, 10_000
	for tries := 0; len(addresses) < n; tries++ {
		address := fmt.Sprint("127.0.0.1:", first+(100*int64(os.Getpid())+portsTried.Add(1))%count)
		if l, err := net.Listen("tcp", address); err == nil {
			must(t, l.Close())
			addresses = append(addresses, address)
		} else if tries > 100 {
			t.Fatal(err)
		}
	}
	return addresses
}

// startNode starts node i of peers. Closing it early is allowed.
func startNode(t *testing.T, i int, peers []string, o BrokerOptions) *Broker {
	o.Name, o.Listen, o.ClusterListen, o.Peers = fmt.Sprint("node-", i), "127.0.0.1:0", peers[i], peers
	b, err := StartBroker(o)
	must(t, err)
	t.Cleanup(func() { _ = b.Close() })
	return b
}

func TestRunSurvivesTheLossOfANode(t *testing.T) {
	t.Parallel()
	losses := 1
	if os.Getenv("MONTEVAR_LONG") != "" {
		losses = 3
	}
	for lost := range losses {
		t.Run(fmt.Sprint(lost), func(t *testing.T) {
			t.Parallel()
			loseNode(t, lost)
		})
	}
}

// loseNode stops a node in mid-run: the leader of the tasks if lost is 0, or else one after it.
func loseNode(t *testing.T, lost int) {
	login, peers := newCertificates(t), freeAddresses(t, 3)
	login.Token = "sesame"
	log, w := watchLog("")
	var nodes []*Broker
	var urls []string
	for i := range peers {
		nodes = append(nodes, startNode(t, i, peers, BrokerOptions{Demand: login, Metrics: "127.0.0.1:0", Log: log}))
		urls = append(urls, nodes[i].URL())
		if i == 0 && nodes[0].metrics.Ready() == nil {
			t.Error("a node is ready without its peers")
		}
	}
	// A client without replicas comes first, before there is a leader, and another comes last.
	plain := Options{URL: strings.Join(urls, ","), Credentials: login, Slots: 1}
	replicated := plain
	replicated.Replicas = 3
	open(t, plain)
	c := open(t, replicated)
	js, err := jetstream.New(open(t, plain).conn)
	must(t, err)
	startWorker(t, plain)
	eventually(t, "four streams, current on three nodes", func() bool {
		copies := 0
		for info := range js.ListStreams(t.Context()).Info() {
			for _, replica := range info.Cluster.Replicas {
				if replica.Current && info.Config.Replicas == 3 {
					copies++
				}
			}
		}
		return copies == 4*2 && nodes[0].metrics.Ready() == nil
	})
	for i, node := range nodes {
		if node.server.JetStreamIsStreamLeader("$G", "montevar_tasks") {
			lost += i
			break
		}
	}
	victim, plan := nodes[lost%3].server, newPlan(t, 4000, 1)
	ctx, cancel := context.WithTimeout(t.Context(), 2*time.Minute)
	defer cancel()
	tally, _, err := c.Simulate(ctx, plan, RunOptions{TaskPaths: 100, Progress: func(done, _ int64) {
		if done >= 1000 {
			victim.Shutdown()
		}
	}})
	must(t, err)
	checker(t, plan)(t, tally)
	if victim.Running() || strings.Contains(w.String(), "sesame") {
		t.Errorf("the node runs on, or a secret is in the log: %s", w)
	}
	open(t, replicated) // two nodes still serve a client that asks for three
}

func TestRoutesRefuseStrangers(t *testing.T) {
	t.Parallel()
	for obstacle, demands := range map[string][]Credentials{
		"authentication error": {{Token: "sesame"}, {Token: "sesame2"}},
		"TLS route handshake":  {newCertificates(t), newCertificates(t)},
	} {
		log, w := watchLog(obstacle)
		peers := freeAddresses(t, 2)
		first := startNode(t, 0, peers, BrokerOptions{Demand: demands[0], Log: log})
		startNode(t, 1, peers, BrokerOptions{Demand: demands[1], Log: log})
		w.wait(withPatience(t), t)
		if first.server.NumRemotes() > 0 || strings.Contains(w.String(), "sesame") {
			t.Errorf("%d peers, and logged %s", first.server.NumRemotes(), w)
		}
	}
}

func TestNodesWithoutACATrustTheirOwnCertificate(t *testing.T) {
	t.Parallel()
	shared, peers := newCertificates(t), freeAddresses(t, 2)
	shared.CA, shared.Token = "", "sesame"
	startNode(t, 0, peers, BrokerOptions{Demand: shared})
	second := startNode(t, 1, peers, BrokerOptions{Demand: shared})
	eventually(t, "a route", func() bool { return second.server.NumRemotes() == 1 })
}

func TestNodeWaitsForAPeerWithoutAnAddress(t *testing.T) {
	t.Parallel()
	log, w := watchLog("no such host")
	// The resolver turns down a name with an empty label without asking any server.
	node := startNode(t, 0, append(freeAddresses(t, 1), "not..yet:6222"), BrokerOptions{Log: log})
	w.wait(withPatience(t), t)
	if !node.server.Running() {
		t.Error("the node gave up")
	}
}

func TestNodeSaysThatItsPortIsTaken(t *testing.T) {
	t.Parallel()
	peers := freeAddresses(t, 2)
	startNode(t, 0, peers, BrokerOptions{})
	_, err := StartBroker(BrokerOptions{Listen: "127.0.0.1:0", Name: "twin", ClusterListen: peers[0], Peers: peers})
	if err == nil || !strings.Contains(err.Error(), "in use") {
		t.Errorf("got %v", err)
	}
}
