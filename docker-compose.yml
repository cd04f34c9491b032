# A broker, any number of workers, and one run of the sample. See docs/deploy.md.
#
#   export MONTEVAR_TOKEN=$(openssl rand -hex 16)
#   docker compose up --build --scale worker=3 --exit-code-from coordinator

x-program: &program
  build:
    context: .
    args: [BUILD_IMAGE]
  environment:
    MONTEVAR_NATS: nats://broker:4222
    MONTEVAR_TOKEN: ${MONTEVAR_TOKEN:?set it to a secret of your own}
  read_only: true
  tmpfs: [/tmp]
  cap_drop: [ALL]
  security_opt: ["no-new-privileges:true"]

services:
  broker:
    <<: *program
    command: [coordinator, broker, --listen, "0.0.0.0:4222", --store, /store]
    volumes: ["store:/store"]
    restart: on-failure
    healthcheck:
      test: [CMD, coordinator, runs, list]
      interval: 2s
      start_period: 1m

  worker:
    <<: *program
    command: [worker]
    restart: on-failure
    depends_on:
      broker: {condition: service_healthy}

  coordinator:
    <<: *program
    entrypoint: [coordinator]
    command: [simulate, --config, /sample/montevar.yaml]
    # For files of your own, put their montevar.yaml in the command, and:
    # volumes: ["./book:/book:ro"]
    depends_on:
      broker: {condition: service_healthy}
      worker: {condition: service_started}

volumes:
  store:
