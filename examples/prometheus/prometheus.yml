global:
  scrape_interval: 15s
  evaluation_interval: 15s

rule_files:
  - alerts.yml

scrape_configs:
  - job_name: orbitq
    # List every server. Workers have no port; their servers report on them.
    static_configs:
      - targets: ["localhost:3000"]
    # Where the servers have API_KEYS:
    # authorization:
    #   credentials_file: /etc/prometheus/orbitq-key
