# For Grafana's provisioning/datasources. It needs the plugin yesoreyeram-infinity-datasource.
apiVersion: 1
datasources:
  - name: orbitq
    uid: orbitq
    type: yesoreyeram-infinity-datasource
    # As Grafana's server reaches it. Both programs listen on port 3000 by default, so on one host move one of them.
    url: http://orbitq:3000
    jsonData:
      allowedHosts: ["http://orbitq:3000"]
      # Above the 55 seconds for which orbitq holds a request for rows.
      timeoutInSeconds: 60
    # Where the server has API_KEYS:
    #   auth_method: bearerToken
    # secureJsonData:
    #   bearerToken: $ORBITQ_API_KEY
