# What Kubernetes asks of every resource, and so leaves out of a CRD. The spec comes from the CRD.
# A schema without a type accepts anything: applying a manifest does not write those fields.
type: object
required: [apiVersion, kind, metadata, spec]
properties:
  apiVersion: {type: string}
  kind: {type: string}
  status: {}
  metadata:
    type: object
    required: [name]
    properties:
      name: {type: string, maxLength: 253}
      namespace: {type: string, maxLength: 63}
      labels:
        type: object
        additionalProperties: {type: string, maxLength: 63}
        x-kubernetes-validations:
          - &keys
            rule: self.all(key, key.matches('^([a-z0-9]([-a-z0-9.]{0,251}[a-z0-9])?/)?[A-Za-z0-9]([-A-Za-z0-9_.]{0,61}[A-Za-z0-9])?$'))
            message: "a key must look like team or example.org/team: letters, digits, '-', '_' and '.'"
          - rule: self.all(key, self[key].matches('^([A-Za-z0-9]([-A-Za-z0-9_.]*[A-Za-z0-9])?)?$'))
            message: a value may hold only letters, digits and, between them, '-', '_' and '.'
      annotations:
        type: object
        additionalProperties: {type: string, maxLength: 262144}
        x-kubernetes-validations:
          - <<: *keys
            rule: self.all(key, key.matches('(?i)^([a-z0-9]([-a-z0-9.]{0,251}[a-z0-9])?/)?[a-z0-9]([-a-z0-9_.]{0,61}[a-z0-9])?$'))
      finalizers: {type: array, items: {type: string}}
      generateName: {type: string}
      creationTimestamp: {}
      deletionGracePeriodSeconds: {}
      deletionTimestamp: {}
      generation: {}
      managedFields: {}
      ownerReferences: {}
      resourceVersion: {}
      selfLink: {}
      uid: {}
    x-kubernetes-validations:
      - fieldPath: .name
        rule: self.name.matches('^[a-z0-9]([-a-z0-9]*[a-z0-9])?([.][a-z0-9]([-a-z0-9]*[a-z0-9])?)*$')
        message: "must be a Kubernetes name: lower-case letters, digits, '-' and '.'"
      - fieldPath: .namespace
        rule: "!has(self.__namespace__) || self.__namespace__.matches('^([a-z0-9]([-a-z0-9]*[a-z0-9])?)?$')"
        message: "must be the name of a namespace: lower-case letters, digits and '-'"
