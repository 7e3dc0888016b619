# Untried: this file has never been run by Docker. See docs/deployment.md, and copy deploy/env.example to .env first.
name: takt

x-takt: &takt
  build: .
  env_file: .env
  environment:
    DATABASE_URL: postgres://takt@postgres/takt
    PGPASSWORD: ${POSTGRES_PASSWORD:?Set it in .env}
    CELERY_BROKER_URL: redis://redis:6379/0
    TAKT_SECRET_KEY: ${TAKT_SECRET_KEY:?Set it in .env}
    TAKT_ALLOWED_HOSTS: ${TAKT_ALLOWED_HOSTS:?Set it in .env}
    TAKT_PROXIES: ${TAKT_PROXIES:-1}
    TAKT_DIAMETER_LISTEN: 0.0.0.0:3868
  # The web server stores an upload and a worker imports it, so they share the home.
  volumes:
    - home:/var/lib/takt
  init: true
  cap_drop: [ALL]
  security_opt: ["no-new-privileges:true"]
  restart: unless-stopped
  depends_on:
    migrate:
      condition: service_completed_successfully
    redis:
      condition: service_healthy

services:
  postgres:
    image: postgres:17
    # By default, its log would quote the rows and statements that fail.
    command: [postgres, -c, log_error_verbosity=terse, -c, log_min_error_statement=panic]
    environment:
      POSTGRES_USER: takt
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?Set it in .env}
    volumes:
      - postgres:/var/lib/postgresql/data
    shm_size: 256mb
    restart: unless-stopped
    healthcheck:
      # Over TCP, as the server that sets up a new database listens on its socket only.
      test: [CMD, pg_isready, --host=127.0.0.1, --username=takt]
      interval: 5s
      start_period: 60s

  redis:
    image: redis:7
    # The database knows what is due, so Redis need keep nothing.
    command: [redis-server, --save, ""]
    restart: unless-stopped
    healthcheck:
      test: [CMD, redis-cli, ping]
      interval: 5s

  # Also for the operator's commands: docker compose run --rm migrate takt audit
  migrate:
    <<: *takt
    command: [takt, migrate]
    volumes:
      - home:/var/lib/takt
      - backups:/var/backups/takt
    restart: "no"
    depends_on:
      postgres:
        condition: service_healthy
    healthcheck:
      disable: true

  web:
    <<: *takt
    # For your TLS proxy alone: whoever reaches this port is believed about HTTPS and the visitor's address.
    ports: ["127.0.0.1:8000:8000"]
    tmpfs: ["/var/lib/takt/metrics:mode=1777"]
    stop_grace_period: 35s

  worker:
    <<: *takt
    command: [celery, --app=takt.config.celery, --quiet, worker, --concurrency=2]
    deploy:
      replicas: 2
    stop_grace_period: 60s
    healthcheck:
      test: [CMD-SHELL, 'celery --broker="$$CELERY_BROKER_URL" inspect ping --timeout=10 --destination="celery@$$(hostname)"']
      interval: 60s
      timeout: 30s
      start_period: 60s

  beat:
    <<: *takt
    command: [celery, --app=takt.config.celery, --quiet, beat]
    # It answers nobody. The alert TaktCalendarStopped watches it.
    healthcheck:
      disable: true

  diameter:
    <<: *takt
    profiles: [diameter]
    command: [takt, diameter, --verbosity=0]
    ports: ["${DIAMETER_ADDRESS:-127.0.0.1}:3868:3868"]
    healthcheck:
      # Whether port 3868 is listening. A connection would be logged as one from an unknown peer.
      test: [CMD, grep, -q, ":0F1C 00000000:0000 0A", /proc/net/tcp]
      interval: 15s
      start_period: 60s

volumes:
  backups:
  home:
  postgres:
