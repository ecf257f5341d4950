# Scrapes every worker of docker-compose.yml, however many there are.
global:
  scrape_interval: 5s
  evaluation_interval: 15s

rule_files:
  - alerts.yml

scrape_configs:
  - job_name: homeward
    dns_sd_configs:
      - names: [worker]
        type: A
        port: 8080
        refresh_interval: 10s
