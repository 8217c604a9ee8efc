{{/*
A role and its binding. Takes root, name, rules and subjects (both YAML text), and optionally annotations.
With a namespace they are a Role and a RoleBinding, and otherwise cluster-wide.
*/}}
{{- define "sparkjob.grant" -}}
{{- $kind := empty .namespace | ternary "ClusterRole" "Role" }}
{{- $metadata := pick . "name" "namespace" "annotations" }}
{{- $_ := set $metadata "labels" (include "sparkjob.labels" .root | fromYaml) }}
---
apiVersion: rbac.authorization.k8s.io/v1
kind: {{ $kind }}
metadata:
  {{- toYaml $metadata | nindent 2 }}
rules:
  {{- .rules | nindent 2 }}
---
apiVersion: rbac.authorization.k8s.io/v1
kind: {{ $kind }}Binding
metadata:
  {{- toYaml $metadata | nindent 2 }}
roleRef:
  apiGroup: rbac.authorization.k8s.io
  kind: {{ $kind }}
  name: {{ .name }}
subjects:
  {{- .subjects | nindent 2 }}
{{- end }}

{{/* The same grant in each watched namespace, or cluster-wide when all are watched. */}}
{{- define "sparkjob.grantWhereWatched" -}}
{{- range .root.Values.watchNamespaces }}
{{- include "sparkjob.grant" (merge (dict "namespace" .) $) }}
{{- else }}
{{- include "sparkjob.grant" $ }}
{{- end }}
{{- end }}
