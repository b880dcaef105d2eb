# Not a Job: an evicted worker hands its work back and exits with 0, which a Job would take for
# the end of the run.
apiVersion: apps/v1
kind: Deployment
metadata:
  name: bibd-worker
spec:
  replicas: 4
  selector:
    matchLabels:
      app.kubernetes.io/name: bibd
      app.kubernetes.io/component: worker
  template:
    metadata:
      labels:
        app.kubernetes.io/name: bibd
        app.kubernetes.io/component: worker
    spec:
      automountServiceAccountToken: false
      enableServiceLinks: false
      securityContext:
        runAsNonRoot: true
        fsGroup: 65532
        seccompProfile: {type: RuntimeDefault}
      containers:
        - name: worker
          image: registry.example.org/bibd:latest
          args:
            - worker
            - --join-file=/join/join
            - --threads=1
          resources:
            # One CPU for each thread.
            requests: {cpu: "1", memory: 512Mi}
          securityContext:
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            capabilities: {drop: [ALL]}
          volumeMounts:
            - {name: join, mountPath: /join, readOnly: true}
      volumes:
        - name: join
          secret:
            secretName: bibd-join
            defaultMode: 288 # 0440
