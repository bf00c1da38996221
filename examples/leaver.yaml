# Somebody who has left. A lock can be undone, so it comes first. Once nobody needs the account's
# encrypted history any more, add "deactivated: true", which destroys its keys for good.
apiVersion: matrixops.dev/v1alpha1
kind: MatrixUser
metadata:
  name: former-contractor
  namespace: matrix
spec:
  userId: former-contractor
  displayName: Former contractor
  adopt: true
  admin: false
  locked: true
