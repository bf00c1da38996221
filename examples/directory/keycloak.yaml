# A realm of Keycloak, which is also the homeserver's single sign-on. The client needs a service
# account with the role view-users of realm-management. First store the client's secret:
#
#   kubectl -n matrix create secret generic keycloak --from-file=secret=FILE
apiVersion: matrixops.dev/v1alpha1
kind: MatrixDirectory
metadata:
  name: realm
  namespace: matrix
spec:
  mode: Observe # Change this to Enforce once status.pending looks right.
  keycloak:
    url: https://id.example.org
    realm: corp
    clientId: matrix-reader
    clientSecretRef: {name: keycloak, key: secret}
  authProvider: oidc-keycloak
  adminGroups: [matrix-admins]
  template:
    initialOnly: [displayName]
