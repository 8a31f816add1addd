apiVersion: batch/v1
kind: Job
metadata:
  name: linkwright-migrate
  labels:
    app.kubernetes.io/name: linkwright
    app.kubernetes.io/component: migrate
spec:
  backoffLimit: 6
  ttlSecondsAfterFinished: 600 # a Job cannot be changed, so it makes way for the next one
  template:
    metadata:
      labels:
        app.kubernetes.io/name: linkwright
        app.kubernetes.io/component: migrate
    spec:
      restartPolicy: Never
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
        - name: migrate
          image: linkwright
          args: [migrate]
          env:
            - name: LINKWRIGHT_DATABASE_URL
              valueFrom:
                secretKeyRef: {name: linkwright, key: database-url}
            - name: PGPASSWORD
              valueFrom:
                secretKeyRef: {name: linkwright, key: database-password}
          resources:
            requests: {cpu: 100m, memory: 256Mi}
            limits: {memory: 1Gi}
          securityContext:
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            capabilities: {drop: [ALL]}
          volumeMounts:
            - {name: tmp, mountPath: /tmp}
