# Rendered from deploy/chart by hack/generate. Do not edit.
apiVersion: v1
kind: Namespace
metadata:
  name: matrix-user-operator
  labels:
    pod-security.kubernetes.io/enforce: restricted
---
# Source: matrix-user-operator/templates/serviceaccount.yaml
apiVersion: v1
kind: ServiceAccount
metadata:
  name: matrix-user-operator
  namespace: "matrix-user-operator"
  labels:
    app.kubernetes.io/name: matrix-user-operator
    app.kubernetes.io/version: 0.3.0

---
# Source: matrix-user-operator/templates/rbac-aggregated.yaml
apiVersion: rbac.authorization.k8s.io/v1
kind: ClusterRole
metadata:
  name: matrix-user-operator-view
  labels:
    app.kubernetes.io/name: matrix-user-operator
    app.kubernetes.io/version: 0.3.0
    rbac.authorization.k8s.io/aggregate-to-view: "true"
rules:
  - apiGroups: [matrixops.dev]
    resources: [matrixdirectories, matrixhomeservers, matrixrooms, matrixusers, userratelimits]
    verbs: [get, list, watch]
---
# Source: matrix-user-operator/templates/rbac-aggregated.yaml
apiVersion: rbac.authorization.k8s.io/v1
kind: ClusterRole
metadata:
  name: matrix-user-operator-edit
  labels:
    app.kubernetes.io/name: matrix-user-operator
    app.kubernetes.io/version: 0.3.0
    rbac.authorization.k8s.io/aggregate-to-edit: "true"
rules:
  # Not a MatrixHomeserver or a MatrixDirectory, which decide who may do what, and not status,
  # which records who owns an account.
  - apiGroups: [matrixops.dev]
    resources: [matrixrooms, matrixusers, userratelimits]
    verbs: [create, update, patch, delete, deletecollection]

---
# Source: matrix-user-operator/templates/rbac-cluster.yaml
apiVersion: rbac.authorization.k8s.io/v1
kind: ClusterRole
metadata:
  name: matrix-user-operator
  labels:
    app.kubernetes.io/name: matrix-user-operator
    app.kubernetes.io/version: 0.3.0
rules:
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
  # To match tenants by label, and to see that a namespace is being deleted.
  - apiGroups: [""]
    resources: [namespaces]
    verbs: [get, list, watch]
---
# Source: matrix-user-operator/templates/rbac-cluster.yaml
apiVersion: rbac.authorization.k8s.io/v1
kind: ClusterRoleBinding
metadata:
  name: matrix-user-operator
  labels:
    app.kubernetes.io/name: matrix-user-operator
    app.kubernetes.io/version: 0.3.0
roleRef:
  apiGroup: rbac.authorization.k8s.io
  kind: ClusterRole
  name: matrix-user-operator
subjects:
  - kind: ServiceAccount
    name: matrix-user-operator
    namespace: "matrix-user-operator"

---
# Source: matrix-user-operator/templates/rbac-lease.yaml
apiVersion: rbac.authorization.k8s.io/v1
kind: Role
metadata:
  name: matrix-user-operator-lease
  namespace: "matrix-user-operator"
  labels:
    app.kubernetes.io/name: matrix-user-operator
    app.kubernetes.io/version: 0.3.0
rules:
  # RBAC cannot limit "create" to a name.
  - apiGroups: [coordination.k8s.io]
    resources: [leases]
    verbs: [create]
  - apiGroups: [coordination.k8s.io]
    resources: [leases]
    resourceNames: [matrix-user-operator]
    verbs: [get, update, patch]
---
# Source: matrix-user-operator/templates/rbac-lease.yaml
apiVersion: rbac.authorization.k8s.io/v1
kind: RoleBinding
metadata:
  name: matrix-user-operator-lease
  namespace: "matrix-user-operator"
  labels:
    app.kubernetes.io/name: matrix-user-operator
    app.kubernetes.io/version: 0.3.0
roleRef:
  apiGroup: rbac.authorization.k8s.io
  kind: Role
  name: matrix-user-operator-lease
subjects:
  - kind: ServiceAccount
    name: matrix-user-operator
    namespace: "matrix-user-operator"

---
# Source: matrix-user-operator/templates/service.yaml
apiVersion: v1
kind: Service
metadata:
  name: matrix-user-operator
  namespace: "matrix-user-operator"
  labels:
    app.kubernetes.io/name: matrix-user-operator
    app.kubernetes.io/version: 0.3.0
spec:
  # Headless: each replica is scraped by itself.
  clusterIP: None
  selector:
    app.kubernetes.io/name: matrix-user-operator
  ports:
    - {name: http, port: 8080, targetPort: http}

---
# Source: matrix-user-operator/templates/deployment.yaml
apiVersion: apps/v1
kind: Deployment
metadata:
  name: matrix-user-operator
  namespace: "matrix-user-operator"
  labels:
    app.kubernetes.io/name: matrix-user-operator
    app.kubernetes.io/version: 0.3.0
spec:
  replicas: 1
  selector:
    matchLabels:
      app.kubernetes.io/name: matrix-user-operator
  # The new Pod fills its caches as a standby before the old one hands over.
  strategy:
    rollingUpdate: {maxSurge: 1, maxUnavailable: 0}
  template:
    metadata:
      labels:
        app.kubernetes.io/name: matrix-user-operator
        app.kubernetes.io/version: 0.3.0
    spec:
      serviceAccountName: matrix-user-operator
      enableServiceLinks: false
      # The operator takes up to 25 s to finish its writes, and then releases the lease.
      terminationGracePeriodSeconds: 35
      securityContext:
        runAsGroup: 65532
        runAsNonRoot: true
        runAsUser: 65532
        seccompProfile:
          type: RuntimeDefault
      containers:
        - name: operator
          image: "registry.example.org/matrix-user-operator:0.3.0"
          imagePullPolicy: IfNotPresent
          args:
            - run
            - --leader-elect
            - --leader-election-namespace=matrix-user-operator
            - --log-format=json
            - --log-level=info
          env:
            - name: MATRIXOPS_HTTP_ADDRESS
              value: 0.0.0.0:8080
          ports:
            - {name: http, containerPort: 8080}
          startupProbe:
            httpGet: {path: /healthz, port: http}
            periodSeconds: 2
            failureThreshold: 150
          livenessProbe:
            httpGet: {path: /healthz, port: http}
            periodSeconds: 20
            timeoutSeconds: 5
          readinessProbe:
            httpGet: {path: /readyz, port: http}
            periodSeconds: 5
            timeoutSeconds: 5
          resources:
            limits:
              memory: 512Mi
            requests:
              cpu: 100m
              memory: 256Mi
          securityContext:
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            capabilities:
              drop: [ALL]
          terminationMessagePolicy: FallbackToLogsOnError
      topologySpreadConstraints:
        - labelSelector:
            matchLabels:
              app.kubernetes.io/name: matrix-user-operator
          maxSkew: 1
          topologyKey: kubernetes.io/hostname
          whenUnsatisfiable: ScheduleAnyway
