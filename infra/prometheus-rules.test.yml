rule_files: [prometheus-rules.yml]

tests:
  - name: A healthy service fires nothing
    interval: 1m
    input_series:
      - { series: bptf_kafka_lag, values: 0 90000 0x60 }
      - { series: bptf_kafka_lost, values: 0x62 }
      - { series: bptf_store_unfed, values: 0x51 1x2 0x8 }
      - { series: 'up{job="another"}', values: 0x62 }
      - { series: bptf_kafka_stalled, values: 0x49 1x2 0x10 }
      - { series: 'bptf_source_never_delivered{source="a",feed="a"}', values: 1x5 0x57 }
      - { series: 'bptf_feed_stale{feed="a"}', values: 0x62 }
      - { series: 'bptf_refits_total{monitor="m",outcome="failed"}', values: 0x30 1x31 }
    promql_expr_test:
      - { expr: 'count(ALERTS{alertstate="firing"})', eval_time: 55m, exp_samples: [] }

  - name: A sick one fires every rule that needs its metrics
    interval: 1m
    input_series:
      - { series: bptf_kafka_lag, values: 20000+100x60 }
      - { series: bptf_kafka_lost, values: 5x60 }
      - { series: bptf_kafka_stalled, values: 1x60 }
      - { series: 'bptf_source_never_delivered{source="a",feed="a"}', values: 1x60 }
      - { series: bptf_kafka_dead_letters_total, values: 0+1x60 }
      - { series: 'bptf_feed_stale{feed="a"}', values: 1x60 }
      - { series: 'bptf_refits_total{monitor="m",outcome="failed"}', values: 0+1x60 }
      - { series: 'bptf_delivery_pending{receiver="r"}', values: 3x60 }
    promql_expr_test:
      - { expr: 'count(ALERTS{alertstate="firing"})', eval_time: 55m, exp_samples: [{ value: 9 }] }

  - name: The only Aggregator is dead, so there is no lag to go by
    interval: 1m
    input_series:
      - { series: bptf_store_unfed, values: 1x10 }
      - { series: 'up{job="bptf"}', values: 0x10 }
    promql_expr_test:
      - { expr: 'count(ALERTS{alertstate="firing"})', eval_time: 10m, exp_samples: [{ value: 2 }] }

  - name: A small lag is fine while events are being stored
    interval: 1m
    input_series:
      - { series: bptf_kafka_lag, values: 40x60 }
      - { series: 'bptf_events_stored_total{feed="a",outcome="new"}', values: 0+500x60 }
    promql_expr_test:
      - { expr: 'count(ALERTS{alertstate="firing"})', eval_time: 55m, exp_samples: [] }
