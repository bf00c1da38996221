# A Synapse under Matrix Authentication Service, as Element's chart installs them in a release named
# "ess". It takes the place of ../homeserver.yaml; docs/mas.md shows how to make the client and the Secret.
apiVersion: matrixops.dev/v1alpha1
kind: MatrixHomeserver
metadata:
  name: default
  namespace: matrix
spec:
  # The chart's proxy, which routes to the workers. Do not use ess-synapse-main: with workers, avatars
  # are lost there, and purged uploads stay on disk.
  url: http://ess-synapse.matrix.svc:8008
  # Bots find url in their Secrets. To give them another address, such as the public one:
  # clientUrl: https://matrix.example.org
  auth:
    mas:
      url: http://ess-matrix-authentication-service.matrix.svc:8080
      clientId: 01J44RKQYM4G3TNVANTMTDYTX6
      clientSecretRef: {name: mas-operator, key: clientSecret}
