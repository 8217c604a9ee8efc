# The chart's defaults: the operator in the namespace sparkjob, and the jobs' ServiceAccount in default.
apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization
resources:
  - ../../charts/sparkjob-operator/files
  - namespace.yaml
  - operator.generated.yaml
