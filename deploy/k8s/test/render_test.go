// Package test checks the manifests without a cluster. It is a module of its
// own, to keep Kubernetes out of the programs' dependencies.
package test

import (
	"os"
	"path/filepath"
	"regexp"
	"testing"

	apps "k8s.io/api/apps/v1"
	batch "k8s.io/api/batch/v1"
	core "k8s.io/api/core/v1"
	networking "k8s.io/api/networking/v1"
	policy "k8s.io/api/policy/v1"
	meta "k8s.io/apimachinery/pkg/apis/meta/v1"
	"sigs.k8s.io/json"
	"sigs.k8s.io/kustomize/api/krusty"
	"sigs.k8s.io/kustomize/kyaml/filesys"
)

// scaledObject is the part of KEDA's type that we use.
type scaledObject struct {
	meta.TypeMeta   `json:",inline"`
	meta.ObjectMeta `json:"metadata"`
	Spec            struct {
		ScaleTargetRef struct {
			Name string `json:"name"`
		} `json:"scaleTargetRef"`
		MinReplicaCount int32 `json:"minReplicaCount"`
		MaxReplicaCount int32 `json:"maxReplicaCount"`
		PollingInterval int32 `json:"pollingInterval"`
		CooldownPeriod  int32 `json:"cooldownPeriod"`
		Triggers        []struct {
			Type     string `json:"type"`
			Metadata struct {
				URL           string `json:"url"`
				Format        string `json:"format"`
				ValueLocation string `json:"valueLocation"`
				TargetValue   string `json:"targetValue"`
			} `json:"metadata"`
		} `json:"triggers"`
	} `json:"spec"`
}

type manifests []meta.Object

func must[T any](value T, err error) T {
	check(err)
	return value
}

func check(err error) {
	if err != nil {
		panic(err)
	}
}

// render builds a kustomization, and refuses unknown, repeated and miscased fields.
func render(t *testing.T, folder string) (m manifests) {
	resources, err := krusty.MakeKustomizer(krusty.MakeDefaultOptions()).Run(filesys.MakeFsOnDisk(), folder)
	if err != nil {
		t.Fatal(err)
	}
	for _, r := range resources.Resources() {
		object, ok := map[string]meta.Object{
			"v1 Namespace":                       &core.Namespace{},
			"v1 ConfigMap":                       &core.ConfigMap{},
			"v1 Secret":                          &core.Secret{},
			"v1 Service":                         &core.Service{},
			"v1 PersistentVolumeClaim":           &core.PersistentVolumeClaim{},
			"apps/v1 StatefulSet":                &apps.StatefulSet{},
			"apps/v1 Deployment":                 &apps.Deployment{},
			"batch/v1 Job":                       &batch.Job{},
			"batch/v1 CronJob":                   &batch.CronJob{},
			"policy/v1 PodDisruptionBudget":      &policy.PodDisruptionBudget{},
			"networking.k8s.io/v1 NetworkPolicy": &networking.NetworkPolicy{},
			"keda.sh/v1alpha1 ScaledObject":      &scaledObject{},
		}[r.GetApiVersion()+" "+r.GetKind()]
		if !ok {
			t.Fatalf("%s is of an unknown kind", r.CurId())
		}
		if faults, err := json.UnmarshalStrict(must(r.MarshalJSON()), object); err != nil || len(faults) > 0 {
			t.Fatalf("%s: %v %v", r.CurId(), err, faults)
		}
		if r.GetKind() != "Namespace" && r.GetNamespace() != "montevar" {
			t.Errorf("%s is outside the namespace", r.CurId())
		}
		m = append(m, object)
	}
	return m
}

const siteToken = "the-site-token"

// site writes the manual's overlay, from the first so many of its YAML blocks.
func site(t *testing.T, blocks int) (folder string) {
	root := t.TempDir()
	folder = filepath.Join(root, "site")
	check(os.CopyFS(filepath.Join(root, "base"), os.DirFS("../base")))
	check(os.CopyFS(folder, os.DirFS("../../../examples")))
	var overlay []byte
	for _, block := range regexp.MustCompile("(?s)```yaml\n(.*?)```").FindAllSubmatch(must(os.ReadFile("../../../docs/deploy.md")), blocks) {
		overlay = append(overlay, block[1]...)
	}
	check(os.WriteFile(folder+"/kustomization.yaml", overlay, 0o666))
	check(os.WriteFile(folder+"/credentials.env", []byte("token="+siteToken+"\n"), 0o666))
	return folder
}

func all[T meta.Object](m manifests) (objects []T) {
	for _, object := range m {
		if object, ok := object.(T); ok {
			objects = append(objects, object)
		}
	}
	return objects
}

func find[T meta.Object](t *testing.T, m manifests, name string) (none T) {
	t.Helper()
	for _, object := range all[T](m) {
		if object.GetName() == name {
			return object
		}
	}
	t.Fatalf("no %T is named %s", none, name)
	return none
}

// pods gives each workload's template, by the workload's name.
func (m manifests) pods(t *testing.T) map[string]core.PodTemplateSpec {
	return map[string]core.PodTemplateSpec{
		"broker":   find[*apps.StatefulSet](t, m, "broker").Spec.Template,
		"worker":   find[*apps.Deployment](t, m, "worker").Spec.Template,
		"simulate": find[*batch.Job](t, m, "simulate").Spec.Template,
		"nightly":  find[*batch.CronJob](t, m, "nightly").Spec.JobTemplate.Spec.Template,
	}
}
