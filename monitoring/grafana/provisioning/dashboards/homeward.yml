apiVersion: 1

providers:
  - name: Homeward
    type: file
    options:
      path: /etc/grafana/dashboards
