# kubectl apply -k deploy: the chart with its default values.
apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization
resources:
  - chart/files/crds/matrixhomeservers.yaml
  - chart/files/crds/matrixusers.yaml
  - chart/files/crds/userratelimits.yaml
  - operator.yaml
