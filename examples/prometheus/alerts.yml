groups:
  - name: orbitq
    rules:
      - alert: OrbitqDown
        expr: up{job="orbitq"} == 0
        for: 2m
        labels: { severity: critical }
        annotations:
          summary: "{{ $labels.instance }} does not answer, or refuses the key."

      - alert: OrbitqNoWorker
        expr: orbitq_workers == 0
        for: 5m
        labels: { severity: critical }
        annotations:
          summary: "{{ $labels.instance }} sees no worker, or has lost Redis. Heavy jobs do not run."

      # Servers that share a Redis report the same queue, so their figures are not summed.
      - alert: OrbitqBacklog
        expr: max by (job) (orbitq_queue_depth{state="queued"}) > 100
        for: 15m
        labels: { severity: warning }
        annotations:
          summary: "{{ $value }} jobs are waiting. Add workers or THREADS."

      - alert: OrbitqErrors
        expr: |
          sum by (instance) (rate(orbitq_http_request_duration_seconds_count{status="500"}[10m]))
            / sum by (instance) (rate(orbitq_http_request_duration_seconds_count[10m])) > 0.01
        for: 5m
        labels: { severity: warning }
        annotations:
          summary: "{{ $labels.instance }} fails over 1% of its requests. Its log has the cause."
