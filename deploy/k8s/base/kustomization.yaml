# Three brokers, workers, one run now and one each night. docs/deploy.md shows the overlay
# that gives it an image, a token and your files.
apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization
namespace: montevar
resources: [namespace.yaml, broker.yaml, worker.yaml, job.yaml, nightly.yaml, network.yaml]

labels:
  - pairs: {app.kubernetes.io/name: montevar}
    includeTemplates: true

# A Job's pods cannot be changed, so the names that they refer to must not.
generatorOptions: {disableNameSuffixHash: true}

secretGenerator:
  - name: credentials
    literals: [token=] # the brokers refuse to start until it is set

configMapGenerator:
  - name: settings
    literals:
      - MONTEVAR_NATS=nats://broker:4222
      - MONTEVAR_REPLICAS=3
      - MONTEVAR_LOG_FORMAT=json
  - name: input
    files: [montevar.yaml]

replacements:
  - source: {kind: Job, name: simulate, fieldPath: spec}
    targets:
      - select: {kind: CronJob, name: nightly}
        fieldPaths: [spec.jobTemplate.spec]
