apiVersion: apps/v1
kind: Deployment
metadata:
  name: linkwright-worker
  labels:
    app.kubernetes.io/name: linkwright
    app.kubernetes.io/component: worker
spec:
  selector:
    matchLabels:
      app.kubernetes.io/name: linkwright
      app.kubernetes.io/component: worker
  template:
    metadata:
      labels:
        app.kubernetes.io/name: linkwright
        app.kubernetes.io/component: worker
    spec:
      terminationGracePeriodSeconds: 30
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
        - name: worker
          image: linkwright
          # Keep the concurrency, the CPU request and the autoscaler's target equal.
          args: [worker, --concurrency, "2", --heartbeat, /tmp/heartbeat]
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
          readinessProbe:
            exec:
              command: [sh, -c, "find /tmp/heartbeat -newermt '15 seconds ago' | grep -q ."]
            periodSeconds: 5
            timeoutSeconds: 3
          # The heartbeat also stops while Redis is away. A worker reconnects by itself, so it gets five minutes.
          livenessProbe:
            exec:
              command: [sh, -c, "find /tmp/heartbeat -newermt '15 seconds ago' | grep -q ."]
            periodSeconds: 30
            timeoutSeconds: 5
            failureThreshold: 10
          resources:
            requests: {cpu: "2", memory: 768Mi}
            limits: {memory: 1536Mi}
          securityContext:
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            capabilities: {drop: [ALL]}
          volumeMounts:
            - {name: tmp, mountPath: /tmp}
---
apiVersion: autoscaling/v2
kind: HorizontalPodAutoscaler
metadata:
  name: linkwright-worker
  labels:
    app.kubernetes.io/name: linkwright
    app.kubernetes.io/component: worker
spec:
  scaleTargetRef: {apiVersion: apps/v1, kind: Deployment, name: linkwright-worker}
  minReplicas: 1
  maxReplicas: 8
  metrics:
    # The backlog counts the processes that could be busy, and a pod has two.
    - type: External
      external:
        metric: {name: linkwright_backlog}
        target: {type: AverageValue, averageValue: "2"}
  behavior:
    scaleUp:
      stabilizationWindowSeconds: 30 # a single job is over before a new pod could help
    scaleDown:
      stabilizationWindowSeconds: 300
