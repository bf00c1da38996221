# Generated from the Java types by hack/generate. Do not edit.
apiVersion: "apiextensions.k8s.io/v1"
kind: "CustomResourceDefinition"
metadata:
  name: "matrixhomeservers.matrixops.dev"
spec:
  group: "matrixops.dev"
  names:
    kind: "MatrixHomeserver"
    categories:
    - "matrix"
    plural: "matrixhomeservers"
    shortNames:
    - "mxhs"
    singular: "matrixhomeserver"
  scope: "Namespaced"
  versions:
  - name: "v1alpha1"
    schema:
      openAPIV3Schema:
        description: "A Synapse homeserver: how the operator reaches it, and who may\
          \ manage its accounts."
        properties:
          spec:
            properties:
              auth:
                description: "How the operator becomes an admin."
                properties:
                  mas:
                    description: "A client of Matrix Authentication Service. The operator\
                      \ makes an account of its own with it."
                    properties:
                      clientId:
                        description: "A client that is listed in policy.data.admin_clients,\
                          \ and uses client_secret_basic."
                        maxLength: 26
                        type: "string"
                      clientSecretRef:
                        description: "That client's secret."
                        properties:
                          key:
                            description: "The key in that Secret."
                            maxLength: 253
                            minLength: 1
                            type: "string"
                          name:
                            description: "The name of a Secret in this resource's\
                              \ namespace."
                            maxLength: 253
                            type: "string"
                        required:
                        - "key"
                        - "name"
                        type: "object"
                        x-kubernetes-validations:
                        - fieldPath: ".name"
                          message: "must be a Kubernetes name: lower-case letters,\
                            \ digits, '-' and '.'"
                          rule: "self.name.matches('^[a-z0-9]([-a-z0-9]*[a-z0-9])?([.][a-z0-9]([-a-z0-9]*[a-z0-9])?)*$')"
                      tokenUrl:
                        description: "The token endpoint. By default /oauth2/token\
                          \ under url."
                        maxLength: 2048
                        type: "string"
                      url:
                        description: "The address of the listener that has the adminapi\
                          \ resource."
                        maxLength: 2048
                        type: "string"
                    required:
                    - "clientId"
                    - "clientSecretRef"
                    - "url"
                    type: "object"
                    x-kubernetes-validations:
                    - fieldPath: ".url"
                      message: "must look like http://mas.matrix.svc:8081, with no\
                        \ credentials, query or spaces"
                      rule: "self.url.matches('^https?://[^/?#@\\\\s]+(/[^?#\\\\s]*)?$')"
                    - fieldPath: ".tokenUrl"
                      message: "must look like http://mas.matrix.svc:8080/oauth2/token,\
                        \ with no credentials, query or spaces"
                      rule: "!has(self.tokenUrl) || self.tokenUrl.matches('^https?://[^/?#@\\\
                        \\s]+(/[^?#\\\\s]*)?$')"
                    - fieldPath: ".clientId"
                      message: "must be the client_id in MAS's configuration, a ULID\
                        \ such as 01J44RKQYM4G3TNVANTMTDYTX6"
                      rule: "self.clientId.matches('^[0-7][0-9A-HJKMNP-TV-Z]{25}$')"
                  registrationSecretRef:
                    description: "Synapse's registration_shared_secret. The operator\
                      \ registers an admin of its own with it."
                    properties:
                      key:
                        description: "The key in that Secret."
                        maxLength: 253
                        minLength: 1
                        type: "string"
                      name:
                        description: "The name of a Secret in this resource's namespace."
                        maxLength: 253
                        type: "string"
                    required:
                    - "key"
                    - "name"
                    type: "object"
                    x-kubernetes-validations:
                    - fieldPath: ".name"
                      message: "must be a Kubernetes name: lower-case letters, digits,\
                        \ '-' and '.'"
                      rule: "self.name.matches('^[a-z0-9]([-a-z0-9]*[a-z0-9])?([.][a-z0-9]([-a-z0-9]*[a-z0-9])?)*$')"
                  tokenSecretRef:
                    description: "The access token of a server admin. White space\
                      \ around it is ignored."
                    properties:
                      key:
                        description: "The key in that Secret."
                        maxLength: 253
                        minLength: 1
                        type: "string"
                      name:
                        description: "The name of a Secret in this resource's namespace."
                        maxLength: 253
                        type: "string"
                    required:
                    - "key"
                    - "name"
                    type: "object"
                    x-kubernetes-validations:
                    - fieldPath: ".name"
                      message: "must be a Kubernetes name: lower-case letters, digits,\
                        \ '-' and '.'"
                      rule: "self.name.matches('^[a-z0-9]([-a-z0-9]*[a-z0-9])?([.][a-z0-9]([-a-z0-9]*[a-z0-9])?)*$')"
                type: "object"
                x-kubernetes-validations:
                - message: "set exactly one of tokenSecretRef and registrationSecretRef,\
                    \ or mas alone"
                  rule: "(has(self.tokenSecretRef) ? 1 : 0) + (has(self.registrationSecretRef)\
                    \ ? 1 : 0) + (has(self.mas) ? 1 : 0) == 1"
              caSecretRef:
                description: "PEM certificates to trust instead of the system's, for\
                  \ Synapse and Matrix Authentication Service alike."
                properties:
                  key:
                    description: "The key in that Secret."
                    maxLength: 253
                    minLength: 1
                    type: "string"
                  name:
                    description: "The name of a Secret in this resource's namespace."
                    maxLength: 253
                    type: "string"
                required:
                - "key"
                - "name"
                type: "object"
                x-kubernetes-validations:
                - fieldPath: ".name"
                  message: "must be a Kubernetes name: lower-case letters, digits,\
                    \ '-' and '.'"
                  rule: "self.name.matches('^[a-z0-9]([-a-z0-9]*[a-z0-9])?([.][a-z0-9]([-a-z0-9]*[a-z0-9])?)*$')"
              clientUrl:
                description: "The address that bots find in their token's Secret,\
                  \ as homeserverUrl. The operator sends nothing to it. By default\
                  \ url."
                maxLength: 2048
                type: "string"
              deactivationLimit:
                default: 10
                description: "How many deactivations and erasures may happen in an\
                  \ hour before a person must approve. 0 holds every one."
                maximum: 1000
                minimum: 0
                type: "integer"
              defaults:
                description: "Values for resources that leave these fields out."
                properties:
                  adopt:
                    description: "Whether MatrixUsers without adopt take over existing\
                      \ accounts. It does not count for rooms. By default false."
                    type: "boolean"
                  mode:
                    default: "Enforce"
                    description: "The mode of resources that state none."
                    enum:
                    - "Enforce"
                    - "Observe"
                    type: "string"
                type: "object"
              drift:
                description: "How often accounts are compared with their specs."
                properties:
                  fullCheckInterval:
                    default: "10m"
                    description: "How often addresses, external IDs, suspension, rate\
                      \ limits, credentials and devices are compared."
                    maxLength: 32
                    type: "string"
                  sweepInterval:
                    default: "30s"
                    description: "How often existence, profile, type, admin, lock,\
                      \ shadow-ban, deactivation, erasure and rooms are compared."
                    maxLength: 32
                    type: "string"
                type: "object"
                x-kubernetes-validations:
                - fieldPath: ".sweepInterval"
                  message: "must be a duration in s, m or h, such as 30s, 1h30m or\
                    \ 720h (there is no unit for days), of at least 1s"
                  rule: "!has(self.sweepInterval) || (self.sweepInterval.matches('^([0-9]{1,6}([.][0-9]{1,3})?(ms|s|m|h)){1,4}$')\
                    \ && duration(self.sweepInterval) >= duration('1s'))"
                - fieldPath: ".fullCheckInterval"
                  message: "must be a duration in s, m or h, such as 30s, 1h30m or\
                    \ 720h (there is no unit for days), of at least 1s"
                  rule: "!has(self.fullCheckInterval) || (self.fullCheckInterval.matches('^([0-9]{1,6}([.][0-9]{1,3})?(ms|s|m|h)){1,4}$')\
                    \ && duration(self.fullCheckInterval) >= duration('1s'))"
              liftOwnRateLimit:
                description: "Whether the operator keeps its own account free of Synapse's\
                  \ rate limits. By default false."
                type: "boolean"
              managedRooms:
                description: "The rooms and spaces that MatrixUsers and MatrixRooms\
                  \ may name, as IDs, canonical aliases or globs of either. Only these\
                  \ and their earlier and later versions are ever touched."
                items:
                  maxLength: 255
                  minLength: 1
                  type: "string"
                maxItems: 500
                type: "array"
              maxConcurrentRequests:
                description: "How many requests the operator sends to this homeserver\
                  \ at a time. Left out, it is 4, and up to 8 while Synapse answers\
                  \ quickly."
                maximum: 64
                minimum: 1
                type: "integer"
              protectedLocalparts:
                description: "Localparts that no MatrixUser or UserRatelimit may name.\
                  \ * stands for any text and ? for one character. Case is ignored."
                items:
                  maxLength: 255
                  minLength: 1
                  type: "string"
                maxItems: 500
                type: "array"
              removalLimit:
                description: "How many accounts may lose access in an hour, because\
                  \ a list, a file or a directory lacks them, before a person must\
                  \ approve. By default 20; 0 holds every one."
                maximum: 1000
                minimum: 0
                type: "integer"
              takeRoomAdmin:
                description: "Whether the operator makes itself an admin of a managed\
                  \ room in which it lacks access or power. By default false."
                type: "boolean"
              tenants:
                description: "Which other namespaces may manage which accounts. This\
                  \ resource's own namespace may manage all."
                items:
                  properties:
                    allow:
                      description: "What else they may manage. Without Admin they\
                        \ can neither grant that flag nor touch an account that has\
                        \ it."
                      items:
                        enum:
                        - "Admin"
                        - "ExternalIds"
                        - "Ratelimit"
                        - "Rooms"
                        - "Threepids"
                        type: "string"
                      maxItems: 16
                      type: "array"
                    localparts:
                      description: "The localparts that they may manage. * stands\
                        \ for any text, ? for one character and {namespace} for the\
                        \ resource's namespace."
                      items:
                        maxLength: 255
                        minLength: 1
                        type: "string"
                      maxItems: 100
                      minItems: 1
                      type: "array"
                    maxPowerLevel:
                      description: "The highest power level that they may give in\
                        \ those rooms. By default 0."
                      maximum: 1000000
                      minimum: 0
                      type: "integer"
                    namespaceSelector:
                      description: "The namespaces, by label. An empty selector matches\
                        \ all."
                      properties:
                        matchExpressions:
                          description: "Requirements that must all hold."
                          items:
                            properties:
                              key:
                                description: "The label."
                                maxLength: 317
                                minLength: 1
                                type: "string"
                              operator:
                                description: "How the label relates to the values."
                                enum:
                                - "DoesNotExist"
                                - "Exists"
                                - "In"
                                - "NotIn"
                                type: "string"
                              values:
                                description: "The values, for In and NotIn."
                                items:
                                  maxLength: 63
                                  type: "string"
                                maxItems: 100
                                type: "array"
                            required:
                            - "key"
                            - "operator"
                            type: "object"
                            x-kubernetes-validations:
                            - message: "In and NotIn need values; Exists and DoesNotExist\
                                \ take none"
                              rule: "(self.operator == 'In' || self.operator == 'NotIn')\
                                \ == (has(self.values) && self.values.size() > 0)"
                          maxItems: 32
                          type: "array"
                        matchLabels:
                          additionalProperties:
                            maxLength: 63
                            type: "string"
                          description: "Labels that must all be present with these\
                            \ values."
                          maxProperties: 32
                          type: "object"
                      type: "object"
                    namespaces:
                      description: "The namespaces, by name."
                      items:
                        maxLength: 63
                        minLength: 1
                        type: "string"
                      maxItems: 500
                      minItems: 1
                      type: "array"
                    rooms:
                      description: "Which of managedRooms they may name, as IDs, canonical\
                        \ aliases or globs of either. {namespace} stands for the resource's\
                        \ namespace."
                      items:
                        maxLength: 255
                        minLength: 1
                        type: "string"
                      maxItems: 100
                      type: "array"
                  required:
                  - "localparts"
                  type: "object"
                  x-kubernetes-validations:
                  - message: "set exactly one of namespaces and namespaceSelector"
                    rule: "has(self.namespaces) != has(self.namespaceSelector)"
                maxItems: 500
                type: "array"
              url:
                description: "The address at which the operator reaches Synapse, /_synapse/admin\
                  \ included. With workers, it is that of the proxy which routes to\
                  \ them. It may have a path prefix."
                maxLength: 2048
                type: "string"
            required:
            - "auth"
            - "url"
            type: "object"
            x-kubernetes-validations:
            - fieldPath: ".url"
              message: "must look like http://synapse.matrix.svc:8008, with no credentials,\
                \ query or spaces"
              rule: "self.url.matches('^https?://[^/?#@\\\\s]+(/[^?#\\\\s]*)?$')"
            - fieldPath: ".clientUrl"
              message: "must look like https://matrix.example.org, with no credentials,\
                \ query or spaces"
              rule: "!has(self.clientUrl) || self.clientUrl.matches('^https?://[^/?#@\\\
                \\s]+(/[^?#\\\\s]*)?$')"
            description: "What is declared."
          status:
            properties:
              adminUserId:
                description: "The account that the operator acts as."
                type: "string"
              approvals:
                description: "The last 32 values of the approve-deactivations annotation,\
                  \ oldest first. One that comes back approves nothing."
                items:
                  type: "string"
                type: "array"
              authentication:
                description: "Synapse, or MAS when it delegates to Matrix Authentication\
                  \ Service."
                type: "string"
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
              formerAdmin:
                description: "The account that the operator acted as before adminUserId."
                properties:
                  ownsToken:
                    description: "Whether it minted the token that the operator now\
                      \ works with, which would end with it."
                    type: "boolean"
                  userId:
                    description: "The account."
                    type: "string"
                type: "object"
              lastHandledReconcileAt:
                description: "The last value of the reconcile-requested-at annotation\
                  \ that was acted on."
                type: "string"
              lastHandledRotation:
                description: "The last value of the rotate-credentials annotation\
                  \ that was acted on."
                type: "string"
              observedGeneration:
                description: "The generation that this status describes."
                type: "integer"
              offboardingLocks:
                description: "The last 1,000 accounts that the deletion policy Offboard\
                  \ has locked. A new MatrixUser lifts such a lock."
                items:
                  type: "string"
                type: "array"
              rateLimitLiftedFor:
                description: "The account whose rate limit the operator has lifted\
                  \ for itself."
                type: "string"
              recentDeactivations:
                description: "What counts against deactivationLimit. An entry stops\
                  \ counting after an hour."
                items:
                  properties:
                    erase:
                      description: "Whether it was an erasure."
                      type: "boolean"
                    time:
                      description: "When it was let through."
                      type: "string"
                    userId:
                      description: "The account."
                      type: "string"
                  type: "object"
                type: "array"
              recentRemovals:
                description: "What counts against removalLimit. An entry stops counting\
                  \ after an hour."
                items:
                  properties:
                    time:
                      description: "When it was let through."
                      type: "string"
                    userId:
                      description: "The account."
                      type: "string"
                  type: "object"
                type: "array"
              removalApprovals:
                description: "The same as approvals, for the approve-removals annotation."
                items:
                  type: "string"
                type: "array"
              serverFingerprint:
                description: "Tells this Synapse from another with the same server\
                  \ name. It is read only when another MatrixHomeserver has that name."
                type: "string"
              serverName:
                description: "The part of user IDs after the colon, as Synapse reports\
                  \ it."
                type: "string"
              unmanagedAdmins:
                description: "Active admins whose admin flag no MatrixUser declares."
                properties:
                  count:
                    description: "How many there are."
                    type: "integer"
                  userIds:
                    description: "The first 50 of them, sorted."
                    items:
                      type: "string"
                    type: "array"
                type: "object"
              version:
                description: "Synapse's version."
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
    - name: "Server"
      type: "string"
      jsonPath: ".status.serverName"
    - name: "Version"
      type: "string"
      jsonPath: ".status.version"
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
