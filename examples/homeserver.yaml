# Written once, by the platform team. The Secret "synapse" holds Synapse's registration_shared_secret,
# with which the operator registers an admin of its own.
apiVersion: matrixops.dev/v1alpha1
kind: MatrixHomeserver
metadata:
  name: default
  namespace: matrix
spec:
  url: http://synapse.matrix.svc:8008
  auth:
    registrationSecretRef: {name: synapse, key: registration_shared_secret}
