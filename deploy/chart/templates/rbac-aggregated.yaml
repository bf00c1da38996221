{{- $wanted := toString .Values.aggregateRoles }}
{{- if or (eq $wanted "true") (and (eq $wanted "auto") (not .Values.watchNamespaces)) }}
apiVersion: rbac.authorization.k8s.io/v1
kind: ClusterRole
metadata:
  name: {{ include "operator.name" . }}-view
  labels:
    {{- include "operator.labelsWith" (list . (dict "rbac.authorization.k8s.io/aggregate-to-view" "true")) | nindent 4 }}
rules:
  - apiGroups: [matrixops.dev]
    resources: [matrixdirectories, matrixhomeservers, matrixrooms, matrixusers, userratelimits]
    verbs: [get, list, watch]
---
apiVersion: rbac.authorization.k8s.io/v1
kind: ClusterRole
metadata:
  name: {{ include "operator.name" . }}-edit
  labels:
    {{- include "operator.labelsWith" (list . (dict "rbac.authorization.k8s.io/aggregate-to-edit" "true")) | nindent 4 }}
rules:
  # Not a MatrixHomeserver or a MatrixDirectory, which decide who may do what, and not status,
  # which records who owns an account.
  - apiGroups: [matrixops.dev]
    resources: [matrixrooms, matrixusers, userratelimits]
    verbs: [create, update, patch, delete, deletecollection]
{{- end }}
