# A bot that takes part in encrypted rooms, and that clients trust. Its keys belong to a device, and only
# a login makes one, so it has a password too. The operator signs those keys once the bot has uploaded them.
# The bot itself is in encrypted-bot/. Back up the Secret helpdesk-bot-identity, which cannot be made again.
apiVersion: matrixops.dev/v1alpha1
kind: MatrixUser
metadata:
  name: helpdesk-bot
  namespace: matrix
spec:
  userId: helpdesk-bot
  displayName: Helpdesk bot
  userType: bot
  admin: false
  password:
    generate: {secretName: helpdesk-bot-password}
  accessToken:
    secretName: helpdesk-bot-token
    deviceId: HELPDESK
    deviceName: Helpdesk bot
  crossSigning:
    secretName: helpdesk-bot-identity
