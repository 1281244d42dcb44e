global:
  scrape_interval: 1s       # many runs last only seconds
  evaluation_interval: 1s
rule_files:
  - alerts.yaml
scrape_configs:
  - job_name: axlab
    static_configs:
      # For more labs at once, add the address that each was given with --listen.
      - targets: ["127.0.0.1:9811"]
