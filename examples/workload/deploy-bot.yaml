# A workload for the bot in ../bot.yaml. The Pod waits until the operator has made the Secret.
# Mount it as files and read them anew for each use: the kubelet refreshes files when the token is
# replaced, but not environment variables or subPath mounts.
apiVersion: apps/v1
kind: Deployment
metadata:
  name: deploy-bot
  namespace: matrix
spec:
  selector:
    matchLabels: {app.kubernetes.io/name: deploy-bot}
  template:
    metadata:
      labels: {app.kubernetes.io/name: deploy-bot}
    spec:
      automountServiceAccountToken: false
      securityContext:
        runAsNonRoot: true
        runAsUser: 65532
        seccompProfile: {type: RuntimeDefault}
      containers:
        - name: bot
          image: curlimages/curl:8.11.1
          command:
            - sh
            - -c
            - |
              while true; do
                { printf 'Authorization: Bearer '; cat "$MATRIX/accessToken"; } |
                  curl --silent --show-error --header @- "$(cat "$MATRIX/homeserverUrl")/_matrix/client/v3/account/whoami"
                echo  # Without a newline, the answer would not reach `kubectl logs`.
                sleep 60
              done
          env:
            - {name: MATRIX, value: /var/run/matrix}
          volumeMounts:
            - {name: matrix, mountPath: /var/run/matrix, readOnly: true}
          securityContext:
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            capabilities: {drop: [ALL]}
      volumes:
        - name: matrix
          secret: {secretName: deploy-bot-token}
