apiVersion: apps/v1
kind: Deployment
metadata:
  name: linkwright-api
  labels:
    app.kubernetes.io/name: linkwright
    app.kubernetes.io/component: api
spec:
  replicas: 2
  selector:
    matchLabels:
      app.kubernetes.io/name: linkwright
      app.kubernetes.io/component: api
  template:
    metadata:
      labels:
        app.kubernetes.io/name: linkwright
        app.kubernetes.io/component: api
      annotations:
        prometheus.io/scrape: "true"
        prometheus.io/port: "8000"
        prometheus.io/path: /metrics
    spec:
      terminationGracePeriodSeconds: 20
      automountServiceAccountToken: false
      enableServiceLinks: false # their variables would start with LINKWRIGHT_
      securityContext:
        runAsNonRoot: true
        runAsUser: 10001
        runAsGroup: 10001
        seccompProfile: {type: RuntimeDefault}
      volumes:
        - name: tmp
          emptyDir: {}
      containers:
        - name: api
          image: linkwright
          args: [api, --host, 0.0.0.0, --port, "8000"]
          env:
            - name: LINKWRIGHT_DATABASE_URL
              valueFrom:
                secretKeyRef: {name: linkwright, key: database-url}
            - name: PGPASSWORD
              valueFrom:
                secretKeyRef: {name: linkwright, key: database-password}
            - name: LINKWRIGHT_REDIS_URL
              valueFrom:
                secretKeyRef: {name: linkwright, key: redis-url}
            - name: LINKWRIGHT_API_KEYS
              valueFrom:
                secretKeyRef: {name: linkwright, key: api-keys}
          ports:
            - {name: http, containerPort: 8000}
          # Not /readyz: it fails on all replicas at once when Redis is away, while they can still take jobs.
          startupProbe:
            httpGet: {path: /healthz, port: http}
            periodSeconds: 2
            failureThreshold: 60
          readinessProbe:
            httpGet: {path: /healthz, port: http}
            periodSeconds: 5
            timeoutSeconds: 3
          livenessProbe:
            httpGet: {path: /healthz, port: http}
            periodSeconds: 10
            timeoutSeconds: 5
            failureThreshold: 6
          lifecycle:
            preStop: # until the Service has stopped sending requests here
              exec:
                command: [sleep, "5"]
          resources:
            requests: {cpu: 500m, memory: 512Mi}
            limits: {memory: 1Gi}
          securityContext:
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            capabilities: {drop: [ALL]}
          volumeMounts:
            - {name: tmp, mountPath: /tmp}
---
apiVersion: v1
kind: Service
metadata:
  name: linkwright-api
  labels:
    app.kubernetes.io/name: linkwright
    app.kubernetes.io/component: api
spec:
  selector:
    app.kubernetes.io/name: linkwright
    app.kubernetes.io/component: api
  ports:
    - {name: http, port: 80, targetPort: http}
---
apiVersion: policy/v1
kind: PodDisruptionBudget
metadata:
  name: linkwright-api
  labels:
    app.kubernetes.io/name: linkwright
    app.kubernetes.io/component: api
spec:
  maxUnavailable: 1
  selector:
    matchLabels:
      app.kubernetes.io/name: linkwright
      app.kubernetes.io/component: api
