# The rights of a job that runs `kubectl matrix plan --homeserver matrix/default` on pull requests.
# It can change nothing in Kubernetes. But it reads the operator's token, which is a Synapse admin's,
# so run it only for authors whom you trust with that.
apiVersion: v1
kind: ServiceAccount
metadata:
  name: matrix-plan
  namespace: matrix
---
apiVersion: rbac.authorization.k8s.io/v1
kind: Role
metadata:
  name: matrix-plan
  namespace: matrix
rules:
  - apiGroups: [matrixops.dev]
    resources: [matrixdirectories, matrixhomeservers, matrixrooms, matrixusers, userratelimits]
    verbs: [get, list]
  # The admin that ../homeserver.yaml registers. If your homeserver names other Secrets, for a
  # token, a CA or MAS, list those. Drop this rule if the job brings its own with --token-file.
  - apiGroups: [""]
    resources: [secrets]
    resourceNames: [default-operator-admin]
    verbs: [get]
  # For avatars whose ConfigMaps are not among the planned files.
  - apiGroups: [""]
    resources: [configmaps]
    verbs: [get]
---
apiVersion: rbac.authorization.k8s.io/v1
kind: RoleBinding
metadata:
  name: matrix-plan
  namespace: matrix
roleRef: {apiGroup: rbac.authorization.k8s.io, kind: Role, name: matrix-plan}
subjects:
  - kind: ServiceAccount
    name: matrix-plan
    namespace: matrix
---
# The rest lets the plan see tenants' resources in other namespaces. Without it, the plan covers
# this namespace and says so.
apiVersion: rbac.authorization.k8s.io/v1
kind: ClusterRole
metadata:
  name: matrix-plan
rules:
  - apiGroups: [matrixops.dev]
    resources: [matrixhomeservers, matrixrooms, matrixusers, userratelimits]
    verbs: [list]
  # For tenants that are matched by their namespace's labels.
  - apiGroups: [""]
    resources: [namespaces]
    verbs: [get]
---
apiVersion: rbac.authorization.k8s.io/v1
kind: ClusterRoleBinding
metadata:
  name: matrix-plan
roleRef: {apiGroup: rbac.authorization.k8s.io, kind: ClusterRole, name: matrix-plan}
subjects:
  - kind: ServiceAccount
    name: matrix-plan
    namespace: matrix
