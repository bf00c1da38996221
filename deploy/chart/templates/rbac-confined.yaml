{{- range .Values.watchNamespaces }}
---
apiVersion: rbac.authorization.k8s.io/v1
kind: Role
metadata:
  name: {{ include "operator.name" $ }}
  namespace: {{ quote . }}
  labels:
    {{- include "operator.labels" $ | nindent 4 }}
rules:
  {{- include "operator.rules" $ | nindent 2 }}
  # A Role can grant this for the namespace that it is in.
  - apiGroups: [""]
    resources: [namespaces]
    resourceNames: [{{ quote . }}]
    verbs: [get]
---
apiVersion: rbac.authorization.k8s.io/v1
kind: RoleBinding
metadata:
  name: {{ include "operator.name" $ }}
  namespace: {{ quote . }}
  labels:
    {{- include "operator.labels" $ | nindent 4 }}
roleRef:
  apiGroup: rbac.authorization.k8s.io
  kind: Role
  name: {{ include "operator.name" $ }}
subjects:
  {{- include "operator.subjects" $ | nindent 2 }}
{{- end }}
