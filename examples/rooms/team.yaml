# Two teams with a private room each, in one space. Whoever is in neither a group nor the list of
# a room is taken out of it. Apply examples/bot.yaml too, and list the rooms on the
# MatrixHomeserver:
#
#   spec:
#     managedRooms: ["#company:example.org", "#team-*:example.org"]
#     liftOwnRateLimit: true
apiVersion: matrixops.dev/v1alpha1
kind: MatrixRoom
metadata:
  name: company
  namespace: matrix
spec:
  room: "#company:example.org"
  type: Space
  name: Company
  members:
    - group: ops
    - group: sales
  unlisted: Remove
---
apiVersion: matrixops.dev/v1alpha1
kind: MatrixRoom
metadata:
  name: team-ops
  namespace: matrix
spec:
  room: "#team-ops:example.org"
  name: Operations
  parents: ["#company:example.org"]
  members:
    - group: ops
    - user: deploy-bot
  unlisted: Remove
---
apiVersion: matrixops.dev/v1alpha1
kind: MatrixRoom
metadata:
  name: team-sales
  namespace: matrix
spec:
  room: "#team-sales:example.org"
  name: Sales
  parents: ["#company:example.org"]
  encrypted: true
  members:
    - group: sales
    - group: sales/leads
      powerLevel: 50
  unlisted: Remove
---
apiVersion: matrixops.dev/v1alpha1
kind: MatrixUser
metadata:
  name: trainee
  namespace: matrix
spec:
  userId: trainee
  displayName: Trainee
  groups: [ops]
