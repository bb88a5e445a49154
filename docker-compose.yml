# The cluster set-up. It needs two secrets in .env: see docs/deployment.md.
x-parsegrade: &parsegrade
  build: .
  init: true
  restart: unless-stopped
  stop_grace_period: 60s
  environment:
    PARSEGRADE_DATABASE_URL: postgresql://parsegrade:${POSTGRES_PASSWORD:?Set it in .env}@database/parsegrade
    PARSEGRADE_BROKER_URL: redis://:${REDIS_PASSWORD:?Set it in .env}@broker/0
    PARSEGRADE_PUBLIC_URL: ${PARSEGRADE_PUBLIC_URL:-}
    PARSEGRADE_PROXIES: ${PARSEGRADE_PROXIES:-}
    PARSEGRADE_PRACTICE: ${PARSEGRADE_PRACTICE:-}
    PARSEGRADE_ALLOWED_HOSTS: ${PARSEGRADE_ALLOWED_HOSTS:-}
    WEB_CONCURRENCY: ${WEB_CONCURRENCY:-2}
  depends_on:
    broker: { condition: service_healthy }
    migration: { condition: service_completed_successfully }

x-worker: &worker
  <<: *parsegrade
  healthcheck:
    test: ["CMD-SHELL", "celery -A worker inspect ping --timeout 10 --destination celery@$$HOSTNAME"]
    interval: 60s
    timeout: 30s
    start_period: 30s

services:
  database:
    image: postgres:15
    restart: unless-stopped
    environment:
      POSTGRES_USER: parsegrade
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?Set it in .env}
    volumes: ["database:/var/lib/postgresql/data"]
    healthcheck:
      # Over TCP: while it first sets itself up, it answers on its socket alone.
      test: ["CMD", "pg_isready", "--host", "127.0.0.1", "--username", "parsegrade"]
      interval: 5s
      retries: 12

  broker:
    image: redis:7
    restart: unless-stopped
    command: ["redis-server", "--maxmemory-policy", "noeviction", "--requirepass", "${REDIS_PASSWORD:?Set it in .env}"]
    environment:
      REDISCLI_AUTH: ${REDIS_PASSWORD:?Set it in .env}
    volumes: ["broker:/data"]
    healthcheck:
      test: ["CMD-SHELL", "redis-cli ping | grep -q PONG"]
      interval: 5s
      retries: 12

  migration:
    <<: *parsegrade
    command: ["parsegrade", "migrate"]
    restart: "no"
    depends_on:
      database: { condition: service_healthy }

  web:
    <<: *parsegrade
    # For a reverse proxy on this host, which adds TLS.
    ports: ["127.0.0.1:8000:8000"]
    healthcheck:
      test: ["CMD", "python", "-c", "import urllib.request as r; r.urlopen('http://127.0.0.1:8000/readyz')"]
      interval: 15s
      timeout: 10s
      start_period: 30s

  worker:
    <<: *worker
    command: ["celery", "-A", "worker", "worker", "--queues", "marking,upkeep", "--concurrency", "2", "--without-gossip", "--without-mingle"]

  # Variants, regrades and huge answers, apart so that they never hold up the class's marks.
  bulk-worker:
    <<: *worker
    command: ["celery", "-A", "worker", "worker", "--queues", "bulk", "--concurrency", "1", "--without-gossip", "--without-mingle"]

  lms-worker:
    <<: *worker
    command: ["celery", "-A", "worker", "worker", "--queues", "lms", "--concurrency", "2", "--without-gossip", "--without-mingle"]

  scheduler:
    <<: *parsegrade
    command: ["celery", "-A", "worker", "beat"]

volumes:
  database:
  broker:
