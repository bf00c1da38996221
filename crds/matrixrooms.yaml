# Generated from the Java types by hack/generate. Do not edit.
apiVersion: "apiextensions.k8s.io/v1"
kind: "CustomResourceDefinition"
metadata:
  name: "matrixrooms.matrixops.dev"
spec:
  group: "matrixops.dev"
  names:
    kind: "MatrixRoom"
    categories:
    - "matrix"
    plural: "matrixrooms"
    shortNames:
    - "mxr"
    singular: "matrixroom"
  scope: "Namespaced"
  versions:
  - name: "v1alpha1"
    schema:
      openAPIV3Schema:
        description: "A room or a space on a Synapse homeserver. Fields that are left\
          \ out are not managed."
        properties:
          spec:
            properties:
              adopt:
                description: "Whether to take over a room that this resource did not\
                  \ create. By default false."
                type: "boolean"
              avatar:
                description: "The avatar as an image file."
                properties:
                  configMapRef:
                    description: "A PNG, JPEG, GIF or WebP image in a ConfigMap. Each\
                      \ content is uploaded once."
                    properties:
                      key:
                        description: "The key in that ConfigMap."
                        maxLength: 253
                        minLength: 1
                        type: "string"
                      name:
                        description: "The name of a ConfigMap in this resource's namespace."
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
                required:
                - "configMapRef"
                type: "object"
              encrypted:
                description: "Whether messages are end-to-end encrypted. true cannot\
                  \ be undone."
                type: "boolean"
              historyVisibility:
                description: "Who may read the history. A new room gets Shared."
                enum:
                - "Invited"
                - "Joined"
                - "Shared"
                - "WorldReadable"
                type: "string"
              homeserverRef:
                default:
                  name: "default"
                description: "The MatrixHomeserver that has the room. Immutable."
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
              joinRule:
                description: "Who may come in. Parents lets in the members of a parent,\
                  \ and acts as Invite while no parent exists. A new room gets Invite."
                enum:
                - "Invite"
                - "Knock"
                - "Parents"
                - "Public"
                type: "string"
              members:
                description: "Who is in the room. Left out, membership is not managed."
                items:
                  properties:
                    group:
                      description: "The MatrixUsers that have this name in their groups."
                      maxLength: 255
                      minLength: 1
                      type: "string"
                    powerLevel:
                      description: "The power level. Left out, it is the room's default.\
                        \ Of several, the highest wins."
                      maximum: 1000000
                      minimum: 0
                      type: "integer"
                    user:
                      description: "A localpart, or the full ID of an account on any\
                        \ server. It needs no MatrixUser."
                      maxLength: 255
                      type: "string"
                  type: "object"
                  x-kubernetes-validations:
                  - message: "set exactly one of group and user"
                    rule: "has(self.group) != has(self.user)"
                  - fieldPath: ".user"
                    message: "must be a localpart such as deploy-bot, or a full ID\
                      \ such as @deploy-bot:example.org, without spaces"
                    rule: "!has(self.user) || self.user.matches('^(@[^:\\\\s]+:[^@\\\
                      \\s]+|[^@:\\\\s][^:\\\\s]*)$')"
                maxItems: 500
                type: "array"
              mode:
                description: "Enforce repairs differences; Observe only reports them.\
                  \ By default the homeserver's defaults.mode."
                enum:
                - "Enforce"
                - "Observe"
                type: "string"
              name:
                description: "The name that clients show. An empty string clears it."
                maxLength: 255
                type: "string"
              owners:
                description: "Accounts that rank with the operator in a room that\
                  \ it creates: as creators in version 12, and with level 100 before\
                  \ it. The creation waits until they exist and are active. They are\
                  \ let in once and never count as unlisted, and the operator can\
                  \ never remove or demote them."
                items:
                  maxLength: 255
                  type: "string"
                maxItems: 20
                type: "array"
              parents:
                description: "All the spaces that list this room, as aliases or IDs.\
                  \ They must be managed rooms that the operator may write."
                items:
                  maxLength: 255
                  type: "string"
                maxItems: 20
                type: "array"
              room:
                description: "An alias on this homeserver, or the ID of a room that\
                  \ exists. Immutable."
                maxLength: 255
                type: "string"
              tolerated:
                description: "Globs of user IDs that never count as unlisted. * stands\
                  \ for any text and ? for one character."
                items:
                  maxLength: 255
                  minLength: 1
                  type: "string"
                maxItems: 100
                type: "array"
              topic:
                description: "The topic. An empty string clears it."
                maxLength: 4096
                type: "string"
              type:
                default: "Room"
                description: "Room or Space. Immutable."
                enum:
                - "Room"
                - "Space"
                type: "string"
              unlisted:
                description: "What becomes of members and levels that nothing declares:\
                  \ Report, which is the default, Remove or Allow."
                enum:
                - "Allow"
                - "Remove"
                - "Report"
                type: "string"
            required:
            - "room"
            type: "object"
            x-kubernetes-validations:
            - fieldPath: ".room"
              message: "must be an alias such as #ops:example.org, or an ID that starts\
                \ with !, in quotes"
              rule: "self.room.matches('^(#[^:]+:[^\\\\s]+|![^\\\\s]+)$')"
            - fieldPath: ".room"
              message: "cannot be changed; create another MatrixRoom"
              rule: "self.room == oldSelf.room"
            - fieldPath: ".homeserverRef"
              message: "cannot be changed; create another MatrixRoom"
              rule: "self.homeserverRef == oldSelf.homeserverRef"
            - fieldPath: ".type"
              message: "cannot be changed, as a room never becomes a space; create\
                \ another MatrixRoom"
              rule: "self.type == oldSelf.type"
            - fieldPath: ".parents"
              message: "each must be an alias such as #ops:example.org, or an ID that\
                \ starts with !, in quotes"
              rule: "!has(self.parents) || self.parents.all(parent, parent.matches('^(#[^:]+:[^\\\
                \\s]+|![^\\\\s]+)$'))"
            - fieldPath: ".parents"
              message: "cannot hold the room itself"
              rule: "!has(self.parents) || !(self.room in self.parents)"
            - fieldPath: ".owners"
              message: "each must be a localpart such as deploy-bot, or a full ID\
                \ such as @deploy-bot:example.org, without spaces"
              rule: "!has(self.owners) || self.owners.all(owner, owner.matches('^(@[^:\\\
                \\s]+:[^@\\\\s]+|[^@:\\\\s][^:\\\\s]*)$'))"
            - fieldPath: ".joinRule"
              message: "Parents needs at least one entry in parents"
              rule: "!has(self.joinRule) || self.joinRule != 'Parents' || (has(self.parents)\
                \ && self.parents.size() > 0)"
            - fieldPath: ".unlisted"
              message: "Remove needs members as well"
              rule: "has(self.members) || !has(self.unlisted) || self.unlisted !=\
                \ 'Remove'"
            - fieldPath: ".tolerated"
              message: "each must match full IDs, such as @*:partner.example, in quotes"
              rule: "!has(self.tolerated) || self.tolerated.all(glob, glob.matches('^[@*]'))"
            description: "What is declared."
          status:
            properties:
              avatar:
                description: "Where the image of spec.avatar was uploaded to."
                properties:
                  digest:
                    description: "The SHA-256 digest of the file."
                    type: "string"
                  url:
                    description: "Its mxc:// URL."
                    type: "string"
                type: "object"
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
                description: "The first 50 differences that are not being repaired."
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
              members:
                description: "How many have joined, apart from the operator."
                type: "integer"
              observedGeneration:
                description: "The generation that this status describes."
                type: "integer"
              origin:
                description: "Whether this resource created the room or took it over.\
                  \ Absent unless it manages the room."
                enum:
                - "Adopted"
                - "Created"
                type: "string"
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
              roomId:
                description: "The room's ID. After an upgrade it is that of the new\
                  \ room."
                type: "string"
              unlisted:
                description: "The first 50 accounts that have a place or a level that\
                  \ nothing declares, sorted."
                items:
                  type: "string"
                type: "array"
              unlistedCount:
                description: "How many have a place or a level that nothing declares."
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
    - name: "Room"
      type: "string"
      jsonPath: ".spec.room"
    - name: "Members"
      type: "integer"
      jsonPath: ".status.members"
    - name: "Unlisted"
      type: "integer"
      jsonPath: ".status.unlistedCount"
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
