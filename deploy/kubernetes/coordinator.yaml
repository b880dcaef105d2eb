# Needs the Secret `bibd-join`; see docs/deploy.md. Set the image, and the question in `args`.
apiVersion: v1
kind: PersistentVolumeClaim
metadata:
  name: bibd-data
spec:
  accessModes: [ReadWriteOnce]
  resources:
    requests:
      storage: 10Gi
---
apiVersion: v1
kind: Service
metadata:
  name: bibd-coordinator
spec:
  selector:
    app.kubernetes.io/name: bibd
    app.kubernetes.io/component: coordinator
  ports:
    - name: grpc
      port: 7070
      targetPort: grpc
---
apiVersion: batch/v1
kind: Job
metadata:
  name: bibd-coordinator
spec:
  backoffLimit: 6
  # The old pod must have let go of the state before the new one starts.
  podReplacementPolicy: Failed
  podFailurePolicy:
    rules:
      # Evictions and interruptions resume from the state, however many there are.
      - action: Ignore
        onPodConditions:
          - type: DisruptionTarget
            status: "True"
      - action: Ignore
        onExitCodes: {operator: In, values: [130]}
      # Bad arguments, or undecided at --time-limit.
      - action: FailJob
        onExitCodes: {operator: In, values: [2, 3]}
  template:
    metadata:
      labels:
        app.kubernetes.io/name: bibd
        app.kubernetes.io/component: coordinator
    spec:
      restartPolicy: Never
      automountServiceAccountToken: false
      enableServiceLinks: false
      securityContext:
        runAsNonRoot: true
        fsGroup: 65532
        seccompProfile: {type: RuntimeDefault}
      containers:
        - name: coordinator
          image: registry.example.org/bibd:latest
          args:
            - count
            - "23"
            - "11"
            - "5"
            - --workers=0
            - --listen=0.0.0.0:7070
            - --advertise=bibd-coordinator:7070
            - --join-file=/join/join
            - --state=/data/state
            - --dashboard=0.0.0.0:8080
          ports:
            - {name: grpc, containerPort: 7070}
            - {name: dashboard, containerPort: 8080}
          # The kubelet's gRPC probe cannot speak TLS.
          readinessProbe:
            tcpSocket: {port: grpc}
          resources:
            requests: {cpu: "1", memory: 512Mi}
          securityContext:
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            capabilities: {drop: [ALL]}
          volumeMounts:
            - {name: join, mountPath: /join, readOnly: true}
            - {name: data, mountPath: /data}
            - {name: tmp, mountPath: /tmp}
      volumes:
        - name: join
          secret:
            secretName: bibd-join
            defaultMode: 288 # 0440
        - name: data
          persistentVolumeClaim: {claimName: bibd-data}
        - name: tmp
          emptyDir: {}
