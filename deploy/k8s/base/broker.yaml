apiVersion: apps/v1
kind: StatefulSet
metadata:
  name: broker
spec:
  replicas: 3
  serviceName: peers
  podManagementPolicy: Parallel # no node is ready until two have met
  selector:
    matchLabels: {app.kubernetes.io/component: broker}
  template:
    metadata:
      labels: {app.kubernetes.io/component: broker}
    spec:
      automountServiceAccountToken: false
      enableServiceLinks: false
      securityContext:
        runAsNonRoot: true
        runAsUser: 65532
        runAsGroup: 65532
        fsGroup: 65532
        seccompProfile: {type: RuntimeDefault}
      affinity:
        podAntiAffinity:
          preferredDuringSchedulingIgnoredDuringExecution:
            - weight: 100
              podAffinityTerm:
                topologyKey: kubernetes.io/hostname
                labelSelector:
                  matchLabels: {app.kubernetes.io/component: broker}
      containers:
        - name: broker
          image: montevar
          command: [coordinator, broker]
          args:
            - --name=$(POD)
            - --listen=0.0.0.0:4222
            - --cluster-listen=0.0.0.0:6222
            - --peers=broker-0.peers:6222,broker-1.peers:6222,broker-2.peers:6222
            - --store=/store
            - --metrics=0.0.0.0:9090
          resources:
            requests: {cpu: "1", memory: 2Gi}
            limits: {memory: 2Gi}
          ports:
            - {name: clients, containerPort: 4222}
            - {name: peers, containerPort: 6222}
            - {name: metrics, containerPort: 9090}
          livenessProbe:
            httpGet: {path: /healthz, port: metrics}
            timeoutSeconds: 5
            failureThreshold: 6
          readinessProbe:
            httpGet: {path: /readyz, port: metrics}
            timeoutSeconds: 5
          startupProbe: # reading a large store takes a while
            httpGet: {path: /healthz, port: metrics}
            periodSeconds: 5
            failureThreshold: 120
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
            - name: POD
              valueFrom:
                fieldRef: {fieldPath: metadata.name}
          volumeMounts:
            - {name: store, mountPath: /store}
  volumeClaimTemplates:
    - metadata:
        name: store
      spec:
        accessModes: [ReadWriteOnce]
        resources:
          requests: {storage: 20Gi}
---
apiVersion: v1
kind: Service
metadata:
  name: broker
spec:
  selector: {app.kubernetes.io/component: broker}
  ports:
    - {name: clients, port: 4222, targetPort: clients}
    - {name: metrics, port: 9090, targetPort: metrics}
---
apiVersion: v1
kind: Service
metadata:
  name: peers
spec:
  clusterIP: None
  publishNotReadyAddresses: true # the nodes must find each other to become ready
  selector: {app.kubernetes.io/component: broker}
  ports:
    - {name: peers, port: 6222, targetPort: peers}
---
apiVersion: policy/v1
kind: PodDisruptionBudget
metadata:
  name: broker
spec:
  maxUnavailable: 1 # two of three are a quorum
  selector:
    matchLabels: {app.kubernetes.io/component: broker}
