# List this folder under `components` in the kustomization that installs Argo CD.
apiVersion: kustomize.config.k8s.io/v1alpha1
kind: Component
configMapGenerator:
  - name: argocd-cm
    behavior: merge
    options:
      disableNameSuffixHash: true
    files:
      - resource.customizations.health.matrixops.dev_MatrixDirectory=health.lua
      - resource.customizations.health.matrixops.dev_MatrixHomeserver=health.lua
      - resource.customizations.health.matrixops.dev_MatrixRoom=health.lua
      - resource.customizations.health.matrixops.dev_MatrixUser=health.lua
      - resource.customizations.health.matrixops.dev_UserRatelimit=health.lua
