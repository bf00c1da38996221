apiVersion: v1
kind: Service
metadata:
  {{- include "operator.metadata" . | nindent 2 }}
spec:
  # Headless: each replica is scraped by itself.
  clusterIP: None
  selector:
    {{- include "operator.selector" . | nindent 4 }}
  ports:
    - {name: http, port: 8080, targetPort: http}
