apiVersion: argoproj.io/v1alpha1
kind: Application
metadata:
  name: matrix-user-operator
  namespace: argocd
spec:
  project: default
  source:
    repoURL: https://git.example.org/platform/matrix-user-operator.git
    targetRevision: main
    path: deploy/chart
    helm:
      valuesObject:
        image:
          repository: registry.example.org/platform/matrix-user-operator
        replicas: 2
  destination:
    server: https://kubernetes.default.svc
    namespace: matrix-user-operator
  syncPolicy:
    automated: {prune: true, selfHeal: true}
    syncOptions: [CreateNamespace=true, ServerSideApply=true]
---
# No resources finalizer: deleting this Application must not delete the accounts' resources.
apiVersion: argoproj.io/v1alpha1
kind: Application
metadata:
  name: matrix-accounts
  namespace: argocd
spec:
  project: default
  source:
    repoURL: https://git.example.org/platform/matrix-accounts.git
    targetRevision: main
    path: accounts
    # As plan does. Otherwise a file that moves into a subfolder would be pruned.
    directory: {recurse: true}
  destination:
    server: https://kubernetes.default.svc
    namespace: matrix
  syncPolicy:
    # Pruning runs each removed resource's deletion policy, so a person starts it.
    automated: {prune: false, selfHeal: true}
    # The first sync may come before the operator's CRDs.
    retry: {limit: 5}
