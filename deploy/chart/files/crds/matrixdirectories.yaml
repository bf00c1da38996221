# Generated from the Java types by hack/generate. Do not edit.
apiVersion: "apiextensions.k8s.io/v1"
kind: "CustomResourceDefinition"
metadata:
  name: "matrixdirectories.matrixops.dev"
spec:
  group: "matrixops.dev"
  names:
    kind: "MatrixDirectory"
    categories:
    - "matrix"
    plural: "matrixdirectories"
    shortNames:
    - "mxd"
    singular: "matrixdirectory"
  scope: "Namespaced"
  versions:
  - name: "v1alpha1"
    schema:
      openAPIV3Schema:
        description: "An LDAP or Keycloak directory, for whose people the operator\
          \ writes MatrixUsers."
        properties:
          spec:
            properties:
              adminGroups:
                description: "The members of these groups are server admins, and the\
                  \ others are not. Left out, that is not managed."
                items:
                  maxLength: 255
                  minLength: 1
                  type: "string"
                maxItems: 50
                type: "array"
              authProvider:
                description: "Links each account to its ID in the directory, at this\
                  \ single sign-on provider."
                maxLength: 255
                minLength: 1
                type: "string"
              caSecretRef:
                description: "PEM certificates to trust for the directory, in place\
                  \ of the system's."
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
              deactivateLeaversAfter:
                description: "Deactivates an account that has been offboarded for\
                  \ this long, which cannot be undone. Left out, none is."
                maxLength: 32
                type: "string"
              homeserverRef:
                default:
                  name: "default"
                description: "The MatrixHomeserver, which must be in this namespace.\
                  \ Immutable."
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
              interval:
                description: "How often the directory is read. By default 5m."
                maxLength: 32
                type: "string"
              keycloak:
                description: "Reads a realm of Keycloak."
                properties:
                  clientId:
                    description: "A client of that realm whose service account has\
                      \ the role view-users."
                    maxLength: 255
                    minLength: 1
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
                  realm:
                    description: "The realm's name."
                    maxLength: 255
                    minLength: 1
                    type: "string"
                  url:
                    description: "Keycloak's address, up to but without /realms."
                    maxLength: 2048
                    type: "string"
                required:
                - "clientId"
                - "clientSecretRef"
                - "realm"
                - "url"
                type: "object"
                x-kubernetes-validations:
                - fieldPath: ".url"
                  message: "must look like https://id.example.org, with a path or\
                    \ without"
                  rule: "self.url.matches('^https?://[^/?#@\\\\s]+(/[^?#\\\\s]*)?$')"
              ldap:
                description: "Reads OpenLDAP, 389, FreeIPA or Active Directory."
                properties:
                  attributes:
                    description: "Which attributes describe a person."
                    properties:
                      displayName:
                        description: "By default cn; in Active Directory displayName.\
                          \ An empty string reads none."
                        maxLength: 100
                        type: "string"
                      email:
                        description: "By default mail. An empty string reads none."
                        maxLength: 100
                        type: "string"
                      id:
                        description: "An ID that never changes. By default entryUUID;\
                          \ in Active Directory objectGUID."
                        maxLength: 100
                        minLength: 1
                        type: "string"
                      userId:
                        description: "What names a new account. By default uid; in\
                          \ Active Directory sAMAccountName."
                        maxLength: 100
                        minLength: 1
                        type: "string"
                    type: "object"
                  bindDn:
                    description: "The account that reads. Left out, the operator reads\
                      \ anonymously."
                    maxLength: 1000
                    minLength: 1
                    type: "string"
                  groups:
                    description: "Where the groups are. The default filter finds the\
                      \ usual classes. Left out, no groups are read."
                    properties:
                      base:
                        description: "The DN below which to search."
                        maxLength: 1000
                        minLength: 1
                        type: "string"
                      filter:
                        description: "An LDAP filter."
                        maxLength: 4000
                        minLength: 1
                        type: "string"
                    required:
                    - "base"
                    type: "object"
                  passwordSecretRef:
                    description: "That account's password."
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
                  startTls:
                    description: "Whether an ldap:// connection changes to TLS before\
                      \ anything is sent."
                    type: "boolean"
                  url:
                    description: "ldaps://HOST, or ldap://HOST, which is in the clear\
                      \ without startTls."
                    maxLength: 2048
                    type: "string"
                  users:
                    description: "Where the people are. The default filter finds inetOrgPersons,\
                      \ nsPersons and Active Directory's users."
                    properties:
                      base:
                        description: "The DN below which to search."
                        maxLength: 1000
                        minLength: 1
                        type: "string"
                      filter:
                        description: "An LDAP filter."
                        maxLength: 4000
                        minLength: 1
                        type: "string"
                    required:
                    - "base"
                    type: "object"
                required:
                - "url"
                - "users"
                type: "object"
                x-kubernetes-validations:
                - fieldPath: ".url"
                  message: "must look like ldaps://ldap.example.org, with a port or\
                    \ without"
                  rule: "self.url.matches('^ldaps?://[^/?#@\\\\s]+/?$')"
                - fieldPath: ".startTls"
                  message: "goes with ldap:// only, as ldaps:// has TLS already"
                  rule: "!has(self.startTls) || !self.startTls || self.url.startsWith('ldap://')"
                - message: "set both bindDn and passwordSecretRef, or neither"
                  rule: "has(self.bindDn) == has(self.passwordSecretRef)"
              mode:
                description: "Enforce writes MatrixUsers; Observe only says which\
                  \ it would. By default the homeserver's defaults.mode."
                enum:
                - "Enforce"
                - "Observe"
                type: "string"
              template:
                description: "More of each MatrixUser's spec."
                properties:
                  adopt:
                    description: "As in a MatrixUser."
                    type: "boolean"
                  avatar:
                    description: "As in a MatrixUser."
                    properties:
                      configMapRef:
                        description: "A PNG, JPEG, GIF or WebP image in a ConfigMap.\
                          \ Each content is uploaded once."
                        properties:
                          key:
                            description: "The key in that ConfigMap."
                            maxLength: 253
                            minLength: 1
                            type: "string"
                          name:
                            description: "The name of a ConfigMap in this resource's\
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
                    required:
                    - "configMapRef"
                    type: "object"
                  avatarUrl:
                    description: "As in a MatrixUser."
                    maxLength: 1000
                    type: "string"
                  deletionPolicy:
                    description: "As in a MatrixUser."
                    enum:
                    - "Deactivate"
                    - "Erase"
                    - "Lock"
                    - "Offboard"
                    - "Retain"
                    type: "string"
                  devices:
                    description: "As in a MatrixUser."
                    properties:
                      maxIdle:
                        description: "Deletes devices, and their keys, that were not\
                          \ seen for this long. Spares accessToken.deviceId, dehydrated\
                          \ devices and those never seen."
                        maxLength: 32
                        type: "string"
                    required:
                    - "maxIdle"
                    type: "object"
                    x-kubernetes-validations:
                    - fieldPath: ".maxIdle"
                      message: "must be a duration in s, m or h, such as 30s, 1h30m\
                        \ or 720h (there is no unit for days), of at least 1s"
                      rule: "self.maxIdle.matches('^([0-9]{1,6}([.][0-9]{1,3})?(ms|s|m|h)){1,4}$')\
                        \ && duration(self.maxIdle) >= duration('1s')"
                  initialOnly:
                    description: "As in a MatrixUser."
                    items:
                      enum:
                      - "avatar"
                      - "avatarUrl"
                      - "displayName"
                      - "password"
                      type: "string"
                    maxItems: 4
                    type: "array"
                  mode:
                    description: "As in a MatrixUser."
                    enum:
                    - "Enforce"
                    - "Observe"
                    type: "string"
                  purgeMedia:
                    description: "As in a MatrixUser."
                    type: "boolean"
                  rooms:
                    description: "As in a MatrixUser."
                    items:
                      properties:
                        membership:
                          description: "Join, which is the default, or Leave."
                          enum:
                          - "Join"
                          - "Leave"
                          type: "string"
                        powerLevel:
                          description: "The power level there. Left out, it is not\
                            \ managed."
                          maximum: 1000000
                          minimum: -100
                          type: "integer"
                        room:
                          description: "An alias or an ID."
                          maxLength: 255
                          type: "string"
                      required:
                      - "room"
                      type: "object"
                      x-kubernetes-validations:
                      - fieldPath: ".room"
                        message: "must be an alias such as #ops:example.org, or an\
                          \ ID that starts with !, in quotes"
                        rule: "self.room.matches('^(#[^:]+:[^\\\\s]+|![^\\\\s]+)$')"
                      - fieldPath: ".powerLevel"
                        message: "does not go with membership: Leave"
                        rule: "!has(self.powerLevel) || !has(self.membership) || self.membership\
                          \ == 'Join'"
                    maxItems: 200
                    type: "array"
                  userType:
                    description: "As in a MatrixUser."
                    maxLength: 255
                    type: "string"
                type: "object"
                x-kubernetes-validations:
                - fieldPath: ".avatar"
                  message: "set avatar or avatarUrl, not both"
                  rule: "!(has(self.avatar) && has(self.avatarUrl))"
                - fieldPath: ".avatarUrl"
                  message: "must look like mxc://example.org/abc, or be empty"
                  rule: "!has(self.avatarUrl) || self.avatarUrl.matches('^(mxc://[^/\\\
                    \\s]+/[^/\\\\s]+)?$')"
            type: "object"
            x-kubernetes-validations:
            - message: "set exactly one of ldap and keycloak"
              rule: "has(self.ldap) != has(self.keycloak)"
            - fieldPath: ".homeserverRef"
              message: "cannot be changed; create another MatrixDirectory"
              rule: "self.homeserverRef == oldSelf.homeserverRef"
            - fieldPath: ".interval"
              message: "must be a duration in s, m or h, such as 30s, 1h30m or 720h\
                \ (there is no unit for days), of at least 1s"
              rule: "!has(self.interval) || (self.interval.matches('^([0-9]{1,6}([.][0-9]{1,3})?(ms|s|m|h)){1,4}$')\
                \ && duration(self.interval) >= duration('1s'))"
            - fieldPath: ".deactivateLeaversAfter"
              message: "must be a duration in s, m or h, such as 30s, 1h30m or 720h\
                \ (there is no unit for days), of at least 1s"
              rule: "!has(self.deactivateLeaversAfter) || (self.deactivateLeaversAfter.matches('^([0-9]{1,6}([.][0-9]{1,3})?(ms|s|m|h)){1,4}$')\
                \ && duration(self.deactivateLeaversAfter) >= duration('1s'))"
            - fieldPath: ".adminGroups"
              message: "needs ldap.groups as well"
              rule: "!has(self.adminGroups) || self.adminGroups.size() == 0 || !has(self.ldap)\
                \ || has(self.ldap.groups)"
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
              lastHandledReconcileAt:
                description: "The last value of the reconcile-requested-at annotation\
                  \ that was acted on."
                type: "string"
              leavers:
                description: "How many people are offboarded, because they are disabled\
                  \ or gone."
                type: "integer"
              observedGeneration:
                description: "The generation that this status describes."
                type: "integer"
              pending:
                description: "The first 50 writes that are only observed or wait for\
                  \ approval, with those that take access away first."
                items:
                  type: "string"
                type: "array"
              pendingCount:
                description: "How many writes are only observed, or wait for approval."
                type: "integer"
              people:
                description: "How many of its people are to have a usable account."
                type: "integer"
              removalHold:
                description: "Present while removals wait for approval."
                properties:
                  approval:
                    description: "The homeserver's latest approval at the time. A\
                      \ later one releases the hold."
                    type: "string"
                  batch:
                    description: "A digest of what was asked for. An approval covers\
                      \ nothing else."
                    type: "string"
                type: "object"
              skipped:
                description: "The first 50 entries that were skipped, each with the\
                  \ reason."
                items:
                  type: "string"
                type: "array"
              skippedCount:
                description: "How many entries were skipped."
                type: "integer"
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
    - name: "People"
      type: "integer"
      jsonPath: ".status.people"
    - name: "Leavers"
      type: "integer"
      jsonPath: ".status.leavers"
    - name: "Skipped"
      type: "integer"
      jsonPath: ".status.skippedCount"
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
