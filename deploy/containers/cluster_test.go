//go:build linux

package containers

import (
	"crypto/rand"
	"fmt"
	"io"
	"net/http"
	"regexp"
	"strconv"
	"strings"
	"testing"
	"time"
)

// A network runs containers of one image. Its name starts each of theirs.
type network struct {
	t           *testing.T
	name, image string
}

// start runs a command in a container that the others know as host.
func (n network) start(host, options, command string) (container string) {
	container = n.name + "-" + host
	run(n.t, strings.Fields(fmt.Sprintf(
		"docker create --name %s --network %s --network-alias %s --read-only --tmpfs /tmp --cap-drop ALL"+
			" --env MONTEVAR_TOKEN --env MONTEVAR_NATS=nats://a:4222,nats://b:4222,nats://c:4222 --env MONTEVAR_REPLICAS=3 %s %s %s --metrics 0.0.0.0:9090",
		container, n.name, host, options, n.image, command))...)
	n.t.Cleanup(func() {
		if n.t.Failed() {
			stdout, stderr, _ := try("docker", "logs", "--tail", "20", container)
			n.t.Logf("%s:\n%s\n%s", host, stdout, stderr)
		}
		run(n.t, "docker", "rm", "--force", "--volumes", container)
	})
	run(n.t, "docker", "start", container)
	return container
}

// await polls a page of a running container until it will do.
func (n network) await(container, path string, willDo func(page string) bool) {
	n.t.Helper()
	client := http.Client{Timeout: 5 * time.Second, Transport: &http.Transport{DisableKeepAlives: true}}
	for deadline := time.Now().Add(patience); time.Now().Before(deadline); time.Sleep(250 * time.Millisecond) {
		address := run(n.t, "docker", "inspect", "--format", "{{range .NetworkSettings.Networks}}{{.IPAddress}}{{end}}", container)
		if address == "" {
			n.t.Fatalf("%s has ended", container)
		}
		response, err := client.Get("http://" + address + ":9090" + path)
		if err != nil {
			continue
		}
		page, err := io.ReadAll(response.Body)
		response.Body.Close()
		if err == nil && response.StatusCode == http.StatusOK && willDo(string(page)) {
			return
		}
	}
	n.t.Fatalf("gave up on %s of %s", path, container)
}

// awaitProgress returns when ten more tasks are done, more than can have been under way, and others remain.
func (n network) awaitProgress(coordinator string) {
	n.t.Helper()
	gauge, first := regexp.MustCompile(`(?m)^montevar_run_tasks_remaining\S* (\d+)$`), 0
	n.await(coordinator, "/metrics", func(page string) bool {
		match := gauge.FindStringSubmatch(page)
		if match == nil {
			return false
		}
		remaining, _ := strconv.Atoi(match[1])
		first = max(first, remaining)
		return 0 < remaining && remaining <= first-10
	})
}

func testCluster(t *testing.T, image string) {
	t.Setenv("MONTEVAR_TOKEN", rand.Text())
	n := network{t, uniqueName(), image}
	run(t, "docker", "network", "create", n.name)
	undo(t, "docker", "network", "rm", n.name)

	var brokers []string
	for _, host := range []string{"a", "b", "c"} {
		brokers = append(brokers, n.start(host, "", "coordinator broker --name "+host+
			" --listen 0.0.0.0:4222 --cluster-listen 0.0.0.0:6222 --peers a:6222,b:6222,c:6222 --store /tmp/store"))
	}
	for _, broker := range brokers {
		n.await(broker, "/readyz", func(string) bool { return true })
	}

	// The workers are slowed, so that the run outlasts the faults.
	worker := n.start("worker", "--cpus 0.1", "worker --slots 1")
	coordinator := n.start("coordinator", "", "coordinator simulate --config /sample/montevar.yaml --paths 2e7 --task-paths 5e4")
	n.awaitProgress(coordinator)

	run(t, "docker", "kill", brokers[0])
	n.awaitProgress(coordinator)

	// The stand-in also takes the worker's address, so that its old connection cannot revive.
	run(t, "docker", "network", "disconnect", n.name, worker)
	standIn := n.start("stand-in", "--cpus 0.1", "worker --slots 1")
	n.awaitProgress(coordinator)
	run(t, "docker", "network", "connect", n.name, worker)
	run(t, "docker", "stop", standIn)
	n.awaitProgress(coordinator)

	run(t, "docker", "update", "--cpus", "1", worker)
	if code := run(t, "docker", "wait", coordinator); code != "0" {
		t.Fatalf("the coordinator ended with code %s", code)
	}
	wantEmbedded(t, run(t, "docker", "logs", coordinator), "--paths", "2e7")
}
