package cluster

import (
	"context"
	"errors"
	"fmt"
	"io"
	"net/http"
	"strings"
	"sync"
	"testing"
	"time"
)

// shows waits until a page has the text. The page starts with its status code.
func shows(t *testing.T, address, path, text string) {
	t.Helper()
	client := http.Client{Transport: &http.Transport{DisableKeepAlives: true}}
	eventually(t, fmt.Sprintf("%q at %s", text, path), func() bool {
		response, err := client.Get("http://" + address + path)
		if err != nil {
			return false
		}
		defer response.Body.Close()
		body, _ := io.ReadAll(response.Body)
		return strings.Contains(fmt.Sprint(response.StatusCode, " ", string(body)), text)
	})
}

func TestMetricsFollowARun(t *testing.T) {
	t.Parallel()
	login, addresses := Credentials{Token: "sesame"}, freeAddresses(t, 2)
	worker, url := addresses[0], "nats://"+addresses[1]
	var working sync.WaitGroup
	t.Cleanup(working.Wait)
	working.Go(func() {
		if err := Work(t.Context(), Options{URL: url, Credentials: login, Slots: 1, Metrics: worker}); err != nil {
			t.Error(err)
		}
	})
	shows(t, worker, "/healthz", "200 ok")
	shows(t, worker, "/readyz", "503")
	shows(t, worker, "/metrics", "\nmontevar_connected 0\n")

	b, err := StartBroker(BrokerOptions{Listen: addresses[1], Demand: login, Metrics: "127.0.0.1:0"})
	must(t, err)
	defer b.Close()
	c := open(t, Options{URL: url, Credentials: login, Metrics: "127.0.0.1:0"})
	broker, coordinator := b.metrics.Address(), c.metrics.Address()
	for _, address := range []string{worker, broker, coordinator} {
		shows(t, address, "/readyz", "200 ok")
	}
	shows(t, worker, "/metrics", "\nmontevar_worker_slots 1\n")
	_, _, err = c.Simulate(withPatience(t), newPlan(t, 1000, 1), RunOptions{TaskPaths: 100})
	must(t, err)
	shows(t, worker, "/metrics", "\nmontevar_worker_tasks_done_total 10\n")
	shows(t, worker, "/metrics", "\nmontevar_worker_tasks_failed_total 0\n")
	shows(t, worker, "/metrics", "\nmontevar_tasks_remaining 0\n")
	shows(t, coordinator, "/metrics", "\nmontevar_run_results_merged 10\n")
	shows(t, broker, "/metrics", "\nmontevar_broker_clients 2\n")
	must(t, b.Close())
	shows(t, worker, "/readyz", "503 not connected")
}

func TestBrokerCountsTheTasksOfRunsWithoutWorkers(t *testing.T) {
	t.Parallel()
	b, err := StartBroker(BrokerOptions{Listen: "127.0.0.1:0", Metrics: "127.0.0.1:0"})
	must(t, err)
	defer b.Close()
	ctx, stop := context.WithCancel(withPatience(t))
	ended := make(chan error, 2)
	for _, tasks := range []int64{30, 12} {
		c, plan := open(t, Options{URL: b.URL(), Metrics: "127.0.0.1:0"}), newPlan(t, 100*tasks, 1)
		go func() {
			_, _, err := c.Simulate(ctx, plan, RunOptions{TaskPaths: 100})
			ended <- err
		}()
		shows(t, c.metrics.Address(), "/metrics", fmt.Sprintf("\nmontevar_run_tasks_remaining %d\n", tasks))
	}
	shows(t, b.metrics.Address(), "/metrics", "\nmontevar_tasks_remaining 42\n")
	stop()
	for range 2 {
		if err := <-ended; !errors.Is(err, context.Canceled) {
			t.Errorf("got %v", err)
		}
	}
}

func TestBacklogForgetsSilentRunsAndIgnoresJunk(t *testing.T) {
	b, start := backlog{runs: map[string]announcement{}}, time.Now()
	b.hear("a", "5", start)
	b.hear("b", "9", start)
	b.hear("b", "7", start.Add(time.Second))
	b.hear("c", "-1", start)
	b.hear("d", "many", start)
	if both, one := b.sum(start.Add(time.Second)), b.sum(start.Add(backlogLasts+1)); both != 12 || one != 7 {
		t.Errorf("got %d and then %d, want 12 and 7", both, one)
	}
}
