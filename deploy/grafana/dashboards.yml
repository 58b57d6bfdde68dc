apiVersion: 1
providers:
  - name: isoline
    options:
      path: /etc/grafana/dashboards
