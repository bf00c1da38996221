# A member of staff who logs in through single sign-on. The account is there, with its address, before
# the first login. Deleting this resource locks it, which loses nothing.
apiVersion: matrixops.dev/v1alpha1
kind: MatrixUser
metadata:
  name: support-lead
  namespace: matrix
spec:
  userId: support-lead
  displayName: Support lead
  admin: false
  threepids:
    - {medium: email, address: support-lead@example.org}
  externalIds:
    - {authProvider: oidc-keycloak, externalId: 7d0c6f52-1b9e-4a37-8c55-2e41f3a9b6d8}
  deletionPolicy: Lock
