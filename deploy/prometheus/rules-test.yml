# For promtool test rules.
rule_files: [rules.yml]
tests:
  - name: a stage that falls back towards the oldest record is warned of, and one that keeps up on a young topic is not
    interval: 1m
    input_series:
      - series: kafka_consumer_fetch_manager_records_lead{job="isoline-filter", topic="ecg.raw", partition="0"}
        values: 6000000-100000x50
      - series: kafka_consumer_fetch_manager_records_lag{job="isoline-filter", topic="ecg.raw", partition="0"}
        values: 0+100000x50
      - series: kafka_consumer_fetch_manager_records_lead{job="isoline-filter", topic="ecg.raw", partition="1"}
        values: 3x50
      - series: kafka_consumer_fetch_manager_records_lag{job="isoline-filter", topic="ecg.raw", partition="1"}
        values: 40x50
    alert_rule_test:
      - {eval_time: 25m, alertname: IsolineNearRetention}
      - eval_time: 35m
        alertname: IsolineNearRetention
        exp_alerts:
          - exp_labels: {severity: critical, job: isoline-filter, topic: ecg.raw, partition: '0'}
            exp_annotations:
              summary: isoline-filter reads the oldest half of ecg.raw. Lengthen its retention before input is lost.
  - name: a loss before the first scrape is reported for a while
    interval: 1m
    input_series:
      - series: isoline_lost_offsets_total{job="isoline-filter"}
        values: 6x30
    alert_rule_test:
      - eval_time: 2m
        alertname: IsolineInputLost
        exp_alerts:
          - exp_labels: {severity: critical, job: isoline-filter}
            exp_annotations:
              summary: Retention has deleted input that isoline-filter had not read. See ecg.rejected.
      - {eval_time: 20m, alertname: IsolineInputLost}
