# Put POSTGRES_PASSWORD, and any DAYBEFORE_ settings, in a file named .env beside this one.
# Then: docker compose up --detach --build --scale worker=2
name: daybefore

x-daybefore: &daybefore
  build: .
  init: true
  env_file:
    - path: .env
      required: false
  environment:
    DAYBEFORE_DATABASE_URL: postgresql://daybefore@postgres/daybefore
    DAYBEFORE_BROKER_URL: redis://redis:6379/0
    # Kept out of the URL, so that it may hold any character.
    PGPASSWORD: ${POSTGRES_PASSWORD:?Set POSTGRES_PASSWORD in .env}

x-after-migration: &after-migration
  migrate:
    condition: service_completed_successfully
  redis:
    condition: service_healthy

services:
  migrate:
    <<: *daybefore
    command: [migrate]
    healthcheck:
      disable: true
    depends_on:
      postgres:
        condition: service_healthy

  api:
    <<: *daybefore
    ports:
      - ${LISTEN_ON:-127.0.0.1:8000}:8000
    restart: unless-stopped
    stop_grace_period: 30s
    depends_on: *after-migration

  worker:
    <<: *daybefore
    command: [worker]
    # A worker has no port. The API's /readyz says whether one is alive.
    healthcheck:
      disable: true
    restart: unless-stopped
    stop_grace_period: 30s
    depends_on: *after-migration

  postgres:
    image: postgres:15
    environment:
      POSTGRES_USER: daybefore
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?Set POSTGRES_PASSWORD in .env}
    volumes:
      - postgres:/var/lib/postgresql/data
    healthcheck:
      test: [CMD, pg_isready, --host=127.0.0.1, --username=daybefore]
      interval: 5s
      retries: 12
    restart: unless-stopped

  redis:
    image: redis:7
    volumes:
      - redis:/data
    healthcheck:
      test: [CMD, redis-cli, ping]
      interval: 5s
      retries: 12
    restart: unless-stopped

volumes:
  postgres:
  redis:
