# A bot with a token that is kept fresh, and room to send many messages.
# workload/deploy-bot.yaml shows a Deployment that uses the Secret.
apiVersion: matrixops.dev/v1alpha1
kind: MatrixUser
metadata:
  name: deploy-bot
  namespace: matrix
spec:
  userId: deploy-bot
  displayName: Deploy bot
  userType: bot
  admin: false
  accessToken:
    secretName: deploy-bot-token
---
apiVersion: matrixops.dev/v1alpha1
kind: UserRatelimit
metadata:
  name: deploy-bot
  namespace: matrix
spec:
  userId: deploy-bot
  messagesPerSecond: 10
  burstCount: 50
