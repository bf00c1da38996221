# kubectl apply -k deploy: the chart with its default values.
apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization
resources:
  - chart/files/crds/matrixdirectories.yaml
  - chart/files/crds/matrixhomeservers.yaml
  - chart/files/crds/matrixrooms.yaml
  - chart/files/crds/matrixusers.yaml
  - chart/files/crds/userratelimits.yaml
  - operator.yaml
patches:
  # Pruning a CRD would delete every resource of its kind, and run their deletion policies.
  - target: {kind: CustomResourceDefinition}
    patch: |
      kind: CustomResourceDefinition
      metadata:
        name: any
        annotations:
          argocd.argoproj.io/sync-options: Prune=false,Delete=false
          kustomize.toolkit.fluxcd.io/prune: disabled
