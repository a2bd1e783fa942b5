# For Grafana's provisioning/alerting. It fires when, at some time in the next day, the 95% quantile of the waiting
# devices is above 100. A rule cannot use a dashboard's variables, so the model is written here: keep it up to date.
apiVersion: 1
groups:
  - orgId: 1
    name: orbitq
    folder: orbitq
    interval: 5m
    rules:
      - uid: orbitq-waiting
        title: Devices may pile up within a day
        condition: C
        for: 0s
        noDataState: NoData
        execErrState: Error
        annotations:
          summary: More than 100 devices may be waiting for a recovery unit within a day.
        data:
          - refId: A
            datasourceUid: orbitq
            relativeTimeRange: { from: 600, to: 0 }
            model:
              refId: A
              datasource: { type: yesoreyeram-infinity-datasource, uid: orbitq }
              type: json
              source: url
              # Alerts work only with a parser that runs in Grafana's server.
              parser: backend
              format: timeseries
              url: /solve
              url_options:
                method: GET
                params:
                  - { key: "N", value: "4000" }
                  - { key: c, value: "25" }
                  - { key: alpha, value: "0" }
                  - { key: beta, value: "0.0001" }
                  - { key: mu, value: "1.5" }
                  - { key: theta, value: "4" }
                  - { key: initial.infected, value: "120" }
                  - { key: horizon, value: "24" }
                  - { key: format, value: rows }
                  - { key: start, value: "${__timeTo}" }
                  - { key: fields, value: "timestamp,orbitQ95" }
              root_selector: ""
              columns:
                - { selector: timestamp, text: Time, type: timestamp }
                - { selector: orbitQ95, text: Waiting, type: number }
          - refId: B
            datasourceUid: __expr__
            model: { refId: B, type: reduce, expression: A, reducer: max }
          - refId: C
            datasourceUid: __expr__
            model:
              refId: C
              type: threshold
              expression: B
              conditions:
                - evaluator: { type: gt, params: [100] }
