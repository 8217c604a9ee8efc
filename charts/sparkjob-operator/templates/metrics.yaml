{{- $name := include "sparkjob.name" . }}
{{- $labels := include "sparkjob.labels" . | fromYaml }}
apiVersion: v1
kind: Service
metadata:
  name: {{ $name }}-metrics
  namespace: {{ .Release.Namespace | quote }}
  labels:
    {{- toYaml $labels | nindent 4 }}
spec:
  clusterIP: None
  # A replica that is not ready is the one most worth measuring.
  publishNotReadyAddresses: true
  selector:
    {{- include "sparkjob.selector" . | nindent 4 }}
  ports:
    - {name: metrics, port: {{ .Values.metrics.port }}, targetPort: metrics}

{{- with .Values.metrics.serviceMonitor }}
{{- if .enabled }}
---
apiVersion: monitoring.coreos.com/v1
kind: ServiceMonitor
metadata:
  name: {{ $name }}
  namespace: {{ $.Release.Namespace | quote }}
  labels:
    {{- merge (dict) .labels $labels | toYaml | nindent 4 }}
spec:
  selector:
    matchLabels:
      {{- include "sparkjob.identity" $ | nindent 6 }}
  endpoints:
    - {port: metrics, interval: {{ .interval }}}
{{- end }}
{{- end }}

{{- with .Values.metrics.prometheusRule }}
{{- if .enabled }}
---
apiVersion: monitoring.coreos.com/v1
kind: PrometheusRule
metadata:
  name: {{ $name }}
  namespace: {{ $.Release.Namespace | quote }}
  labels:
    {{- merge (dict) .labels $labels | toYaml | nindent 4 }}
spec:
  {{- $thisRelease := printf "namespace=%q, service=%q" $.Release.Namespace (print $name "-metrics") }}
  {{- $.Files.Get "files/alerts.yaml" | replace "job=\"sparkjob\"" $thisRelease | trim | nindent 2 }}
{{- end }}
{{- end }}

{{- with .Values.metrics.dashboard }}
{{- if .enabled }}
---
apiVersion: v1
kind: ConfigMap
metadata:
  name: {{ $name }}-dashboard
  namespace: {{ $.Release.Namespace | quote }}
  labels:
    {{- merge (dict) .labels $labels | toYaml | nindent 4 }}
data:
  sparkjob.json: {{ $.Files.Get "files/dashboard.json" | quote }}
{{- end }}
{{- end }}
