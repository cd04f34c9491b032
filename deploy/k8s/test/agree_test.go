package test

import (
	"fmt"
	"net/url"
	"reflect"
	"slices"
	"strings"
	"testing"

	apps "k8s.io/api/apps/v1"
	batch "k8s.io/api/batch/v1"
	core "k8s.io/api/core/v1"
	networking "k8s.io/api/networking/v1"
	policy "k8s.io/api/policy/v1"
	meta "k8s.io/apimachinery/pkg/apis/meta/v1"
	"k8s.io/apimachinery/pkg/labels"
	"k8s.io/apimachinery/pkg/util/intstr"
)

func TestManifestsAgree(t *testing.T) {
	for name, folder := range map[string]string{"base": "../base", "keda": "../keda", "manual": site(t, 1)} {
		t.Run(name, func(t *testing.T) {
			m := render(t, folder)
			checkPods(t, m)
			checkSelectors(t, m)
			checkAddresses(t, m)
			checkPolicies(t, m)
		})
	}
}

func want(t *testing.T, what string, got, want any) {
	t.Helper()
	if !reflect.DeepEqual(got, want) {
		t.Errorf("%s: got %v, want %v", what, got, want)
	}
}

// port gives the number of a pod's named port.
func port(t *testing.T, pod core.PodTemplateSpec, name intstr.IntOrString) int32 {
	t.Helper()
	for _, p := range pod.Spec.Containers[0].Ports {
		if p.Name == name.StrVal {
			return p.ContainerPort
		}
	}
	t.Fatalf("%s has no port %s", pod.Spec.Containers[0].Name, &name)
	return 0
}

func flag(c core.Container, name string) string {
	for _, arg := range c.Args {
		if value, ok := strings.CutPrefix(arg, "--"+name+"="); ok {
			return value
		}
	}
	return ""
}

func checkPods(t *testing.T, m manifests) {
	for name, pod := range m.pods(t) {
		c := pod.Spec.Containers[0]
		want(t, name+" is confined", *pod.Spec.SecurityContext.RunAsNonRoot && *c.SecurityContext.ReadOnlyRootFilesystem &&
			!*c.SecurityContext.AllowPrivilegeEscalation && slices.Contains(c.SecurityContext.Capabilities.Drop, "ALL"), true)
		want(t, name+" has resources", !c.Resources.Requests.Cpu().IsZero() && !c.Resources.Limits.Memory().IsZero(), true)
		want(t, name+"'s image", c.Image, m.pods(t)["broker"].Spec.Containers[0].Image)
		for _, p := range c.Ports {
			listen := map[string]string{"clients": "listen", "peers": "cluster-listen", "metrics": "metrics"}[p.Name]
			want(t, name+" --"+listen, flag(c, listen), fmt.Sprint("0.0.0.0:", p.ContainerPort))
		}
		var volumes, mounts []string
		for _, v := range pod.Spec.Volumes {
			volumes = append(volumes, v.Name)
			if v.ConfigMap != nil {
				find[*core.ConfigMap](t, m, v.ConfigMap.Name)
			} else {
				find[*core.PersistentVolumeClaim](t, m, v.PersistentVolumeClaim.ClaimName)
			}
		}
		if name == "broker" {
			volumes = append(volumes, find[*apps.StatefulSet](t, m, name).Spec.VolumeClaimTemplates[0].Name)
		}
		for _, mount := range c.VolumeMounts {
			mounts = append(mounts, mount.Name)
		}
		want(t, name+"'s mounts", mounts, volumes)
	}
}

func selects(selector *meta.LabelSelector, pod core.PodTemplateSpec) bool {
	return must(meta.LabelSelectorAsSelector(selector)).Matches(labels.Set(pod.Labels))
}

func checkSelectors(t *testing.T, m manifests) {
	only := func(workload string, selector *meta.LabelSelector) {
		t.Helper()
		for name, pod := range m.pods(t) {
			want(t, fmt.Sprint(selector.MatchLabels, " selects ", name), selects(selector, pod), name == workload)
		}
	}
	only("broker", find[*apps.StatefulSet](t, m, "broker").Spec.Selector)
	only("worker", find[*apps.Deployment](t, m, "worker").Spec.Selector)
	for _, name := range []string{"broker", "worker"} {
		only(name, find[*policy.PodDisruptionBudget](t, m, name).Spec.Selector)
	}
	for _, service := range all[*core.Service](m) {
		only("broker", &meta.LabelSelector{MatchLabels: service.Spec.Selector})
		for _, p := range service.Spec.Ports {
			want(t, "target of "+p.Name, port(t, m.pods(t)["broker"], p.TargetPort), p.Port)
		}
	}
}

// served names the service port that a URL reaches.
func served(t *testing.T, m manifests, address string) string {
	u := must(url.Parse(address))
	for _, p := range find[*core.Service](t, m, strings.TrimSuffix(u.Hostname(), ".montevar")).Spec.Ports {
		if fmt.Sprint(p.Port) == u.Port() {
			return p.Name
		}
	}
	return ""
}

