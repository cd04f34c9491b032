package test

import (
	"bytes"
	"context"
	"encoding/json"
	"fmt"
	"hash/crc32"
	"io"
	"io/fs"
	"net"
	"net/http"
	"net/url"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"
	"time"

	batch "k8s.io/api/batch/v1"
	core "k8s.io/api/core/v1"
)

// A node stands in for Kubernetes. It runs a container's command as a process, with
// nothing changed but its addresses, which move to loopback, and its folders.
type node struct {
	t         *testing.T
	ctx       context.Context
	m         manifests
	bin, root string
	// addresses maps "pod:port" to a free address.
	addresses map[string]string
	// deleted counts the earlier Jobs of each name.
	deleted map[string]int
}

func newNode(t *testing.T, m manifests) node {
	ctx, cancel := context.WithTimeout(t.Context(), 5*time.Minute)
	t.Cleanup(cancel)
	n := node{t, ctx, m, t.TempDir(), t.TempDir(), map[string]string{}, map[string]int{}}
	// go test reuses a result until a folder that the test has listed changes.
	for _, folder := range []string{"cmd", "internal", "jobs", "sim"} {
		check(filepath.WalkDir("../../../"+folder, func(_ string, _ fs.DirEntry, err error) error { return err }))
	}
	if out, err := exec.Command("go", "build", "-C", "../../..", "-o", n.bin, "./cmd/...").CombinedOutput(); err != nil {
		t.Fatalf("go build: %v\n%s", err, out)
	}
	return n
}

// address is where a port of a host is here. The service "broker" leads to the first node.
func (n node) address(host string, port any) string {
	if host == "broker" {
		host = "broker-0"
	}
	key := fmt.Sprint(host, ":", port)
	if n.addresses[key] == "" {
		listener := must(net.Listen("tcp", "127.0.0.1:0"))
		defer listener.Close()
		n.addresses[key] = listener.Addr().String()
	}
	return n.addresses[key]
}

// uid is that of the present Job of this name.
func (n node) uid(job string) string {
	return fmt.Sprintf("%08x-0000-4000-8000-%012d", crc32.ChecksumIEEE([]byte(job)), n.deleted[job])
}

// environment resolves a container's variables, for the pod or Job of this name.
func (n node) environment(name string, c core.Container) map[string]string {
	env := map[string]string{}
	for _, source := range c.EnvFrom {
		for key, value := range find[*core.ConfigMap](n.t, n.m, source.ConfigMapRef.Name).Data {
			env[key] = value
		}
	}
	for _, v := range c.Env {
		switch from := v.ValueFrom; {
		case from.SecretKeyRef != nil:
			env[v.Name] = string(find[*core.Secret](n.t, n.m, from.SecretKeyRef.Name).Data[from.SecretKeyRef.Key])
		case from.ResourceFieldRef != nil && from.ResourceFieldRef.Resource == "requests.cpu":
			env[v.Name] = fmt.Sprint(c.Resources.Requests.Cpu().Value())
		case from.FieldRef.FieldPath == "metadata.labels['"+batch.JobNameLabel+"']":
			env[v.Name] = name
		case from.FieldRef.FieldPath == "metadata.labels['"+batch.ControllerUidLabel+"']":
			env[v.Name] = n.uid(name)
		case from.FieldRef.FieldPath == "metadata.name":
			env[v.Name] = "pod-" + name
		}
		if env[v.Name] == "" {
			n.t.Fatalf("%s: %s has no value", name, v.Name)
		}
	}
	return env
}

var hostPort = regexp.MustCompile(`(0\.0\.0\.0|broker(?:-\d)?)(?:\.peers)?:(\d+)`)

func (n node) command(name string, pod core.PodTemplateSpec) *exec.Cmd {
	c := pod.Spec.Containers[0]
	env := n.environment(name, c)
	var changes []string
	for key, value := range env {
		changes = append(changes, "$("+key+")", value)
	}
	for _, mount := range c.VolumeMounts {
		folder := filepath.Join(n.root, name, mount.MountPath)
		check(os.MkdirAll(folder, 0o777))
		changes = append(changes, "="+mount.MountPath, "="+folder)
		for _, v := range pod.Spec.Volumes {
			if v.Name == mount.Name && v.ConfigMap != nil {
				for file, text := range find[*core.ConfigMap](n.t, n.m, v.ConfigMap.Name).Data {
					text = strings.ReplaceAll(text, "/sample", must(filepath.Abs("../../../examples")))
					check(os.WriteFile(filepath.Join(folder, file), []byte(text), 0o666))
				}
			}
		}
	}
	local := func(word string) string {
		return strings.NewReplacer(changes...).Replace(hostPort.ReplaceAllStringFunc(word, func(address string) string {
			parts := hostPort.FindStringSubmatch(address)
			return n.address(strings.Replace(parts[1], "0.0.0.0", name, 1), parts[2])
		}))
	}
	cmd := exec.CommandContext(n.ctx, filepath.Join(n.bin, c.Command[0]))
	for _, word := range slices.Concat(c.Command[1:], c.Args) {
		cmd.Args = append(cmd.Args, local(word))
	}
	// As under a read-only root, there is no folder for temporary files.
	cmd.Env = []string{"TMPDIR=" + filepath.Join(n.root, "absent")}
	for key, value := range env {
		// An unknown variable is ignored, so a misspelt one would go unseen.
		if flag, ok := strings.CutPrefix(key, "MONTEVAR_"); ok {
			help := must(exec.Command(filepath.Join(n.bin, "worker"), "--help").Output())
			want(n.t, key+" is a flag's", regexp.MustCompile(`--`+strings.ToLower(strings.ReplaceAll(flag, "_", "-"))+`=`).Match(help), true)
		}
		cmd.Env = append(cmd.Env, key+"="+local(value))
	}
	return cmd
}

