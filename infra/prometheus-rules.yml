groups:
  - name: bptf
    rules:
      - alert: BptfAggregatorsBehind
        expr: max(min_over_time(bptf_kafka_lag[30m])) > 10000
        for: 5m
        labels: { severity: warning }
        annotations: { summary: The Aggregators have not caught up with the events topic for half an hour. }

      - alert: BptfEventsLost
        expr: max(delta(bptf_kafka_lost[1h])) > 0 or max(bptf_kafka_lost > 0 unless bptf_kafka_lost offset 1h)
        labels: { severity: critical }
        annotations: { summary: Retention removed messages before they were read. Publish their exports again. }

      - alert: BptfDeadLetters
        expr: sum(increase(bptf_kafka_dead_letters_total[1h])) > 0
        labels: { severity: warning }
        annotations: { summary: A producer is publishing messages that cannot be read. }

      - alert: BptfFeedStale
        expr: max by (feed) (bptf_feed_stale) == 1
        for: 15m
        labels: { severity: warning }
        annotations: { summary: "The feed {{ $labels.feed }} brings no new data, so its monitors are blind." }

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
