{{- $wanted := toString .Values.aggregateRoles }}
{{- if or (eq $wanted "true") (and (eq $wanted "auto") (not .Values.watchNamespaces)) }}
apiVersion: rbac.authorization.k8s.io/v1
kind: ClusterRole
metadata:
  name: {{ include "operator.name" . }}-view
  labels:
    {{- include "operator.labels" . | nindent 4 }}
    rbac.authorization.k8s.io/aggregate-to-view: "true"
rules:
  - apiGroups: [matrixops.dev]
    resources: [matrixhomeservers, matrixusers, userratelimits]
    verbs: [get, list, watch]
---
apiVersion: rbac.authorization.k8s.io/v1
kind: ClusterRole
metadata:
  name: {{ include "operator.name" . }}-edit
  labels:
    {{- include "operator.labels" . | nindent 4 }}
    rbac.authorization.k8s.io/aggregate-to-edit: "true"
rules:
  # Not a MatrixHomeserver, which decides who may do what, and not status, which records who
  # owns an account.
  - apiGroups: [matrixops.dev]
    resources: [matrixusers, userratelimits]
    verbs: [create, update, patch, delete, deletecollection]
{{- end }}
