apiVersion: source.toolkit.fluxcd.io/v1
kind: GitRepository
metadata:
  name: matrix-user-operator
  namespace: flux-system
spec:
  interval: 10m
  url: https://git.example.org/platform/matrix-user-operator.git
  ref: {branch: main}
---
apiVersion: helm.toolkit.fluxcd.io/v2
kind: HelmRelease
metadata:
  name: matrix-user-operator
  namespace: flux-system
spec:
  interval: 1h
  releaseName: matrix-user-operator
  targetNamespace: matrix-user-operator
  install: {createNamespace: true}
  chart:
    spec:
      chart: deploy/chart
      sourceRef: {kind: GitRepository, name: matrix-user-operator}
  values:
    image:
      repository: registry.example.org/platform/matrix-user-operator
    replicas: 2
