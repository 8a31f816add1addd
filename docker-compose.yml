# Copy .env.example to .env and fill it in, and then: docker compose up --build --detach --scale worker=2
name: linkwright

x-database: &database
  LINKWRIGHT_DATABASE_URL: ${LINKWRIGHT_DATABASE_URL:-postgresql://linkwright@postgres:5432/linkwright}
  # Apart from the URL, in which @, / and % would need escaping.
  PGPASSWORD: &password ${POSTGRES_PASSWORD:?choose a password for the database in .env, as .env.example shows}

x-settings: &settings
  <<: *database
  LINKWRIGHT_REDIS_URL: ${LINKWRIGHT_REDIS_URL:-redis://redis:6379/0}

x-linkwright: &linkwright
  build:
    context: .
    dockerfile: deploy/Dockerfile
    args:
      KERNEL_CPU: ${KERNEL_CPU:-x86-64-v3}
  env_file: [{path: .env, required: false}] # for any other setting
  environment: *settings
  logging: {driver: local} # which rotates
  networks: [private]
  init: true
  read_only: true
  tmpfs: ["/tmp:mode=1777"]
  cap_drop: [ALL]
  security_opt: ["no-new-privileges:true"]

x-after-the-migration: &after-the-migration
  migrate:
    condition: service_completed_successfully
  redis:
    condition: service_started

services:
  postgres:
    image: postgres:17
    environment:
      POSTGRES_USER: linkwright
      POSTGRES_DB: linkwright
      POSTGRES_PASSWORD: *password
    volumes: ["database:/var/lib/postgresql/data"]
    networks: [private]
    shm_size: 256mb
    restart: unless-stopped
    stop_grace_period: 60s
    healthcheck:
      # Over TCP, because the server that sets up a new volume answers on the socket, and then stops.
      test: [CMD, pg_isready, --host, 127.0.0.1, --port, "5432", --username, linkwright]
      interval: 5s
      timeout: 5s
      start_period: 60s

  redis:
    image: redis:7
    # It keeps nothing: what is lost with it, the API sends again from SQL.
    command: [redis-server, --save, "", --appendonly, "no"]
    tmpfs: [/data]
    networks: [private]
    restart: unless-stopped
    healthcheck:
      test: [CMD, redis-cli, -e, -p, "6379", ping]
      interval: 5s
      timeout: 5s

  migrate:
    <<: *linkwright
    command: [migrate]
    environment: *database
    depends_on:
      postgres:
        condition: service_healthy

  api:
    <<: *linkwright
    command: [api, --host, 0.0.0.0, --port, "8000"]
    environment:
      <<: *settings
      LINKWRIGHT_API_KEYS: ${LINKWRIGHT_API_KEYS:?choose a key for the clients in .env, as .env.example shows}
    networks: [private, public]
    ports: ["${API_ADDRESS:-127.0.0.1}:${API_PORT:-8000}:8000"]
    depends_on: *after-the-migration
    restart: unless-stopped
    stop_grace_period: 15s
    healthcheck:
      # Compose only reports health, so this can ask about the database and Redis too.
      test:
        - CMD
        - python
        - -Ic
        - import urllib.request as r; r.build_opener(r.ProxyHandler({})).open("http://127.0.0.1:8000/readyz")
      interval: 10s
      timeout: 10s
      start_period: 30s

  worker:
    <<: *linkwright
    command: [worker, --concurrency, "${WORKER_PROCESSES:-2}", --heartbeat, /tmp/heartbeat]
    depends_on: *after-the-migration
    restart: unless-stopped
    stop_grace_period: 30s
    healthcheck:
      test: [CMD-SHELL, "find /tmp/heartbeat -newermt '15 seconds ago' | grep -q ."]
      interval: 10s
      timeout: 5s
      start_period: 60s

networks:
  private:
    internal: ${ISOLATED:-true}
  public: {}

volumes:
  database: {}
