image:
  # No image is published. Build one as docs/install.md shows, and name it here.
  repository: registry.example.org/matrix-user-operator
  # Defaults to the chart's appVersion.
  tag: ""
  # sha256:...; wins over the tag.
  digest: ""
  pullPolicy: IfNotPresent
  # Names of Secrets in the release's namespace.
  pullSecrets: []

# One replica works and the others stand by. More than one adds a PodDisruptionBudget.
replicas: 1

# Confines the operator to these namespaces, which must exist, with Roles instead of a
# ClusterRole. Empty means the whole cluster.
watchNamespaces: []

# The CRDs upgrade with the chart and survive its uninstall. Switch this off where another
# release, or a cluster admin, owns them.
installCRDs: true

# Adds MatrixUser, MatrixRoom and UserRatelimit to the built-in view, edit and admin roles. That takes
# two ClusterRoles, so "auto" does it only when watchNamespaces is empty.
aggregateRoles: auto

log:
  format: json
  level: info

# The heap may grow to 60% of the memory limit.
resources:
  requests:
    cpu: 100m
    memory: 256Mi
  limits:
    memory: 512Mi

# A first MatrixHomeserver. Like the CRDs, it survives an uninstall.
homeserver:
  enabled: false
  name: default
  # Defaults to the release's namespace. It must exist and be watched.
  namespace: ""
  # The resource's spec: at least url and auth.
  spec: {}

networkPolicy:
  enabled: false
  # Peers that may read /metrics. Empty means nobody; the kubelet's probes need no rule.
  metricsFrom: []
  # DNS, the API server, Synapse and MAS on their usual ports. Add `to` for your addresses.
  egress:
    - ports:
        - {port: 53, protocol: UDP}
        - {port: 53, protocol: TCP}
    - ports:
        - {port: 443, protocol: TCP}
        - {port: 6443, protocol: TCP}
        - {port: 8008, protocol: TCP}
        - {port: 8080, protocol: TCP}
        - {port: 8081, protocol: TCP}

# These two need the Prometheus Operator's CRDs. The labels are what your Prometheus selects by.
serviceMonitor:
  enabled: false
  interval: 30s
  labels: {}
prometheusRule:
  enabled: false
  labels: {}

# A ConfigMap with the Grafana dashboard, labelled for Grafana's sidecar.
dashboard:
  enabled: false
  labels:
    grafana_dashboard: "1"

# On OpenShift set runAsUser and runAsGroup to null: it assigns its own.
podSecurityContext:
  runAsNonRoot: true
  runAsUser: 65532
  runAsGroup: 65532
  seccompProfile:
    type: RuntimeDefault

# Labels for every object of the chart, and for the Pod. They do not enter any selector.
commonLabels: {}

serviceAccount:
  annotations: {}

# More flags for `run`. One that the chart sets from another value cannot be repeated here.
extraArgs: []
# Volumes of the Pod, and their mounts in the operator's container.
extraVolumes: []
extraVolumeMounts: []

# Empty spreads the replicas over nodes where that is possible. An entry without a labelSelector
# gets the one that matches the replicas.
topologySpreadConstraints: []

env: []
podAnnotations: {}
podLabels: {}
priorityClassName: ""
nodeSelector: {}
tolerations: []
affinity: {}
