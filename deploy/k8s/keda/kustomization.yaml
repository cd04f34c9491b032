# The base, with as many workers as the tasks that remain call for.
apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization
namespace: montevar
resources: [../base, scaler.yaml]

patches:
  - target: {kind: Deployment, name: worker}
    patch: '[{"op": "remove", "path": "/spec/replicas"}]' # or each apply would reset the count
