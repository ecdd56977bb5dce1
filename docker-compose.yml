# Copy .env.example to .env and fill it in. docs/operations.md has the rest.
name: prova

x-logging: &logging
  driver: local # rotated

x-prova: &prova
  build: .
  init: true
  restart: unless-stopped
  stop_grace_period: 30s
  cap_drop: [ALL]
  security_opt: ["no-new-privileges:true"]
  logging: *logging
  env_file: .env
  environment:
    PROVA_PRODUCTION: "true"
    # The volume and the port below depend on these three, so .env cannot change them.
    PROVA_DATA_DIR: /data
    PROVA_HOST: 0.0.0.0
    PROVA_PORT: "8000"
    PROVA_SECRET_KEY: ${PROVA_SECRET_KEY:?Set it in .env}
    PROVA_BASE_URL: ${PROVA_BASE_URL:?Set it in .env}
    EMAIL_URL: ${EMAIL_URL:?Set it in .env}
    DATABASE_URL: postgres://prova:${POSTGRES_PASSWORD:?Set it in .env}@postgres:5432/prova
    REDIS_URL: redis://redis:6379/0
  volumes:
    - data:/data
    - backups:/backups

x-probe: &probe
  interval: 60s
  timeout: 30s
  retries: 3
  start_period: 2m

services:
  web:
    <<: *prova
    # Migrates the database, then starts gunicorn.
    command: [prova, serve, --web-only]
    ports:
      - "${PROVA_LISTEN:-127.0.0.1:8000}:8000"
    depends_on:
      postgres: { condition: service_healthy }
      redis: { condition: service_started }
    healthcheck:
      <<: *probe
      interval: 10s
      start_period: 15m # if a migration outlasts this, the worker and beat are not started
      test:
        - CMD
        - python
        - -c
        - >-
          import http.client, os, sys;
          web = http.client.HTTPConnection('127.0.0.1', int(os.environ['PROVA_PORT']));
          web.request('GET', '/healthz');
          sys.exit(web.getresponse().status != 200)

  worker:
    <<: *prova
    command: [prova, worker]
    depends_on:
      web: { condition: service_healthy }
    healthcheck:
      <<: *probe
      test: [CMD, prova, manage, alive, worker]

  beat:
    <<: *prova
    command: [prova, beat]
    depends_on:
      web: { condition: service_healthy }
    healthcheck:
      <<: *probe
      test: [CMD, prova, manage, alive, beat]

  postgres:
    image: postgres:15-bookworm
    # By default a failed statement is logged with its values.
    command: [postgres, -c, log_min_error_statement=panic, -c, log_error_verbosity=terse]
    restart: unless-stopped
    stop_grace_period: 1m
    shm_size: 256mb
    logging: *logging
    environment:
      POSTGRES_USER: prova
      POSTGRES_DB: prova
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?Set it in .env}
    volumes:
      - postgres:/var/lib/postgresql/data
    healthcheck:
      <<: *probe
      interval: 5s
      test: [CMD, pg_isready, --host=127.0.0.1, --username=prova]

  redis:
    image: redis:7-bookworm
    # Nothing to keep: the database knows which jobs are owed.
    command: [redis-server, --save, "", --appendonly, "no"]
    restart: unless-stopped
    logging: *logging
    healthcheck:
      <<: *probe
      interval: 10s
      test: [CMD, redis-cli, ping]

volumes:
  data:
  backups:
  postgres:
