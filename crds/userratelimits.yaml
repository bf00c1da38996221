# Generated from the Java types by hack/generate. Do not edit.
apiVersion: "apiextensions.k8s.io/v1"
kind: "CustomResourceDefinition"
metadata:
  name: "userratelimits.matrixops.dev"
spec:
  group: "matrixops.dev"
  names:
    kind: "UserRatelimit"
    categories:
    - "matrix"
    plural: "userratelimits"
    shortNames:
    - "mxrl"
    singular: "userratelimit"
  scope: "Namespaced"
  versions:
  - name: "v1alpha1"
    schema:
      openAPIV3Schema:
        description: "Overrides the homeserver's message rate limit for one existing\
          \ account."
        properties:
          spec:
            properties:
              burstCount:
                description: "How many messages may be sent at once. 0 only with a\
                  \ rate of 0."
                maximum: 1000000000
                minimum: 0
                type: "integer"
              deletionPolicy:
                default: "Delete"
                description: "Whether deleting this resource removes the override\
                  \ or leaves it."
                enum:
                - "Delete"
                - "Retain"
                type: "string"
              homeserverRef:
                default:
                  name: "default"
                description: "The MatrixHomeserver that has the account. Immutable."
                properties:
                  name:
                    default: "default"
                    description: "The MatrixHomeserver's name."
                    maxLength: 253
                    type: "string"
                  namespace:
                    description: "Its namespace; by default that of this resource."
                    maxLength: 63
                    type: "string"
                type: "object"
                x-kubernetes-validations:
                - fieldPath: ".name"
                  message: "must be a Kubernetes name: lower-case letters, digits,\
                    \ '-' and '.'"
                  rule: "self.name.matches('^[a-z0-9]([-a-z0-9]*[a-z0-9])?([.][a-z0-9]([-a-z0-9]*[a-z0-9])?)*$')"
                - fieldPath: ".namespace"
                  message: "must be a Kubernetes name: lower-case letters, digits,\
                    \ '-' and '.'"
                  rule: "!has(self.__namespace__) || self.__namespace__.matches('^[a-z0-9]([-a-z0-9]*[a-z0-9])?([.][a-z0-9]([-a-z0-9]*[a-z0-9])?)*$')"
              messagesPerSecond:
                description: "The sustained rate. 0 switches limiting off."
                maximum: 1000000000
                minimum: 0
                type: "integer"
              mode:
                description: "Enforce repairs differences; Observe only reports them.\
                  \ By default the homeserver's defaults.mode."
                enum:
                - "Enforce"
                - "Observe"
                type: "string"
              userId:
                description: "The account: a localpart or a full ID. It needs no MatrixUser,\
                  \ and may be an application service's or the operator's own. Immutable."
                maxLength: 255
                type: "string"
            required:
            - "burstCount"
            - "messagesPerSecond"
            - "userId"
            type: "object"
            x-kubernetes-validations:
            - fieldPath: ".userId"
              message: "must be a localpart such as deploy-bot, or a full ID such\
                \ as @deploy-bot:example.org, without spaces"
              rule: "self.userId.matches('^(@[^:\\\\s]+:[^@\\\\s]+|[^@:\\\\s][^:\\\
                \\s]*)$')"
            - fieldPath: ".userId"
              message: "cannot be changed; create another UserRatelimit"
              rule: "self.userId == oldSelf.userId"
            - fieldPath: ".homeserverRef"
              message: "cannot be changed; create another UserRatelimit"
              rule: "self.homeserverRef == oldSelf.homeserverRef"
            - fieldPath: ".burstCount"
              message: "0 with a positive rate would block every message; use 1 or\
                \ more, or 0 for both to switch limiting off"
              rule: "self.burstCount > 0 || self.messagesPerSecond == 0"
            description: "What is declared."
          status:
            properties:
              conditions:
                description: "Ready, and Reconciling or Stalled when one applies."
                items:
                  properties:
                    lastTransitionTime:
                      description: "When the status last changed."
                      type: "string"
                    message:
                      description: "The cause and what to do about it."
                      type: "string"
                    observedGeneration:
                      description: "The generation that this condition describes."
                      type: "integer"
                    reason:
                      description: "The cause, as one word."
                      type: "string"
                    status:
                      description: "True, False or Unknown."
                      type: "string"
                    type:
                      description: "Ready, Reconciling or Stalled."
                      type: "string"
                  required:
                  - "lastTransitionTime"
                  - "message"
                  - "reason"
                  - "status"
                  - "type"
                  type: "object"
                  x-kubernetes-map-type: "atomic"
                type: "array"
                x-kubernetes-list-type: "map"
                x-kubernetes-list-map-keys:
                - "type"
              drift:
                description: "The differences that are not being repaired."
                items:
                  properties:
                    actual:
                      description: "What Synapse has."
                      type: "string"
                    desired:
                      description: "What the spec says."
                      type: "string"
                    field:
                      description: "The field's name in the spec."
                      type: "string"
                  type: "object"
                type: "array"
              holdsAccount:
                description: "Whether this is the one UserRatelimit that may write\
                  \ the account's override."
                type: "boolean"
              lastDrift:
                description: "The latest difference that somebody else caused."
                properties:
                  fields:
                    description: "The fields that differed."
                    items:
                      type: "string"
                    type: "array"
                  time:
                    description: "When it was found."
                    type: "string"
                type: "object"
              lastHandledReconcileAt:
                description: "The last value of the reconcile-requested-at annotation\
                  \ that was acted on."
                type: "string"
              observedGeneration:
                description: "The generation that this status describes."
                type: "integer"
              userId:
                description: "The full ID of the account."
                type: "string"
            type: "object"
            description: "What the operator found. Only the operator writes it."
            default:
              observedGeneration: -1
        type: "object"
        required:
        - "spec"
    served: true
    storage: true
    subresources:
      status: {}
    additionalPrinterColumns:
    - name: "User ID"
      type: "string"
      jsonPath: ".status.userId"
    - name: "Rate"
      type: "integer"
      jsonPath: ".spec.messagesPerSecond"
    - name: "Burst"
      type: "integer"
      jsonPath: ".spec.burstCount"
    - name: "Ready"
      type: "string"
      jsonPath: ".status.conditions[?(@.type==\"Ready\")].status"
    - name: "Reason"
      type: "string"
      jsonPath: ".status.conditions[?(@.type==\"Ready\")].reason"
    - name: "Age"
      type: "date"
      jsonPath: ".metadata.creationTimestamp"
    - name: "Message"
      type: "string"
      jsonPath: ".status.conditions[?(@.type==\"Ready\")].message"
      priority: 1
