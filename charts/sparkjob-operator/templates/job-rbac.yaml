{{- /* A driver makes and removes its executors. Where spark-submit makes the driver, it applies the rest. */}}
{{- define "sparkjob.rules.driver" -}}
- apiGroups: ['']
  resources: [pods, services, configmaps, persistentvolumeclaims]
  verbs: [get, list, watch, create, update, patch, delete, deletecollection]
- apiGroups: [networking.k8s.io]
  resources: [networkpolicies]
  verbs: [get, create, patch, delete]
{{- end }}

{{- $account := .Values.jobServiceAccount }}
{{- /* Drivers outlive the release, and still need these. */}}
{{- $keep := dict "helm.sh/resource-policy" "keep" "argocd.argoproj.io/sync-options" "Delete=false" }}
{{- range $namespace := include "sparkjob.jobNamespaces" . | fromJsonArray }}
{{- if $account.create }}
---
apiVersion: v1
kind: ServiceAccount
metadata:
  name: {{ $account.name | quote }}
  namespace: {{ $namespace | quote }}
  labels:
    {{- include "sparkjob.labels" $ | nindent 4 }}
  annotations:
    {{- merge (dict) $keep $account.annotations | toYaml | nindent 4 }}
{{- end }}
{{- $subjects := list (dict "kind" "ServiceAccount" "name" $account.name "namespace" $namespace) | toYaml }}
{{- $name := print (include "sparkjob.globalName" $) ":driver" }}
{{- include "sparkjob.grant" (dict "root" $ "name" $name "namespace" $namespace "annotations" $keep "subjects" $subjects "rules" (include "sparkjob.rules.driver" $)) }}
{{- end }}
