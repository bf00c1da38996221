# What the jar of 0.2.0 stored in one namespace. Clusters hold these shapes, so never edit them.
# Placeholders stand for what must match a live server. Secrets are shown decoded, and the metadata
# that the API server assigns is left out.
apiVersion: matrixops.dev/v1alpha1
kind: MatrixHomeserver
metadata:
  name: default
spec:
  auth:
    tokenSecretRef:
      key: token
      name: default-auth
  deactivationLimit: 10
  drift:
    fullCheckInterval: '2s'
    sweepInterval: '1s'
  managedRooms:
  - '#*:example.org'
  url: '${default.url}'
status:
  adminUserId: '${default.adminUserId}'
  authentication: Synapse
  conditions:
  - lastTransitionTime: '2026-12-25T10:32:30Z'
    message: 'Connected to Synapse ${default.version} as ${default.adminUserId}.'
    observedGeneration: 1
    reason: Connected
    status: 'True'
    type: Ready
  observedGeneration: 1
  serverName: example.org
  unmanagedAdmins:
    count: 1
    userIds:
    - '@local-admin:example.org'
  version: '${default.version}'
---
apiVersion: matrixops.dev/v1alpha1
kind: MatrixHomeserver
metadata:
  name: mas
spec:
  auth:
    mas:
      clientId: '01J44RKQYM4G3TNVANTMTDYTX6'
      clientSecretRef:
        key: clientSecret
        name: mas-auth
      url: '${mas.masUrl}'
  deactivationLimit: 10
  drift:
    fullCheckInterval: '2s'
    sweepInterval: '1s'
  url: '${mas.url}'
status:
  adminUserId: '@matrix-user-operator-fd7a9967:example.net'
  authentication: MAS
  conditions:
  - lastTransitionTime: '2026-12-25T10:32:31Z'
    message: 'Connected to Synapse ${mas.version} as @matrix-user-operator-fd7a9967:example.net.'
    observedGeneration: 1
    reason: Connected
    status: 'True'
    type: Ready
  observedGeneration: 1
  serverName: example.net
  unmanagedAdmins:
    count: 1
    userIds:
    - '@local-admin:example.net'
  version: '${mas.version}'
---
apiVersion: matrixops.dev/v1alpha1
kind: MatrixUser
metadata:
  name: admin-bot
  finalizers:
  - matrixops.dev/cleanup
spec:
  accessToken:
    deviceId: BOT
    secretName: admin-bot-token
  admin: true
  deletionPolicy: Retain
  homeserverRef:
    name: mas
  userId: admin-bot
status:
  accessToken:
    admin: true
    deviceId: BOT
    issuer: '${mas.issuer}'
    sessionId: '${admin-bot.sessionId}'
  accountCreatedAt: '${admin-bot.createdAt}'
  conditions:
  - lastTransitionTime: '2026-12-25T10:32:32Z'
    message: '@admin-bot:example.net matches the spec.'
    observedGeneration: 1
    reason: Synced
    status: 'True'
    type: Ready
  holdsAccount: true
  observedGeneration: 1
  origin: Created
  userId: '@admin-bot:example.net'
---
apiVersion: matrixops.dev/v1alpha1
kind: MatrixUser
metadata:
  name: intern
spec:
  deletionPolicy: Retain
  homeserverRef:
    name: default
  lockAfter: '2020-01-01T00:00:00Z'
  locked: false
  userId: intern
status:
  accountCreatedAt: '${intern.createdAt}'
  conditions:
  - lastTransitionTime: '2026-12-25T10:32:32Z'
    message: '@intern:example.org matches the spec.'
    observedGeneration: 1
    reason: Synced
    status: 'True'
    type: Ready
  holdsAccount: true
  lockAfterApplied: true
  observedGeneration: 1
  origin: Created
  userId: '@intern:example.org'
---
apiVersion: matrixops.dev/v1alpha1
kind: MatrixUser
metadata:
  name: mascot
  finalizers:
  - matrixops.dev/cleanup
spec:
  accessToken:
    secretName: mascot-token
  avatar:
    configMapRef:
      key: bot.png
      name: logos
  deletionPolicy: Retain
  homeserverRef:
    name: default
  secretTemplate:
    annotations:
      example.org/reload: 'true'
    labels:
      team: ops
  userId: mascot
status:
  accessToken:
    expiresAt: '${mascot.expiresAt}'
    issuer: '${default.issuer}'
  accountCreatedAt: '${mascot.createdAt}'
  avatar:
    digest: ab678be18d45be8aa9ee30a87910676ef562c661b84fbe6afecaad0993e4881c
    url: '${mascot.avatarUrl}'
  conditions:
  - lastTransitionTime: '2026-12-25T10:32:32Z'
    message: '@mascot:example.org matches the spec.'
    observedGeneration: 1
    reason: Synced
    status: 'True'
    type: Ready
  holdsAccount: true
  observedGeneration: 1
  origin: Created
  userId: '@mascot:example.org'
---
apiVersion: matrixops.dev/v1alpha1
kind: MatrixUser
metadata:
  name: member
spec:
  deletionPolicy: Retain
  homeserverRef:
    name: default
  rooms:
  - room: '#lobby:example.org'
  - powerLevel: 50
    room: '#ops:example.org'
  userId: member
status:
  accountCreatedAt: '${member.createdAt}'
  conditions:
  - lastTransitionTime: '2026-12-25T10:32:34Z'
    message: '@member:example.org matches the spec.'
    observedGeneration: 1
    reason: Synced
    status: 'True'
    type: Ready
  holdsAccount: true
  observedGeneration: 1
  origin: Created
  rooms:
  - joined: true
    powerLevel: 50
    room: '#ops:example.org'
    roomId: '${ops.id}'
  - joined: true
    room: '#lobby:example.org'
    roomId: '${lobby.id}'
  userId: '@member:example.org'
---
apiVersion: matrixops.dev/v1alpha1
kind: MatrixUser
metadata:
  name: newcomer
spec:
  deletionPolicy: Retain
  displayName: Newcomer
  homeserverRef:
    name: default
  initialOnly:
  - displayName
  - password
  lockAfter: '2999-01-01T00:00:00Z'
  password:
    generate:
      secretName: newcomer-password
  userId: newcomer
status:
  accountCreatedAt: '${newcomer.createdAt}'
  conditions:
  - lastTransitionTime: '2026-12-25T10:32:32Z'
    message: '@newcomer:example.org matches the spec.'
    observedGeneration: 1
    reason: Synced
    status: 'True'
    type: Ready
  holdsAccount: true
  observedGeneration: 1
  origin: Created
  userId: '@newcomer:example.org'
---
apiVersion: matrixops.dev/v1alpha1
kind: MatrixUser
metadata:
  name: person
  finalizers:
  - matrixops.dev/cleanup
spec:
  deletionPolicy: Lock
  externalIds:
  - authProvider: Keycloak
    externalId: '4f1c'
  homeserverRef:
    name: mas
  password:
    generate:
      secretName: person-password
  threepids:
  - address: person@example.net
    medium: email
  userId: person
status:
  accountCreatedAt: '${person.createdAt}'
  conditions:
  - lastTransitionTime: '2026-12-25T10:32:32Z'
    message: '@person:example.net matches the spec.'
    observedGeneration: 1
    reason: Synced
    status: 'True'
    type: Ready
  holdsAccount: true
  observedGeneration: 1
  origin: Created
  passwordFingerprint: '${person.fingerprint}'
  userId: '@person:example.net'
---
apiVersion: matrixops.dev/v1alpha1
kind: MatrixUser
metadata:
  name: ttl-bot
  finalizers:
  - matrixops.dev/cleanup
spec:
  accessToken:
    secretName: ttl-bot-token
    ttl: '48h'
  deletionPolicy: Retain
  homeserverRef:
    name: mas
  userId: ttl-bot
status:
  accessToken:
    deviceId: '${ttl-bot.deviceId}'
    expiresAt: '${ttl-bot.expiresAt}'
    issuer: '${mas.issuer}'
    sessionId: '${ttl-bot.sessionId}'
  accountCreatedAt: '${ttl-bot.createdAt}'
  conditions:
  - lastTransitionTime: '2026-12-25T10:32:32Z'
    message: '@ttl-bot:example.net matches the spec.'
    observedGeneration: 1
    reason: Synced
    status: 'True'
    type: Ready
  holdsAccount: true
  observedGeneration: 1
  origin: Created
  userId: '@ttl-bot:example.net'
---
apiVersion: matrixops.dev/v1alpha1
kind: MatrixUser
metadata:
  name: veteran
spec:
  adopt: true
  deletionPolicy: Retain
  homeserverRef:
    name: default
  rooms:
  - membership: Leave
    room: '#lobby:example.org'
  - powerLevel: 50
    room: '#ops:example.org'
  userId: veteran
