# Only the leader exports these metrics. Each rule drops the Pod's labels, so that a failover
# does not start a new alert.
groups:
  - name: matrix-user-operator
    rules:
      - alert: MatrixOperatorHasNoLeader
        expr: absent(matrixops_resources)
        for: 10m
        labels: {severity: critical}
        annotations:
          summary: No replica of matrix-user-operator is working, or none is scraped.
          description: No account is changed or checked. Look at the operator's Pods and its Lease.

      - alert: MatrixHomeserverDown
        expr: max by (homeserver) (matrixops_homeserver_up) == 0
        for: 5m
        labels: {severity: critical}
        annotations:
          summary: The operator cannot use the homeserver {{ $labels.homeserver }}.
          description: The Ready condition of the MatrixHomeserver gives the cause.

      - alert: MatrixResourcesStalled
        # Every reason that comes with Stalled=True, but the two holds, which have rules of their own.
        expr: >-
          sum by (kind, reason) (matrixops_resources{reason=~"AccountDeactivated|AdoptionRequired|Conflict|Drifted|Forbidden|IdentityInUse|InvalidSpec|NotSynapseAdminApi|Protected|ReadIncomplete|Rejected|RoomNotPermitted|SecretConflict|CrossSigningConflict|DeviceKeysChanged|Unauthorized|Unsupported"}) > 0
        for: 15m
        labels: {severity: warning}
        annotations:
          summary: "{{ $value }} of kind {{ $labels.kind }} wait for a person: {{ $labels.reason }}."
          description: Find them with `kubectl get matrix -A`. Each one's status says what to do.

      - alert: MatrixDeactivationsHeld
        expr: sum(matrixops_resources{reason="DeactivationHeld"}) > 0
        for: 1m
        labels: {severity: critical}
        annotations:
          summary: "{{ $value }} deactivations are held back by the hourly limit."
          description: Revert the commit if it was a mistake. Otherwise approve them on the MatrixHomeserver.

      - alert: MatrixRemovalsHeld
        expr: sum(matrixops_resources{reason="RemovalHeld"}) > 0
        for: 1m
        labels: {severity: critical}
        annotations:
          summary: "{{ $value }} resources wait for approval to take access away."
          description: Revert the commit if it was a mistake. Otherwise approve the removals on the MatrixHomeserver.

      - alert: MatrixDirectoryStale
        expr: >-
          time() - max by (directory) (matrixops_directory_last_read_timestamp_seconds)
          > 2 * max by (directory) (matrixops_directory_interval_seconds)
        for: 15m
        labels: {severity: critical}
        annotations:
          summary: "The MatrixDirectory {{ $labels.directory }} has not been read for long."
          description: Whoever has left since then still has access. Its status says what to do.

      - alert: MatrixSweepStale
        expr: >-
          time() - max by (homeserver) (matrixops_last_sweep_timestamp_seconds) > 600
          and on (homeserver) max by (homeserver) (matrixops_homeserver_up) == 1
        for: 5m
        labels: {severity: warning}
        annotations:
          summary: No sweep of {{ $labels.homeserver }} has finished for over ten minutes.
          description: The homeserver answers, but drift goes unnoticed. The operator's log gives the cause.

      - alert: MatrixDriftRecurring
        expr: sum by (homeserver, field) (increase(matrixops_drift_total{action="corrected"}[1h])) > 5
        for: 15m
        labels: {severity: warning}
        annotations:
          summary: Something keeps changing {{ $labels.field }} on {{ $labels.homeserver }}.
          description: The DriftCorrected Events name the accounts. Stop the other writer, or leave the field out of the spec.

      - alert: MatrixUnmanagedAdmin
        expr: max by (homeserver) (matrixops_unmanaged_admins) > 0
        for: 5m
        labels: {severity: warning}
        annotations:
          summary: "{{ $value }} admins of {{ $labels.homeserver }} are declared by no resource."
          description: status.unmanagedAdmins of the MatrixHomeserver lists them. Declare or demote each one.
