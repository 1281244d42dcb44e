apiVersion: 1
datasources:
  - name: axlab
    uid: axlab-prometheus
    type: prometheus
    access: proxy
    url: http://127.0.0.1:9090
    isDefault: true
    jsonData:
      timeInterval: 1s   # the scrape interval, from which Grafana sizes its rate windows
