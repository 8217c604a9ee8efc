apiVersion: v1
kind: Namespace
metadata:
  name: sparkjob
  labels:
    pod-security.kubernetes.io/enforce: restricted
