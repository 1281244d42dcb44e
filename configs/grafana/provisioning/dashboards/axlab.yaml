apiVersion: 1
providers:
  - name: axlab
    type: file
    options:
      path: /etc/grafana/dashboards
