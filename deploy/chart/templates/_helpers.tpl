{{/*
Names do not vary with the release. Two operators must never share a namespace, their own or a
watched one, and with fixed names Helm refuses the second.
*/}}
{{- define "operator.name" -}}
matrix-user-operator
{{- end }}

{{- define "operator.selector" -}}
app.kubernetes.io/name: {{ include "operator.name" . }}
{{- end }}

{{/*
Takes a list of the root and one object's own labels. Those go before commonLabels, and neither
can change what the selectors match.
*/}}
{{- define "operator.labelsWith" -}}
{{- $root := first . }}
{{- $fixed := set (include "operator.selector" $root | fromYaml) "app.kubernetes.io/version" $root.Chart.AppVersion }}
{{- merge $fixed (last . | default dict) ($root.Values.commonLabels | default dict) | toYaml }}
{{- end }}

{{- define "operator.labels" -}}
{{ include "operator.labelsWith" (list . dict) }}
{{- end }}

{{/* The metadata of an object in the release's namespace. Takes the same list. */}}
{{- define "operator.metadataWith" -}}
name: {{ include "operator.name" (first .) }}
namespace: {{ (first .).Release.Namespace | quote }}
labels:
  {{- include "operator.labelsWith" . | nindent 2 }}
{{- end }}

{{- define "operator.metadata" -}}
{{ include "operator.metadataWith" (list . dict) }}
{{- end }}

{{- define "operator.image" -}}
{{- if .Values.image.digest -}}
{{ .Values.image.repository }}@{{ .Values.image.digest }}
{{- else -}}
{{ .Values.image.repository }}:{{ .Values.image.tag | default .Chart.AppVersion }}
{{- end }}
{{- end }}

{{- define "operator.subjects" -}}
- kind: ServiceAccount
  name: {{ include "operator.name" . }}
  namespace: {{ .Release.Namespace | quote }}
{{- end }}

{{/* What the operator needs in every namespace that it watches. */}}
{{- define "operator.rules" -}}
- apiGroups: [matrixops.dev]
  resources: [matrixdirectories, matrixhomeservers, matrixrooms, matrixusers, userratelimits]
  verbs: [get, list, watch]
- apiGroups: [matrixops.dev]
  resources: [matrixdirectories/status, matrixhomeservers/status, matrixrooms/status, matrixusers/status, userratelimits/status]
  verbs: [patch]
# For the finalizer, and for the MatrixUsers of a MatrixDirectory.
- apiGroups: [matrixops.dev]
  resources: [matrixusers, userratelimits]
  verbs: [patch]
- apiGroups: [matrixops.dev]
  resources: [matrixusers]
  verbs: [create]
- apiGroups: [""]
  resources: [secrets]
  verbs: [get, list, watch, create, update, delete]
# For avatars.
- apiGroups: [""]
  resources: [configmaps]
  verbs: [get]
- apiGroups: [""]
  resources: [events]
  verbs: [create]
{{- end }}
