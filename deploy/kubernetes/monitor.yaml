apiVersion: apps/v1
kind: Deployment
metadata:
  name: isoline-monitor
spec:
  replicas: 1
  selector:
    matchLabels:
      app.kubernetes.io/name: isoline-monitor
  template:
    metadata:
      labels:
        app.kubernetes.io/name: isoline-monitor
    spec:
      # Kubernetes would add variables that start with ISOLINE_, named after these services.
      enableServiceLinks: false
      automountServiceAccountToken: false
      securityContext:
        runAsNonRoot: true
        fsGroup: 10001
        fsGroupChangePolicy: OnRootMismatch
      volumes:
        - name: archive
          persistentVolumeClaim: {claimName: isoline-archive}
      containers:
        - name: monitor
          image: isoline
          args: [serve, monitor, --port, '8080']
          envFrom:
            - configMapRef:
                name: isoline
            - secretRef:
                name: isoline
          volumeMounts:
            - {name: archive, mountPath: /var/lib/isoline, readOnly: true}
          ports:
            - name: http
              containerPort: 8080
          startupProbe:
            httpGet: {path: /health/liveness, port: http}
            periodSeconds: 2
            failureThreshold: 60
          livenessProbe:
            httpGet: {path: /health/liveness, port: http}
            timeoutSeconds: 5
          readinessProbe:
            httpGet: {path: /health/readiness, port: http}
            timeoutSeconds: 5
          resources:
            requests: {cpu: 500m, memory: 1Gi}
            limits: {memory: 1Gi}
          securityContext:
            allowPrivilegeEscalation: false
            capabilities:
              drop: [ALL]
---
apiVersion: v1
kind: Service
metadata:
  name: isoline-monitor
spec:
  selector:
    app.kubernetes.io/name: isoline-monitor
  ports:
    - name: http
      port: 8080
      targetPort: http
