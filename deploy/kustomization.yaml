# kubectl apply -k deploy: the chart with its default values.
apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization
resources:
  - chart/files/crds/matrixhomeservers.matrixops.dev-v1.yml
  - chart/files/crds/matrixusers.matrixops.dev-v1.yml
  - chart/files/crds/userratelimits.matrixops.dev-v1.yml
  - operator.yaml
