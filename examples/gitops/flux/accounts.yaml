apiVersion: source.toolkit.fluxcd.io/v1
kind: GitRepository
metadata:
  name: matrix-accounts
  namespace: flux-system
spec:
  interval: 1m
  url: https://git.example.org/platform/matrix-accounts.git
  ref: {branch: main}
---
apiVersion: kustomize.toolkit.fluxcd.io/v1
kind: Kustomization
metadata:
  name: matrix-accounts
  namespace: flux-system
spec:
  interval: 10m
  # The first attempt may come before the operator's CRDs.
  retryInterval: 1m
  sourceRef: {kind: GitRepository, name: matrix-accounts}
  path: accounts
  targetNamespace: matrix
  # Ready means that Synapse has every account as declared.
  wait: true
  timeout: 5m
  # Pruning runs each removed resource's deletion policy: see docs/gitops.md.
  prune: true
  # Deleting this Kustomization must not delete the accounts' resources.
  deletionPolicy: Orphan
