groups:
  - name: isoline
    rules:
      - alert: IsolineServiceDown
        expr: >-
          up{job=~"isoline-.*"} == 0
          or absent(up{job="isoline-ingest"})
          or absent(up{job="isoline-filter"})
          or absent(up{job="isoline-detection"})
          or absent(up{job="isoline-averaging"})
          or absent(up{job="isoline-monitor"})
        for: 1m
        labels:
          severity: critical
        annotations:
          summary: '{{ $labels.job }} does not answer, so beds may be unwatched.'
      - alert: IsolineFallingAfter
        expr: >-
          histogram_quantile(0.99, sum by (job, le) (rate(isoline_latency_seconds_bucket[2m]))) > 2
        for: 2m
        labels:
          severity: critical
        annotations:
          summary: 'Chunks wait over 2 s for {{ $labels.job }}, so alerts come late. Add instances.'
      - alert: IsolineLagging
        expr: >-
          max by (job) (kafka_consumer_fetch_manager_records_lag_max{client_id!~".*restore.*"} >= 0) > 5000
        for: 5m
        labels:
          severity: warning
        annotations:
          summary: '{{ $labels.job }} is {{ $value }} records after.'
      - alert: IsolineStageFailed
        expr: >-
          sum by (job) (increase(isoline_rejects_total{reason=~"stage_failed|state_unreadable"}[5m])) > 0
        for: 0m
        labels:
          severity: critical
        annotations:
          summary: '{{ $labels.job }} has set a recording aside or restarted it. See ecg.rejected.'
      - alert: IsolineRejecting
        expr: >-
          sum by (job, reason) (rate(isoline_rejects_total[5m])) > 1
        for: 10m
        labels:
          severity: warning
        annotations:
          summary: '{{ $labels.job }} rejects records as {{ $labels.reason }}. See ecg.rejected.'
      - alert: IsolineStuckRestoring
        expr: >-
          max by (job) (isoline_changelog_restoring_seconds) > 60
        for: 0m
        labels:
          severity: critical
        annotations:
          summary: 'A partition of {{ $labels.job }} has been restoring for over a minute, and its beds are unwatched.'
      - alert: IsolineSlowRestore
        expr: >-
          max by (job) (isoline_changelog_restore_seconds_max) > 10
        for: 0m
        labels:
          severity: warning
        annotations:
          summary: 'A partition of {{ $labels.job }} took over 10 s to restore. Add standby replicas or partitions.'
      - alert: IsolineArchiveStopped
        expr: >-
          max(isoline_archive_stopped) > 0 or sum(increase(isoline_archive_expired_offsets_total[15m])) > 0
        for: 1m
        labels:
          severity: critical
        annotations:
          summary: 'The archive cannot write, or Kafka has deleted what it had yet to store. See its log.'
      - alert: IsolineArchiveFillsUp
        expr: >-
          predict_linear(isoline_archive_free_bytes[6h], 86400) < 0
        for: 30m
        labels:
          severity: warning
        annotations:
          summary: 'The disk of the archive will be full within a day. Enlarge it, or set archive.retention-days.'
