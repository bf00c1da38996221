# Generated from the Java types by hack/generate. Do not edit.
apiVersion: "apiextensions.k8s.io/v1"
kind: "CustomResourceDefinition"
metadata:
  name: "matrixusers.matrixops.dev"
spec:
  group: "matrixops.dev"
  names:
    kind: "MatrixUser"
    categories:
    - "matrix"
    plural: "matrixusers"
    shortNames:
    - "mxu"
    singular: "matrixuser"
  scope: "Namespaced"
  versions:
  - name: "v1alpha1"
    schema:
      openAPIV3Schema:
        description: "One account on a Synapse homeserver. Fields that are left out\
          \ are not managed."
        properties:
          spec:
            properties:
              accessToken:
                description: "Keeps a working access token in a Secret."
                properties:
                  deviceId:
                    description: "Puts the token on this device, which end-to-end\
                      \ encryption needs. Without Matrix Authentication Service that\
                      \ takes spec.password."
                    maxLength: 255
                    type: "string"
                  deviceName:
                    description: "The name of that device."
                    maxLength: 100
                    type: "string"
                  secretName:
                    description: "The Secret to create, with the keys userId, accessToken,\
                      \ homeserverUrl, and expiresAt or deviceId. Deleting it revokes\
                      \ the token and issues another."
                    maxLength: 253
                    type: "string"
                  ttl:
                    description: "How long each token lives; it is replaced after\
                      \ two thirds of that. By default 720h."
                    maxLength: 32
                    type: "string"
                required:
                - "secretName"
                type: "object"
                x-kubernetes-validations:
                - fieldPath: ".secretName"
                  message: "must be a Kubernetes name: lower-case letters, digits,\
                    \ '-' and '.'"
                  rule: "self.secretName.matches('^[a-z0-9]([-a-z0-9]*[a-z0-9])?([.][a-z0-9]([-a-z0-9]*[a-z0-9])?)*$')"
                - fieldPath: ".ttl"
                  message: "must be a duration in s, m or h, such as 30s, 1h30m or\
                    \ 720h (there is no unit for days), of at least 5s"
                  rule: "!has(self.ttl) || (self.ttl.matches('^([0-9]{1,6}([.][0-9]{1,3})?(ms|s|m|h)){1,4}$')\
                    \ && duration(self.ttl) >= duration('5s'))"
                - message: "set ttl or deviceId, not both: the server decides how\
                    \ long a device's token lasts"
                  rule: "!(has(self.ttl) && has(self.deviceId))"
                - fieldPath: ".deviceName"
                  message: "needs deviceId as well"
                  rule: "!has(self.deviceName) || has(self.deviceId)"
                - fieldPath: ".deviceId"
                  message: "must start with a letter or digit, and hold only those\
                    \ and . _ ~ -"
                  rule: "!has(self.deviceId) || self.deviceId.matches('^[A-Za-z0-9][A-Za-z0-9._~-]*$')"
              admin:
                description: "Whether the account is a server admin."
                type: "boolean"
              adopt:
                description: "Whether to take over an account that this resource did\
                  \ not create. By default the homeserver's defaults.adopt."
                type: "boolean"
              avatar:
                description: "The avatar as an image file, in place of avatarUrl."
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
              avatarUrl:
                description: "The avatar, as an mxc:// URL. An empty string clears\
                  \ it."
                maxLength: 1000
                type: "string"
              crossSigning:
                description: "Gives the account a cross-signing identity, and signs\
                  \ the keys that the bot uploads for accessToken.deviceId, so that\
                  \ clients trust its messages. Removing it leaves the identity, the\
                  \ signature and the Secret as they are."
                properties:
                  secretName:
                    description: "The Secret that gets the keys userId and recoveryKey.\
                      \ It outlives this resource and cannot be made again, so back\
                      \ it up. If the account has an identity already, create it yourself\
                      \ with that identity's recoveryKey."
                    maxLength: 253
                    type: "string"
                required:
                - "secretName"
                type: "object"
                x-kubernetes-validations:
                - fieldPath: ".secretName"
                  message: "must be a Kubernetes name: lower-case letters, digits,\
                    \ '-' and '.'"
                  rule: "self.secretName.matches('^[a-z0-9]([-a-z0-9]*[a-z0-9])?([.][a-z0-9]([-a-z0-9]*[a-z0-9])?)*$')"
              deactivateAfter:
                description: "From this time on, the spec counts as saying deactivated:\
                  \ true."
                maxLength: 40
                type: "string"
              deactivated:
                description: "true deactivates the account, which destroys its keys\
                  \ for good. false reactivates it. Left out, a deactivated account\
                  \ stays so."
                type: "boolean"
              deletionPolicy:
                default: "Retain"
                description: "What happens to the account when this resource is deleted.\
                  \ Deactivate and Erase cannot be undone. Under every policy the\
                  \ token is revoked, and its device loses its keys."
                enum:
                - "Deactivate"
                - "Erase"
                - "Lock"
                - "Offboard"
                - "Retain"
                type: "string"
              devices:
                description: "Cleans up the account's devices."
                properties:
                  maxIdle:
                    description: "Deletes devices, and their keys, that were not seen\
                      \ for this long. Spares accessToken.deviceId, dehydrated devices\
                      \ and those never seen."
                    maxLength: 32
                    type: "string"
                required:
                - "maxIdle"
                type: "object"
                x-kubernetes-validations:
                - fieldPath: ".maxIdle"
                  message: "must be a duration in s, m or h, such as 30s, 1h30m or\
                    \ 720h (there is no unit for days), of at least 1s"
                  rule: "self.maxIdle.matches('^([0-9]{1,6}([.][0-9]{1,3})?(ms|s|m|h)){1,4}$')\
                    \ && duration(self.maxIdle) >= duration('1s')"
              displayName:
                description: "The name shown in rooms, less any spaces around it.\
                  \ An empty string clears it."
                maxLength: 256
                type: "string"
              erased:
                description: "true also erases the profile and hides past messages\
                  \ from later joiners; it needs deactivated: true. false permits\
                  \ reactivating an erased account."
                type: "boolean"
              externalIds:
                description: "All of the account's links to single sign-on providers.\
                  \ Others are removed, including those that a login made."
                items:
                  properties:
                    authProvider:
                      description: "The provider's ID. In Synapse that is oidc- followed\
                        \ by the idp_id; in Matrix Authentication Service, its ULID\
                        \ or its human_name."
                      maxLength: 255
                      minLength: 1
                      type: "string"
                    externalId:
                      description: "The user's ID at that provider. Case matters."
                      maxLength: 1000
                      minLength: 1
                      type: "string"
                  required:
                  - "authProvider"
                  - "externalId"
                  type: "object"
                maxItems: 100
                type: "array"
              groups:
                description: "The groups that the account is in. They act only through\
                  \ the members of a MatrixRoom."
                items:
                  maxLength: 255
                  minLength: 1
                  type: "string"
                maxItems: 200
                type: "array"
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
              initialOnly:
                description: "Fields that are set when this resource creates the account,\
                  \ and are the person's own from then on."
                items:
                  enum:
                  - "avatar"
                  - "avatarUrl"
                  - "displayName"
                  - "password"
                  type: "string"
                maxItems: 4
                type: "array"
              lockAfter:
                description: "From this time on, the account is locked, whatever locked\
                  \ says."
                maxLength: 40
                type: "string"
              locked:
                description: "Whether the account is locked: it cannot be used, and\
                  \ loses nothing."
                type: "boolean"
              logoutAt:
                description: "When this time has passed, every session but that of\
                  \ accessToken ends, and those devices lose their keys. That happens\
                  \ once for each value."
                maxLength: 40
                type: "string"
              mode:
                description: "Enforce repairs differences; Observe only reports them.\
                  \ By default the homeserver's defaults.mode."
                enum:
                - "Enforce"
                - "Observe"
                type: "string"
              offboarded:
                description: "true locks the account, and takes away its sessions,\
                  \ pushers, admin flag and managed rooms, whatever the rest of the\
                  \ spec says. Its devices lose their keys."
                type: "boolean"
              password:
                description: "Where the password comes from. It is sent only when\
                  \ its value changes."
                properties:
                  generate:
                    description: "Makes a random password and keeps it in a Secret."
                    properties:
                      secretName:
                        description: "The Secret to create, with the keys userId and\
                          \ password. Deleting it makes a new password."
                        maxLength: 253
                        type: "string"
                    required:
                    - "secretName"
                    type: "object"
                    x-kubernetes-validations:
                    - fieldPath: ".secretName"
                      message: "must be a Kubernetes name: lower-case letters, digits,\
                        \ '-' and '.'"
                      rule: "self.secretName.matches('^[a-z0-9]([-a-z0-9]*[a-z0-9])?([.][a-z0-9]([-a-z0-9]*[a-z0-9])?)*$')"
                  logoutDevices:
                    description: "Whether a new password logs out all devices, which\
                      \ deletes their encryption keys. By default false."
                    type: "boolean"
                  secretRef:
                    description: "Reads the password from a Secret. A trailing newline\
                      \ is dropped."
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
                - message: "set exactly one of secretRef and generate"
                  rule: "has(self.secretRef) != has(self.generate)"
              purgeMedia:
                description: "Whether erasure, by spec or by deletion policy, also\
                  \ deletes the user's uploads."
                type: "boolean"
              rooms:
                description: "Rooms and spaces to be in, or to stay out of. Others\
                  \ are left alone."
                items:
                  properties:
                    membership:
                      description: "Join, which is the default, or Leave."
                      enum:
                      - "Join"
                      - "Leave"
                      type: "string"
                    powerLevel:
                      description: "The power level there. Left out, it is not managed."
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
                    message: "must be an alias such as #ops:example.org, or an ID\
                      \ that starts with !, in quotes"
                    rule: "self.room.matches('^(#[^:]+:[^\\\\s]+|![^\\\\s]+)$')"
                  - fieldPath: ".powerLevel"
                    message: "does not go with membership: Leave"
                    rule: "!has(self.powerLevel) || !has(self.membership) || self.membership\
                      \ == 'Join'"
                maxItems: 200
                type: "array"
              secretTemplate:
                description: "Labels and annotations for the Secrets of the token\
                  \ and of a generated password."
                properties:
                  annotations:
                    additionalProperties:
                      maxLength: 2048
                      type: "string"
                    description: "Annotations, other than the operator's own."
                    maxProperties: 64
                    type: "object"
                  labels:
                    additionalProperties:
                      maxLength: 63
                      type: "string"
                    description: "Labels, other than the operator's own."
                    maxProperties: 64
                    type: "object"
                type: "object"
              shadowBanned:
                description: "Whether what the user sends is silently dropped."
                type: "boolean"
              suspended:
                description: "Whether the account is suspended: it can log in and\
                  \ read, but not send or join."
                type: "boolean"
              threepids:
                description: "All of the account's email addresses and phone numbers.\
                  \ Others are removed, including those that the user added."
                items:
                  properties:
                    address:
                      description: "The address in any case, or the number with its\
                        \ country code. A number may have +, spaces, dashes, dots\
                        \ and brackets."
                      maxLength: 500
                      type: "string"
                    medium:
                      description: "email, or msisdn for a phone number."
                      enum:
                      - "email"
                      - "msisdn"
                      type: "string"
                  required:
                  - "address"
                  - "medium"
                  type: "object"
                  x-kubernetes-validations:
                  - fieldPath: ".address"
                    message: "must be one email address, such as bot@example.org"
                    rule: "self.medium != 'email' || self.address.matches('^\\\\s*[^@\\\
                      \\s]+@[^@\\\\s]+\\\\s*$')"
                  - fieldPath: ".address"
                    message: "must be a phone number that starts with its country\
                      \ code, such as +44 7700 900123"
                    rule: "self.medium != 'msisdn' || self.address.matches('^[^0-9A-Za-z]*[1-9][^A-Za-z]*$')"
                maxItems: 100
                type: "array"
              userId:
                description: "The account: a localpart such as deploy-bot, or a full\
                  \ ID such as @deploy-bot:example.org. A new localpart takes a-z,\
                  \ 0-9 and _ - . / = +; an older account with other characters can\
                  \ be adopted. Immutable."
                maxLength: 255
                type: "string"
              userType:
                description: "bot, support, or a type that the homeserver defines.\
                  \ An empty string clears it."
                maxLength: 255
                type: "string"
            required:
            - "userId"
            type: "object"
            x-kubernetes-validations:
            - fieldPath: ".userId"
              message: "must be a localpart such as deploy-bot, or a full ID such\
                \ as @deploy-bot:example.org, without spaces"
              rule: "self.userId.matches('^(@[^:\\\\s]+:[^@\\\\s]+|[^@:\\\\s][^:\\\
                \\s]*)$')"
            - fieldPath: ".userId"
              message: "cannot be changed, as Matrix accounts cannot be renamed; create\
                \ another MatrixUser, or give import --server-name if only the server\
                \ is missing"
              rule: "self.userId == oldSelf.userId"
            - fieldPath: ".homeserverRef"
              message: "cannot be changed; create another MatrixUser"
              rule: "self.homeserverRef == oldSelf.homeserverRef"
            - fieldPath: ".avatarUrl"
              message: "must look like mxc://example.org/abc (upload the image to\
                \ the homeserver first), or be empty to clear it"
              rule: "!has(self.avatarUrl) || self.avatarUrl.matches('^\\\\s*(mxc://[^/\\\
                \\s]+/[^/\\\\s]+)?\\\\s*$')"
            - fieldPath: ".erased"
              message: "needs deactivated: true as well"
              rule: "!has(self.erased) || !self.erased || (has(self.deactivated) &&\
                \ self.deactivated)"
            - fieldPath: ".avatar"
              message: "set avatar or avatarUrl, not both"
              rule: "!(has(self.avatar) && has(self.avatarUrl))"
            - fieldPath: ".lockAfter"
              message: "must be a time with its zone, such as 2027-06-30T18:00:00Z\
                \ or 2027-06-30T20:00:00+02:00"
              rule: "!has(self.lockAfter) || self.lockAfter.matches('^[0-9]{4}-[0-9]{2}-[0-9]{2}T[0-9]{2}:[0-9]{2}:[0-9]{2}([.][0-9]{1,9})?(Z|[+-][0-9]{2}:[0-9]{2})$')"
            - fieldPath: ".deactivateAfter"
              message: "must be a time with its zone, such as 2027-06-30T18:00:00Z\
                \ or 2027-06-30T20:00:00+02:00"
              rule: "!has(self.deactivateAfter) || self.deactivateAfter.matches('^[0-9]{4}-[0-9]{2}-[0-9]{2}T[0-9]{2}:[0-9]{2}:[0-9]{2}([.][0-9]{1,9})?(Z|[+-][0-9]{2}:[0-9]{2})$')"
            - fieldPath: ".logoutAt"
              message: "must be a time with its zone, such as 2027-06-30T18:00:00Z\
                \ or 2027-06-30T20:00:00+02:00"
              rule: "!has(self.logoutAt) || self.logoutAt.matches('^[0-9]{4}-[0-9]{2}-[0-9]{2}T[0-9]{2}:[0-9]{2}:[0-9]{2}([.][0-9]{1,9})?(Z|[+-][0-9]{2}:[0-9]{2})$')"
            - fieldPath: ".accessToken"
              message: "secretName must differ from the password's Secret"
              rule: "!has(self.accessToken) || !has(self.password) || self.accessToken.secretName\
                \ != (has(self.password.generate) ? self.password.generate.secretName\
                \ : has(self.password.secretRef) ? self.password.secretRef.name :\
                \ '')"
            - fieldPath: ".crossSigning"
              message: "needs accessToken.deviceId, which names the device to sign"
              rule: "!has(self.crossSigning) || (has(self.accessToken) && has(self.accessToken.deviceId))"
            - fieldPath: ".crossSigning"
              message: "secretName must differ from the Secrets of the token and of\
                \ a generated password"
              rule: "!has(self.crossSigning) || ((!has(self.accessToken) || self.crossSigning.secretName\
                \ != self.accessToken.secretName) && (!has(self.password) || !has(self.password.generate)\
                \ || self.crossSigning.secretName != self.password.generate.secretName))"
            description: "What is declared."
          status:
            properties:
              accessToken:
                description: "Present while there may be a token to revoke."
                properties:
                  admin:
                    description: "Whether that session reaches Synapse's admin API."
                    type: "boolean"
                  deviceId:
                    description: "The device that the current token is on."
                    type: "string"
                  expiresAt:
                    description: "When the current token expires."
                    type: "string"
                  issuer:
                    description: "A digest of the URL that issued the token. Once\
                      \ the MatrixHomeserver is gone, a revocation goes only to that\
                      \ URL."
                    type: "string"
                  sessionId:
                    description: "The current token's personal session in Matrix Authentication\
                      \ Service."
                    type: "string"
                  shadowBanned:
                    description: "Whether the current token was minted while the account\
                      \ was shadow-banned."
                    type: "boolean"
                type: "object"
              accountCreatedAt:
                description: "When Synapse created the account. It tells the claimed\
                  \ account from another of the same name, and is absent until Synapse\
                  \ has confirmed a creation."
                type: "string"
              admin:
                description: "Whether the account was a server admin when it was last\
                  \ looked at."
                type: "boolean"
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
              crossSigning:
                description: "With spec.crossSigning: AwaitingDevice until the bot\
                  \ has uploaded its device's keys, and then Signed. While it is Unsigned,\
                  \ the Ready condition says why."
                type: "string"
              deactivationHold:
                description: "Present while a deactivation waits for approval."
                properties:
                  approval:
                    description: "The homeserver's latest approval at the time. A\
                      \ later one releases the hold."
                    type: "string"
                  generation:
                    description: "The generation that asked for it. An approval covers\
                      \ no other."
                    type: "integer"
                type: "object"
              deviceKeys:
                description: "The operator's record of which keys of the device it\
                  \ may sign."
                properties:
                  awaited:
                    description: "Whether the token is new, so that the next keys\
                      \ to appear will count."
                    type: "boolean"
                  deviceId:
                    description: "The device."
                    type: "string"
                  earlier:
                    description: "A digest of the keys that the device had before\
                      \ that token."
                    type: "string"
                  trusted:
                    description: "A digest of the keys that count as the bot's own."
                    type: "string"
                type: "object"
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
                description: "Whether this is the one MatrixUser that may write the\
                  \ account."
                type: "boolean"
              initialPending:
                description: "The fields of spec.initialOnly that a new account has\
                  \ yet to get."
                items:
                  type: "string"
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
              lockAfterApplied:
                description: "Whether spec.lockAfter has passed, and the account is\
                  \ locked."
                type: "boolean"
              logout:
                description: "How far spec.logoutAt has been carried out."
                properties:
                  at:
                    description: "The value of spec.logoutAt."
                    type: "string"
                  done:
                    description: "Whether the sessions have ended."
                    type: "boolean"
                  sessions:
                    description: "Until then, digests of the sessions that are to\
                      \ end, so that a retry spares later ones."
                    items:
                      type: "string"
                    type: "array"
                type: "object"
              nameTaken:
                description: "Whether somebody else registered the name while this\
                  \ resource was creating it. It then takes adopt: true to manage\
                  \ the account."
                type: "boolean"
              observedGeneration:
                description: "The generation that this status describes."
                type: "integer"
              offboarding:
                description: "Present from the start of an offboarding until the account\
                  \ is back."
                properties:
                  locked:
                    description: "Whether the lock is its own, and ends with it."
                    type: "boolean"
                  loggedOut:
                    description: "Whether every session has been ended."
                    type: "boolean"
                type: "object"
              origin:
                description: "Whether this resource created the account or took it\
                  \ over."
                enum:
                - "Adopted"
                - "Created"
                type: "string"
              passwordFingerprint:
                description: "Tells whether the password has changed since it was\
                  \ sent. It is keyed with a secret, so it cannot be used to test\
                  \ guesses."
                type: "string"
              pendingDisplayName:
                description: "The display name sent with a creation that Synapse has\
                  \ not confirmed yet."
                type: "string"
              removalHold:
                description: "Present while an offboarding by deletion waits for approval."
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
              rooms:
                description: "What the operator did in rooms, so that it undoes no\
                  \ more than that when an entry goes."
                items:
                  properties:
                    formerPowerLevel:
                      description: "The level before that, unless it was the room's\
                        \ default."
                      type: "integer"
                    joined:
                      description: "Whether the operator put the account into it."
                      type: "boolean"
                    pendingPowerLevel:
                      description: "A level that the operator is about to give."
                      type: "integer"
                    powerLevel:
                      description: "The power level that the operator gave."
                      type: "integer"
                    room:
                      description: "The room as the spec named it."
                      type: "string"
                    roomId:
                      description: "Its ID at the time."
                      type: "string"
                  type: "object"
                type: "array"
              state:
                description: "Active, Locked, Suspended, Offboarded, Deactivated or\
                  \ Absent, when the account was last looked at. A sweep sees a suspension\
                  \ only if the spec states suspended."
                type: "string"
              unfinished:
                description: "Fields whose last write may have stopped half-way, and\
                  \ will be sent again."
                items:
                  type: "string"
                type: "array"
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
    - name: "Ready"
      type: "string"
      jsonPath: ".status.conditions[?(@.type==\"Ready\")].status"
    - name: "Reason"
      type: "string"
      jsonPath: ".status.conditions[?(@.type==\"Ready\")].reason"
    - name: "State"
      type: "string"
      jsonPath: ".status.state"
    - name: "Admin"
      type: "boolean"
      jsonPath: ".status.admin"
    - name: "Age"
      type: "date"
      jsonPath: ".metadata.creationTimestamp"
    - name: "Message"
      type: "string"
      jsonPath: ".status.conditions[?(@.type==\"Ready\")].message"
      priority: 1
