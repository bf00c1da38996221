# Watches an account that something else manages, and never writes. It reports Drifted while the
# account is missing or differs, with the details in status.drift.
apiVersion: matrixops.dev/v1alpha1
kind: MatrixUser
metadata:
  name: break-glass
  namespace: matrix
spec:
  userId: break-glass
  mode: Observe
  admin: true
  locked: false
