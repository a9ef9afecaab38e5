# Web and workers scale apart. Put POSTGRES_PASSWORD (letters and digits) in .env, then:
#   docker compose -f docker-compose.postgres.yml up --scale worker=3
x-tribunal: &tribunal
  build: .
  restart: unless-stopped
  env_file:
    - path: .env
      required: false
  environment:
    HOST: 0.0.0.0
    PORT: 8000
    DATA_DIR: /data
    DATABASE_URL: postgres://tribunal:${POSTGRES_PASSWORD:?Set POSTGRES_PASSWORD in .env}@postgres/tribunal
  depends_on:
    postgres:
      condition: service_healthy

services:
  web:
    <<: *tribunal
    command: [serve, --role, web]
    ports:
      - "${PORT:-8000}:8000"
    # The same volume as in docker-compose.yml, so that `db copy` finds the SQLite database.
    volumes:
      - data:/data

  worker:
    <<: *tribunal
    command: [serve, --role, worker]

  postgres:
    image: postgres:15-bookworm
    restart: unless-stopped
    environment:
      POSTGRES_USER: tribunal
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?Set POSTGRES_PASSWORD in .env}
    healthcheck:
      test: [CMD, pg_isready, --host, 127.0.0.1, --username, tribunal]
      interval: 5s
      retries: 12
    volumes:
      - postgres:/var/lib/postgresql/data

volumes:
  data:
  postgres:
