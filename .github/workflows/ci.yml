name: CI

on:
  push:
    branches: [main]
  pull_request:

permissions:
  contents: read

jobs:
  ci:
    # Here the Kafka tests start a real broker in Docker, and fail if they cannot.
    runs-on: ubuntu-latest
    timeout-minutes: 30
    steps:
      - uses: actions/checkout@v4
        with:
          # Tests build the released commits, to open their stores.
          fetch-depth: 0
      - uses: actions/setup-dotnet@v4
        with:
          dotnet-version: 10.0.x
      - run: bash .ci/run

  compose:
    runs-on: ubuntu-latest
    timeout-minutes: 20
    env:
      COMPOSE_FILE: docker-compose.yml:.github/compose/publisher.yml
    steps:
      - uses: actions/checkout@v4
      - name: Start everything, and wait until each part is ready
        run: docker compose up --build --wait --wait-timeout 300
      - name: Wait for an alert on the dashboard
        run: bash .github/compose/await-alert.sh
      - name: Read it from the alerts topic
        run: >-
          docker compose exec -T kafka /opt/kafka/bin/kafka-console-consumer.sh --bootstrap-server kafka:19092
          --topic bptf.alerts --from-beginning --max-messages 1 --timeout-ms 120000 | grep NZL
      - if: failure()
        run: docker compose logs --no-color