status:
  accountCreatedAt: '${veteran.createdAt}'
  conditions:
  - lastTransitionTime: '2026-12-25T10:32:34Z'
    message: '@veteran:example.org matches the spec.'
    observedGeneration: 1
    reason: Synced
    status: 'True'
    type: Ready
  holdsAccount: true
  observedGeneration: 1
  origin: Adopted
  rooms:
  - formerPowerLevel: 25
    powerLevel: 50
    room: '#ops:example.org'
    roomId: '${ops.id}'
  userId: '@veteran:example.org'
---
apiVersion: v1
kind: ConfigMap
metadata:
  name: logos
binaryData:
  bot.png: iVBORw0KGgptYXNjb3Q=
---
apiVersion: v1
kind: Secret
metadata:
  name: admin-bot-token
  labels:
    app.kubernetes.io/component: access-token
    app.kubernetes.io/managed-by: matrix-user-operator
    matrixops.dev/watch: 'true'
  annotations:
    matrixops.dev/owner: admin-bot
  ownerReferences:
  - apiVersion: matrixops.dev/v1alpha1
    kind: MatrixUser
    controller: true
    name: admin-bot
    uid: '${MatrixUser/admin-bot.uid}'
type: Opaque
stringData:
  accessToken: '${admin-bot.token}'
  deviceId: BOT
  homeserverUrl: '${mas.url}'
  userId: '@admin-bot:example.net'
---
apiVersion: v1
kind: Secret
metadata:
  name: admin-bot-token-ledger
  labels:
    app.kubernetes.io/component: token-ledger
    app.kubernetes.io/managed-by: matrix-user-operator
    matrixops.dev/watch: 'true'
  annotations:
    matrixops.dev/owner: admin-bot
  finalizers:
  - matrixops.dev/revoke-tokens
  ownerReferences:
  - apiVersion: matrixops.dev/v1alpha1
    kind: MatrixUser
    controller: true
    name: admin-bot
    uid: '${MatrixUser/admin-bot.uid}'
type: Opaque
stringData:
  ledger: '{"userId":"@admin-bot:example.net","homeserverUrl":"${mas.url}","secretName":"admin-bot-token","tokens":[{"value":"${admin-bot.token}","issuedAt":${admin-bot.issuedMillis},"deviceId":"BOT","basis":{"admin":"@matrix-user-operator-fd7a9967:example.net","shadowBanned":false},"session":{"id":"${admin-bot.sessionId}","admin":true}}]}'
  userId: '@admin-bot:example.net'
---
apiVersion: v1
kind: Secret
metadata:
  name: default-auth
  labels:
    matrixops.dev/watch: 'true'
type: Opaque
stringData:
  token: '${default.adminToken}'
---
apiVersion: v1
kind: Secret
metadata:
  name: default-fingerprint-key
  labels:
    app.kubernetes.io/component: fingerprint-key
    app.kubernetes.io/managed-by: matrix-user-operator
    matrixops.dev/watch: 'true'
  annotations:
    matrixops.dev/owner: default
type: Opaque
stringData:
  key: '${default.fingerprintKey}'
---
apiVersion: v1
kind: Secret
metadata:
  name: mas-auth
  labels:
    matrixops.dev/watch: 'true'
type: Opaque
stringData:
  clientSecret: '${mas.clientSecret}'
---
apiVersion: v1
kind: Secret
metadata:
  name: mas-fingerprint-key
  labels:
    app.kubernetes.io/component: fingerprint-key
    app.kubernetes.io/managed-by: matrix-user-operator
    matrixops.dev/watch: 'true'
  annotations:
    matrixops.dev/owner: mas
type: Opaque
stringData:
  key: '${mas.fingerprintKey}'
---
apiVersion: v1
kind: Secret
metadata:
  name: mas-operator-admin
  labels:
    app.kubernetes.io/component: operator-admin
    app.kubernetes.io/managed-by: matrix-user-operator
    matrixops.dev/watch: 'true'
  annotations:
    matrixops.dev/owner: mas
type: Opaque
stringData:
  accessToken: '${mas.adminToken}'
  sessionId: '${mas.sessionId}'
  userId: '@matrix-user-operator-fd7a9967:example.net'
  username: matrix-user-operator-fd7a9967
---
apiVersion: v1
kind: Secret
metadata:
  name: mascot-token
  labels:
    app.kubernetes.io/component: access-token
    app.kubernetes.io/managed-by: matrix-user-operator
    matrixops.dev/watch: 'true'
    team: ops
  annotations:
    example.org/reload: 'true'
    matrixops.dev/owner: mascot
    matrixops.dev/template-annotations: example.org/reload
    matrixops.dev/template-labels: team
  ownerReferences:
  - apiVersion: matrixops.dev/v1alpha1
    kind: MatrixUser
    controller: true
    name: mascot
    uid: '${MatrixUser/mascot.uid}'
type: Opaque
stringData:
  accessToken: '${mascot.token}'
  expiresAt: '${mascot.expiresAt}'
  homeserverUrl: '${default.url}'
  userId: '@mascot:example.org'
---
apiVersion: v1
kind: Secret
metadata:
  name: mascot-token-ledger
  labels:
    app.kubernetes.io/component: token-ledger
    app.kubernetes.io/managed-by: matrix-user-operator
    matrixops.dev/watch: 'true'
  annotations:
    matrixops.dev/owner: mascot
  finalizers:
  - matrixops.dev/revoke-tokens
  ownerReferences:
  - apiVersion: matrixops.dev/v1alpha1
    kind: MatrixUser
    controller: true
    name: mascot
    uid: '${MatrixUser/mascot.uid}'
type: Opaque
stringData:
  ledger: '{"userId":"@mascot:example.org","homeserverUrl":"${default.url}","secretName":"mascot-token","tokens":[{"value":"${mascot.token}","issuedAt":${mascot.issuedMillis},"expiresAt":${mascot.expiresMillis},"basis":{"admin":"${default.adminUserId}","shadowBanned":false}}]}'
  userId: '@mascot:example.org'
---
apiVersion: v1
kind: Secret
metadata:
  name: newcomer-password
  labels:
    app.kubernetes.io/component: password
    app.kubernetes.io/managed-by: matrix-user-operator
    matrixops.dev/watch: 'true'
  annotations:
    matrixops.dev/owner: newcomer
  ownerReferences:
  - apiVersion: matrixops.dev/v1alpha1
    kind: MatrixUser
    controller: true
    name: newcomer
    uid: '${MatrixUser/newcomer.uid}'
type: Opaque
stringData:
  password: '${newcomer.password}'
  userId: '@newcomer:example.org'
---
apiVersion: v1
kind: Secret
metadata:
  name: person-password
  labels:
    app.kubernetes.io/component: password
    app.kubernetes.io/managed-by: matrix-user-operator
    matrixops.dev/watch: 'true'
  annotations:
    matrixops.dev/owner: person
  ownerReferences:
  - apiVersion: matrixops.dev/v1alpha1
    kind: MatrixUser
    controller: true
    name: person
    uid: '${MatrixUser/person.uid}'
type: Opaque
stringData:
  password: '${person.password}'
  userId: '@person:example.net'
---
apiVersion: v1
kind: Secret
metadata:
  name: ttl-bot-token
  labels:
    app.kubernetes.io/component: access-token
    app.kubernetes.io/managed-by: matrix-user-operator
    matrixops.dev/watch: 'true'
  annotations:
    matrixops.dev/owner: ttl-bot
  ownerReferences:
  - apiVersion: matrixops.dev/v1alpha1
    kind: MatrixUser
    controller: true
    name: ttl-bot
    uid: '${MatrixUser/ttl-bot.uid}'
type: Opaque
stringData:
  accessToken: '${ttl-bot.token}'
  deviceId: '${ttl-bot.deviceId}'
  expiresAt: '${ttl-bot.expiresAt}'
  homeserverUrl: '${mas.url}'
  userId: '@ttl-bot:example.net'
---
apiVersion: v1
kind: Secret
metadata:
  name: ttl-bot-token-ledger
  labels:
    app.kubernetes.io/component: token-ledger
    app.kubernetes.io/managed-by: matrix-user-operator
    matrixops.dev/watch: 'true'
  annotations:
    matrixops.dev/owner: ttl-bot
  finalizers:
  - matrixops.dev/revoke-tokens
  ownerReferences:
  - apiVersion: matrixops.dev/v1alpha1
    kind: MatrixUser
    controller: true
    name: ttl-bot
    uid: '${MatrixUser/ttl-bot.uid}'
type: Opaque
stringData:
  ledger: '{"userId":"@ttl-bot:example.net","homeserverUrl":"${mas.url}","secretName":"ttl-bot-token","tokens":[{"value":"${ttl-bot.token}","issuedAt":${ttl-bot.issuedMillis},"expiresAt":${ttl-bot.expiresMillis},"deviceId":"${ttl-bot.deviceId}","basis":{"admin":"@matrix-user-operator-fd7a9967:example.net","shadowBanned":false},"session":{"id":"${ttl-bot.sessionId}","admin":false}}]}'
  userId: '@ttl-bot:example.net'