func checkAddresses(t *testing.T, m manifests) {
	set, settings := find[*apps.StatefulSet](t, m, "broker"), find[*core.ConfigMap](t, m, "settings").Data
	want(t, "MONTEVAR_NATS", served(t, m, settings["MONTEVAR_NATS"]), "clients")
	want(t, "MONTEVAR_REPLICAS", settings["MONTEVAR_REPLICAS"], fmt.Sprint(*set.Spec.Replicas))

	service := find[*core.Service](t, m, set.Spec.ServiceName)
	want(t, "unready nodes have names", service.Spec.ClusterIP == "None" && service.Spec.PublishNotReadyAddresses, true)
	var peers []string
	for i := range *set.Spec.Replicas {
		peers = append(peers, fmt.Sprintf("%s-%d.%s:%d", set.Name, i, service.Name, port(t, set.Spec.Template, intstr.FromString("peers"))))
	}
	want(t, "--peers", flag(set.Spec.Template.Spec.Containers[0], "peers"), strings.Join(peers, ","))
}

// allowed says whether the policies let one pod of the namespace connect to another.
func allowed(m manifests, from, to core.PodTemplateSpec, port int32) bool {
	lets := func(peers []networking.NetworkPolicyPeer, ports []networking.NetworkPolicyPort, pod core.PodTemplateSpec) bool {
		return slices.ContainsFunc(ports, func(p networking.NetworkPolicyPort) bool { return p.Port.IntVal == port }) &&
			(len(peers) == 0 || slices.ContainsFunc(peers, func(p networking.NetworkPolicyPeer) bool { return selects(p.PodSelector, pod) }))
	}
	var out, in bool
	for _, p := range all[*networking.NetworkPolicy](m) {
		for _, rule := range p.Spec.Egress {
			out = out || selects(&p.Spec.PodSelector, from) && lets(rule.To, rule.Ports, to)
		}
		for _, rule := range p.Spec.Ingress {
			in = in || selects(&p.Spec.PodSelector, to) && lets(rule.From, rule.Ports, from)
		}
	}
	return out && in
}

func checkPolicies(t *testing.T, m manifests) {
	for from, client := range m.pods(t) {
		want(t, from+" is isolated", selects(&find[*networking.NetworkPolicy](t, m, "montevar").Spec.PodSelector, client), true)
		for to, server := range m.pods(t) {
			for _, p := range server.Spec.Containers[0].Ports {
				want(t, fmt.Sprint(from, " reaches ", p.Name, " of ", to), allowed(m, client, server, p.ContainerPort),
					p.Name == "clients" || p.Name == "peers" && from == "broker")
			}
		}
	}
}

func TestNoTokenIsCommitted(t *testing.T) {
	want(t, "token", string(find[*core.Secret](t, render(t, "../base"), "credentials").Data["token"]), "")
}

func TestRetries(t *testing.T) {
	m := render(t, "../base")
	job := find[*batch.Job](t, m, "simulate").Spec
	want(t, "nightly", find[*batch.CronJob](t, m, "nightly").Spec.JobTemplate.Spec, job)
	want(t, "restart policy", job.Template.Spec.RestartPolicy, core.RestartPolicyNever)
	want(t, "failure policy", job.PodFailurePolicy.Rules, []batch.PodFailurePolicyRule{
		{Action: batch.PodFailurePolicyActionIgnore, OnPodConditions: []batch.PodFailurePolicyOnPodConditionsPattern{
			{Type: core.DisruptionTarget, Status: core.ConditionTrue}}},
		{Action: batch.PodFailurePolicyActionFailJob, OnExitCodes: &batch.PodFailurePolicyOnExitCodesRequirement{
			ContainerName: &job.Template.Spec.Containers[0].Name, Operator: batch.PodFailurePolicyOnExitCodesOpIn, Values: []int32{3, 64}}},
	})
}

func TestScaler(t *testing.T) {
	m := render(t, "../keda")
	scaler := find[*scaledObject](t, m, "worker").Spec
	want(t, "replicas are left to KEDA", find[*apps.Deployment](t, m, scaler.ScaleTargetRef.Name).Spec.Replicas == nil, true)
	want(t, "URL", served(t, m, scaler.Triggers[0].Metadata.URL), "metrics")
}

func TestManualMountsPrices(t *testing.T) {
	pods := render(t, site(t, 2)).pods(t)
	for _, name := range []string{"simulate", "nightly"} {
		want(t, name+"'s input", pods[name].Spec.Volumes[0], core.Volume{Name: "input",
			VolumeSource: core.VolumeSource{PersistentVolumeClaim: &core.PersistentVolumeClaimVolumeSource{ClaimName: "prices"}}})
	}
}
