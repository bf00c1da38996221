# Runs bot.py as the account in ../encrypted-bot.yaml. Build the Dockerfile, and put your image here.
apiVersion: apps/v1
kind: Deployment
metadata:
  name: helpdesk-bot
  namespace: matrix
spec:
  # Two Pods must never use one crypto store at the same time.
  replicas: 1
  strategy: {type: Recreate}
  selector:
    matchLabels: {app.kubernetes.io/name: helpdesk-bot}
  template:
    metadata:
      labels: {app.kubernetes.io/name: helpdesk-bot}
    spec:
      automountServiceAccountToken: false
      securityContext:
        runAsNonRoot: true
        runAsUser: 65532
        fsGroup: 65532
        seccompProfile: {type: RuntimeDefault}
      containers:
        - name: bot
          image: registry.example.org/helpdesk-bot:1
          env:
            - {name: MATRIX, value: /var/run/matrix}
            - {name: STORE, value: /var/lib/bot}
          volumeMounts:
            - {name: matrix, mountPath: /var/run/matrix, readOnly: true}
            - {name: store, mountPath: /var/lib/bot}
          securityContext:
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            capabilities: {drop: [ALL]}
      volumes:
        # The bot needs neither its password nor its recovery key.
        - name: matrix
          secret: {secretName: helpdesk-bot-token}
        - name: store
          persistentVolumeClaim: {claimName: helpdesk-bot}
---
apiVersion: v1
kind: PersistentVolumeClaim
metadata:
  name: helpdesk-bot
  namespace: matrix
spec:
  accessModes: [ReadWriteOnce]
  resources:
    requests: {storage: 1Gi}
