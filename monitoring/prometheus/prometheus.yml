# Scrapes a worker on this machine: prometheus --config.file monitoring/prometheus/prometheus.yml
global:
  scrape_interval: 5s
  evaluation_interval: 15s

rule_files:
  - alerts.yml

scrape_configs:
  # The alerts and the Grafana dashboard look for this job name.
  - job_name: homeward
    # For workers with --http-token:
    # authorization: { credentials_file: homeward-token }
    static_configs:
      - targets: ["127.0.0.1:8080"]
