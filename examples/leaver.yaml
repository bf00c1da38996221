# Somebody who has left: locked, logged out everywhere, and in no managed room. The account keeps
# its name, its messages and its key backup, and comes back if "offboarded" is removed. Add
# deactivateAfter to destroy it for good on a later day.
apiVersion: matrixops.dev/v1alpha1
kind: MatrixUser
metadata:
  name: former-contractor
  namespace: matrix
spec:
  userId: former-contractor
  adopt: true
  offboarded: true
