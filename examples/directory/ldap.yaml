# The people and groups of an LDAP server. First store the bind password:
#
#   kubectl -n matrix create secret generic ldap --from-file=password=FILE
apiVersion: matrixops.dev/v1alpha1
kind: MatrixDirectory
metadata:
  name: corp
  namespace: matrix
spec:
  mode: Observe # Change this to Enforce once status.pending looks right.
  ldap:
    url: ldaps://ldap.example.org
    bindDn: cn=reader,dc=example,dc=org
    passwordSecretRef: {name: ldap, key: password}
    users: {base: "ou=people,dc=example,dc=org"}
    groups: {base: "ou=groups,dc=example,dc=org"}
