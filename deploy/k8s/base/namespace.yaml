apiVersion: v1
kind: Namespace
metadata:
  name: montevar
  labels:
    pod-security.kubernetes.io/enforce: restricted
