# For `promtool test rules`: each alert stays quiet while all is well, and fires when it is not.
rule_files: [../../examples/prometheus/alerts.yml]
tests:
  - interval: 1m
    input_series:
      - { series: 'up{job="orbitq", instance="a"}', values: 1x29 0x30 }
      - { series: 'orbitq_workers{job="orbitq", instance="b"}', values: 2x29 0x30 }
      - { series: 'orbitq_queue_depth{job="orbitq", instance="b", state="queued"}', values: 60x29 150x30 }
      - { series: 'orbitq_queue_depth{job="orbitq", instance="c", state="queued"}', values: 60x29 150x30 }
      - { series: 'orbitq_http_request_duration_seconds_count{instance="b", status="200"}', values: 0+100x60 }
      - { series: 'orbitq_http_request_duration_seconds_count{instance="b", status="500"}', values: 0x29 0+5x30 }
    promql_expr_test:
      - { expr: ALERTS, eval_time: 29m, exp_samples: [] }
      - expr: count by (alertname) (ALERTS{alertstate="firing"})
        eval_time: 55m
        exp_samples:
          - { labels: '{alertname="OrbitqDown"}', value: 1 }
          - { labels: '{alertname="OrbitqNoWorker"}', value: 1 }
          - { labels: '{alertname="OrbitqBacklog"}', value: 1 }
          - { labels: '{alertname="OrbitqErrors"}', value: 1 }