// start runs a command until it ends, or the test does.
func (n node) start(cmd *exec.Cmd) (ended <-chan struct{}) {
	var output bytes.Buffer
	cmd.Stdout, cmd.Stderr = &output, &output
	check(cmd.Start())
	done := make(chan struct{})
	go func() {
		defer close(done)
		if err := cmd.Wait(); err != nil && n.t.Context().Err() == nil || n.t.Failed() {
			n.t.Errorf("%s: %v\n%s", cmd, err, &output)
		}
	}()
	n.t.Cleanup(func() { <-done })
	return done
}

// await polls a page until it is served and matches the pattern.
func (n node) await(address, path, pattern string) {
	n.t.Helper()
	for ; n.ctx.Err() == nil && !n.t.Failed(); time.Sleep(50 * time.Millisecond) {
		response, err := http.DefaultClient.Do(must(http.NewRequestWithContext(n.ctx, "GET", "http://"+address+path, nil)))
		if err != nil {
			continue
		}
		page, err := io.ReadAll(response.Body)
		response.Body.Close()
		if err == nil && response.StatusCode == http.StatusOK && regexp.MustCompile(pattern).Match(page) {
			return
		}
	}
	n.t.Fatalf("%s%s never matched %q", address, path, pattern)
}

func (n node) probe(name string, pod core.PodTemplateSpec) {
	c := pod.Spec.Containers[0]
	for _, probe := range []*core.Probe{c.StartupProbe, c.LivenessProbe, c.ReadinessProbe} {
		if probe != nil {
			n.await(n.address(name, port(n.t, pod, probe.HTTPGet.Port)), probe.HTTPGet.Path, "")
		}
	}
}

type result struct{ Digest string }

func parse(data []byte) (r result) {
	check(json.Unmarshal(data, &r))
	return r
}

// TestCommandsRun follows the manual, with no worker at first, as under KEDA.
func TestCommandsRun(t *testing.T) {
	base := render(t, "../keda")
	n := newNode(t, render(t, site(t, 1)))
	pods, brokers := n.m.pods(t), []string{"broker-0", "broker-1", "broker-2"}
	for _, name := range brokers {
		n.start(n.command(name, pods["broker"]))
	}
	for _, name := range brokers {
		n.probe(name, pods["broker"])
	}

	first := n.start(n.command("simulate", pods["simulate"]))
	trigger := find[*scaledObject](t, base, "worker").Spec.Triggers[0].Metadata
	metrics := must(url.Parse(trigger.URL))
	for _, name := range brokers {
		n.await(n.address(name, metrics.Port()), metrics.Path, `(?m)^`+trigger.ValueLocation+` [1-9]`)
	}
	n.start(n.command("worker", pods["worker"]))
	n.probe("worker", pods["worker"])
	<-first
	<-n.start(n.command("simulate", pods["simulate"])) // a retry

	// The base's own input is the sample too.
	find[*core.ConfigMap](t, n.m, "input").Data = find[*core.ConfigMap](t, base, "input").Data
	<-n.start(n.command("nightly-1", pods["nightly"]))
	if t.Failed() {
		return
	}

	embedded := parse(must(exec.Command(filepath.Join(n.bin, "coordinator"), "simulate", "--config", "../../../examples/montevar.yaml", "--json").Output()))
	want(t, "length of the digest", len(embedded.Digest), 32)
	for _, job := range []string{"simulate", "nightly-1"} {
		want(t, job+"'s file", parse(must(os.ReadFile(filepath.Join(n.root, job, "results", job+".json")))), embedded)
		show := n.command("broker-0", pods["broker"])
		show.Args = []string{"coordinator", "runs", "show", job + "-" + n.uid(job), "--json"}
		want(t, "runs show "+job, parse(must(show.Output())), embedded)
	}

	// A Job that is deleted and applied again may have other input.
	n.deleted["simulate"]++
	again := n.command("simulate", pods["simulate"])
	again.Args = append(again.Args, "--seed=77")
	<-n.start(again)
	fresh := parse(must(os.ReadFile(filepath.Join(n.root, "simulate", "results", "simulate.json"))))
	want(t, "the new Job has its own result", fresh != embedded, true)
}
