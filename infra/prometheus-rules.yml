groups:
  - name: bptf
    rules:
      - alert: BptfAggregatorsBehind
        expr: max(min_over_time(bptf_kafka_lag[30m])) > 10000
        for: 5m
        labels: { severity: warning }
        annotations: { summary: The Aggregators have not caught up with the events topic for half an hour. }

      - alert: BptfAggregatorStalled
        expr: max by (instance) (bptf_kafka_stalled) == 1
        for: 5m
        labels: { severity: critical }
        annotations: { summary: "The Aggregator at {{ $labels.instance }} makes no progress. bptf status says why." }

      # A dead Aggregator exports no lag, so it is the Trainer that tells.
      - alert: BptfNoAggregator
        expr: max by (instance) (bptf_store_unfed) == 1
        for: 5m
        labels: { severity: critical }
        annotations: { summary: "No Aggregator writes to the store of the Trainer at {{ $labels.instance }}." }

      - alert: BptfWorkerDown
        expr: up{job=~"bptf.*"} == 0
        for: 5m
        labels: { severity: critical }
        annotations: { summary: "The worker at {{ $labels.instance }} does not answer." }

      - alert: BptfLagNotFalling
        expr: max(min_over_time(bptf_kafka_lag[20m])) > 0 unless sum(increase(bptf_events_stored_total[20m])) > 0
        for: 5m
        labels: { severity: warning }
        annotations: { summary: Messages wait and none is stored. A producer may have left a transaction open. }

      - alert: BptfEventsLost
        expr: max(delta(bptf_kafka_lost[1h])) > 0 or max(bptf_kafka_lost > 0 unless bptf_kafka_lost offset 1h)
        labels: { severity: critical }
        annotations: { summary: Messages were gone from Kafka before they were read. Publish their exports again. }

      - alert: BptfDeadLetters
        expr: sum(increase(bptf_kafka_dead_letters_total[1h])) > 0
        labels: { severity: warning }
        annotations: { summary: A producer is publishing messages that cannot be read. }

      - alert: BptfFeedStale
        expr: max by (feed) (bptf_feed_stale) == 1
        for: 15m
        labels: { severity: warning }
        annotations: { summary: "The feed {{ $labels.feed }} brings no new data, so its monitors are blind." }

      - alert: BptfSourceNeverDelivered
        expr: max by (source) (bptf_source_never_delivered) == 1
        for: 15m
        labels: { severity: warning }
        annotations: { summary: "Nothing has ever come from {{ $labels.source }}. bptf status gives the cause." }

      - alert: BptfRefitsFailing
        expr: sum by (monitor) (increase(bptf_refits_total{outcome="failed"}[10m])) > 0
        for: 15m
        labels: { severity: critical }
        annotations: { summary: "The refits of {{ $labels.monitor }} keep failing. See bptf status." }

      - alert: BptfDeliveryStuck
        expr: max by (receiver) (bptf_delivery_pending) > 0
        for: 30m
        labels: { severity: warning }
        annotations: { summary: "Alerts are not reaching {{ $labels.receiver }}. See bptf status." }
