# promtool test rules deploy/alerts.test.yaml
rule_files: [chart/files/alerts.yaml]
evaluation_interval: 1m

# Each test states its interval, because promtool 2.42 has no default for it.
tests:
  - name: a missing leader alerts after ten minutes
    interval: 1m
    input_series:
      - {series: 'matrixops_resources{kind="MatrixUser",reason="Synced"}', values: 0x5 stale}
    alert_rule_test:
      - {alertname: MatrixOperatorHasNoLeader, eval_time: 15m, exp_alerts: []}
      - alertname: MatrixOperatorHasNoLeader
        eval_time: 17m
        exp_alerts:
          - exp_labels: {severity: critical}
            exp_annotations:
              summary: No replica of matrix-user-operator is working, or none is scraped.
              description: No account is changed or checked. Look at the operator's Pods and its Lease.

  - name: an outage alerts across a failover, and a restart of Synapse does not
    interval: 1m
    input_series:
      - {series: 'matrixops_homeserver_up{homeserver="matrix/down",pod="a"}', values: 0x2 stale}
      - {series: 'matrixops_homeserver_up{homeserver="matrix/down",pod="b"}', values: _x3 0x10}
      - {series: 'matrixops_homeserver_up{homeserver="matrix/restarted"}', values: 1x3 0x2 1x5}
    alert_rule_test:
      - alertname: MatrixHomeserverDown
        eval_time: 6m
        exp_alerts:
          - exp_labels: {severity: critical, homeserver: matrix/down}
            exp_annotations:
              summary: The operator cannot use the homeserver matrix/down.
              description: The Ready condition of the MatrixHomeserver gives the cause.

  - name: stalled resources alert, held ones alert sooner, and waiting ones do not
    interval: 1m
    input_series:
      - {series: 'matrixops_resources{kind="MatrixUser",reason="Conflict"}', values: 2x20}
      - {series: 'matrixops_resources{kind="MatrixUser",reason="Forbidden"}', values: 0x20}
      - {series: 'matrixops_resources{kind="MatrixUser",reason="SecretNotFound"}', values: 3x20}
      - {series: 'matrixops_resources{kind="MatrixUser",reason="DeactivationHeld"}', values: 0x2 40x17}
      - {series: 'matrixops_resources{kind="MatrixRoom",reason="RemovalHeld"}', values: 0x2 3x17}
    alert_rule_test:
      - {alertname: MatrixResourcesStalled, eval_time: 14m, exp_alerts: []}
      - alertname: MatrixResourcesStalled
        eval_time: 20m
        exp_alerts:
          - exp_labels: {severity: warning, kind: MatrixUser, reason: Conflict}
            exp_annotations:
              summary: "2 of kind MatrixUser wait for a person: Conflict."
              description: Find them with `kubectl get matrix -A`. Each one's status says what to do.
      - {alertname: MatrixRemovalsHeld, eval_time: 2m, exp_alerts: []}
      - alertname: MatrixRemovalsHeld
        eval_time: 4m
        exp_alerts:
          - exp_labels: {severity: critical}
            exp_annotations:
              summary: 3 resources wait for approval to take access away.
              description: Revert the commit if it was a mistake. Otherwise approve the removals on the MatrixHomeserver.
      - {alertname: MatrixDeactivationsHeld, eval_time: 2m, exp_alerts: []}
      - alertname: MatrixDeactivationsHeld
        eval_time: 4m
        exp_alerts:
          - exp_labels: {severity: critical}
            exp_annotations:
              summary: 40 deactivations are held back by the hourly limit.
              description: Revert the commit if it was a mistake. Otherwise approve them on the MatrixHomeserver.

  - name: a stale sweep alerts unless the homeserver is down
    interval: 1m
    input_series:
      - {series: 'matrixops_last_sweep_timestamp_seconds{homeserver="matrix/stale"}', values: 60x20}
      - {series: 'matrixops_last_sweep_timestamp_seconds{homeserver="matrix/down"}', values: 60x20}
      - {series: 'matrixops_last_sweep_timestamp_seconds{homeserver="matrix/fresh"}', values: 0+60x20}
      - {series: 'matrixops_homeserver_up{homeserver="matrix/stale"}', values: 1x20}
      - {series: 'matrixops_homeserver_up{homeserver="matrix/down"}', values: 0x20}
      - {series: 'matrixops_homeserver_up{homeserver="matrix/fresh"}', values: 1x20}
    alert_rule_test:
      - alertname: MatrixSweepStale
        eval_time: 20m
        exp_alerts:
          - exp_labels: {severity: warning, homeserver: matrix/stale}
            exp_annotations:
              summary: No sweep of matrix/stale has finished for over ten minutes.
              description: The homeserver answers, but drift goes unnoticed. The operator's log gives the cause.

  - name: repeated repairs alert, and one repair or observed drift does not
    interval: 5m
    input_series:
      - {series: 'matrixops_drift_total{homeserver="matrix/default",field="displayName",action="corrected"}', values: 0+1x18}
      - {series: 'matrixops_drift_total{homeserver="matrix/default",field="admin",action="corrected"}', values: 0x9 1x8}
      - {series: 'matrixops_drift_total{homeserver="matrix/default",field="locked",action="detected"}', values: 0+1x18}
    alert_rule_test:
      - alertname: MatrixDriftRecurring
        eval_time: 90m
        exp_alerts:
          - exp_labels: {severity: warning, homeserver: matrix/default, field: displayName}
            exp_annotations:
              summary: Something keeps changing displayName on matrix/default.
              description: The DriftCorrected Events name the accounts. Stop the other writer, or leave the field out of the spec.

  - name: an undeclared admin alerts
    interval: 1m
    input_series:
      - {series: 'matrixops_unmanaged_admins{homeserver="matrix/default"}', values: 0x5 2x10}
    alert_rule_test:
      - {alertname: MatrixUnmanagedAdmin, eval_time: 5m, exp_alerts: []}
      - alertname: MatrixUnmanagedAdmin
        eval_time: 12m
        exp_alerts:
          - exp_labels: {severity: warning, homeserver: matrix/default}
            exp_annotations:
              summary: 2 admins of matrix/default are declared by no resource.
              description: status.unmanagedAdmins of the MatrixHomeserver lists them. Declare or demote each one.

  - name: a directory that is not read alerts, and one that is read does not
    interval: 5m
    input_series:
      - {series: 'matrixops_directory_last_read_timestamp_seconds{directory="matrix/stale"}', values: 0x12}
      - {series: 'matrixops_directory_interval_seconds{directory="matrix/stale"}', values: 300x12}
      - {series: 'matrixops_directory_last_read_timestamp_seconds{directory="matrix/fresh"}', values: 0+300x12}
      - {series: 'matrixops_directory_interval_seconds{directory="matrix/fresh"}', values: 300x12}
    alert_rule_test:
      - {alertname: MatrixDirectoryStale, eval_time: 20m, exp_alerts: []}
      - alertname: MatrixDirectoryStale
        eval_time: 40m
        exp_alerts:
          - exp_labels: {severity: critical, directory: matrix/stale}
            exp_annotations:
              summary: The MatrixDirectory matrix/stale has not been read for long.
              description: Whoever has left since then still has access. Its status says what to do.
