apiVersion: v2
name: matrix-user-operator
description: Keeps the accounts of a Synapse homeserver equal to what is declared in Git.
type: application
version: 0.1.0
appVersion: 0.1.0
keywords: [matrix, synapse, operator, gitops]
