# The staff of an Active Directory with a private CA. First store the password and the CA:
#
#   kubectl -n matrix create secret generic ad --from-file=password=FILE --from-file=ca.crt=FILE
apiVersion: matrixops.dev/v1alpha1
kind: MatrixDirectory
metadata:
  name: staff
  namespace: matrix
spec:
  mode: Observe # Change this to Enforce once status.pending looks right.
  ldap:
    url: ldaps://dc.corp.example.org
    bindDn: matrix-reader@corp.example.org
    passwordSecretRef: {name: ad, key: password}
    users: {base: "OU=Staff,DC=corp,DC=example,DC=org"}
    groups: {base: "OU=Groups,DC=corp,DC=example,DC=org"}
  caSecretRef: {name: ad, key: ca.crt}
