# The run's ID is the Job's name and UID: a retry goes on from the stored results, and a new Job starts afresh.
apiVersion: batch/v1
kind: Job
metadata:
  name: simulate
spec:
  backoffLimit: 6
  activeDeadlineSeconds: 43200
  podFailurePolicy:
    rules:
      - action: Ignore # a drained or preempted node uses up no retry
        onPodConditions:
          - {type: DisruptionTarget, status: "True"}
      - action: FailJob # a retry would end the same way
        onExitCodes: {containerName: coordinator, operator: In, values: [3, 64]}
  template:
    metadata:
      labels: {app.kubernetes.io/component: coordinator}
    spec:
      restartPolicy: Never
      automountServiceAccountToken: false
      enableServiceLinks: false
      securityContext:
        runAsNonRoot: true
        runAsUser: 65532
        runAsGroup: 65532
        fsGroup: 65532
        seccompProfile: {type: RuntimeDefault}
      # It has no probes: nothing connects to it, and the deadline ends a run that hangs.
      containers:
        - name: coordinator
          image: montevar
          command: [coordinator, simulate]
          args:
            - --config=/input/montevar.yaml
            - --run-id=$(JOB)-$(JOB_UID)
            - --result=/results/$(JOB).json
            - --metrics=0.0.0.0:9090
          resources:
            requests: {cpu: "2", memory: 4Gi}
            limits: {memory: 4Gi}
          ports:
            - {name: metrics, containerPort: 9090}
          securityContext:
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            capabilities: {drop: [ALL]}
          envFrom:
            - configMapRef: {name: settings}
          env:
            - name: MONTEVAR_TOKEN
              valueFrom:
                secretKeyRef: {name: credentials, key: token}
            - name: JOB
              valueFrom:
                fieldRef: {fieldPath: "metadata.labels['batch.kubernetes.io/job-name']"}
            - name: JOB_UID
              valueFrom:
                fieldRef: {fieldPath: "metadata.labels['batch.kubernetes.io/controller-uid']"}
          volumeMounts:
            - {name: input, mountPath: /input, readOnly: true}
            - {name: results, mountPath: /results}
      volumes:
        - name: input
          configMap: {name: input}
        - name: results
          persistentVolumeClaim: {claimName: results}
---
apiVersion: v1
kind: PersistentVolumeClaim
metadata:
  name: results
spec:
  accessModes: [ReadWriteOnce]
  resources:
    requests: {storage: 1Gi}
