# Kafka, the three workers and the dashboard, which is at http://127.0.0.1:5080.
name: bptf

x-worker: &worker
  build: { context: ., dockerfile: infra/Dockerfile }
  restart: unless-stopped
  stop_grace_period: 45s
  # Settings go in config/bptf.json, and secrets in bptf.env, as in BPTF_delivery__receivers__desk__password=...
  working_dir: /config
  env_file: [{ path: bptf.env, required: false }]
  volumes: [store:/data, ./config:/config:ro]
  depends_on:
    kafka: { condition: service_healthy }
  environment:
    BPTF_kafka__brokers: kafka:19092
    # There is one broker, which syncs every write in place of having replicas.
    BPTF_kafka__replicas: "1"
    # The ports below are published on loopback only. Set BPTF_web__token before you change that.
    BPTF_web__allowAnonymous: "true"
    BPTF_web__hosts__0: ingestor
    BPTF_web__hosts__1: aggregator
    BPTF_web__hosts__2: trainer
    BPTF_web__hosts__3: web

services:
  kafka:
    image: apache/kafka:4.1.0
    restart: unless-stopped
    ports: ["127.0.0.1:9092:9092"]
    volumes: [kafka:/var/lib/kafka/data]
    environment:
      KAFKA_NODE_ID: 1
      KAFKA_PROCESS_ROLES: broker,controller
      KAFKA_CONTROLLER_QUORUM_VOTERS: 1@kafka:9093
      KAFKA_CONTROLLER_LISTENER_NAMES: CONTROLLER
      KAFKA_LISTENERS: WORKERS://:19092,HOST://:9092,CONTROLLER://:9093
      KAFKA_ADVERTISED_LISTENERS: WORKERS://kafka:19092,HOST://127.0.0.1:9092
      KAFKA_LISTENER_SECURITY_PROTOCOL_MAP: WORKERS:PLAINTEXT,HOST:PLAINTEXT,CONTROLLER:PLAINTEXT
      KAFKA_INTER_BROKER_LISTENER_NAME: WORKERS
      KAFKA_OFFSETS_TOPIC_REPLICATION_FACTOR: 1
      KAFKA_TRANSACTION_STATE_LOG_REPLICATION_FACTOR: 1
      KAFKA_TRANSACTION_STATE_LOG_MIN_ISR: 1
      KAFKA_AUTO_CREATE_TOPICS_ENABLE: "false"
      KAFKA_LOG_DIRS: /var/lib/kafka/data
      # Otherwise a power cut takes messages that were acknowledged, and that the ledger calls done.
      KAFKA_LOG_FLUSH_INTERVAL_MESSAGES: 1
      KAFKA_LOG_RETENTION_HOURS: 720
      KAFKA_OFFSETS_RETENTION_MINUTES: 86400
      # Under group.protocol=consumer the broker decides how soon a dead Aggregator is missed. Its default is 45 s.
      KAFKA_GROUP_CONSUMER_MIN_SESSION_TIMEOUT_MS: 10000
      KAFKA_GROUP_CONSUMER_SESSION_TIMEOUT_MS: 10000
      KAFKA_GROUP_CONSUMER_MIN_HEARTBEAT_INTERVAL_MS: 1000
      KAFKA_GROUP_CONSUMER_HEARTBEAT_INTERVAL_MS: 1000
    healthcheck:
      test: [CMD, /opt/kafka/bin/kafka-broker-api-versions.sh, --bootstrap-server, "kafka:19092"]
      interval: 15s
      timeout: 15s
      start_period: 45s

  ingestor:
    <<: *worker
    command: [run, --role, ingestor]

  aggregator:
    <<: *worker
    command: [run, --role, aggregator]

  trainer:
    <<: *worker
    command: [run, --role, trainer]

  web:
    <<: *worker
    command: [run, --role, web]
    ports: ["127.0.0.1:5080:5080"]

volumes:
  kafka:
  store:
