apiVersion: v2
name: matrix-user-operator
description: Keeps the accounts of a Synapse homeserver equal to what is declared in Git.
type: application
version: 0.3.0
appVersion: 0.3.0
# The CRDs' validation rules use fieldPath. "-0" admits versions such as 1.30.2-gke.1.
kubeVersion: ">=1.28.0-0"
keywords: [matrix, synapse, operator, gitops]
