# Quoin with its own Postgres, on the settings in config/compose.toml.
#
#   printf 'POSTGRES_PASSWORD=%s\nSECRET_KEY=%s\n' $(openssl rand -hex 24) $(openssl rand -hex 32) > .env
#   docker compose up --build
services:
  quoin:
    build: .
    environment:
      DATABASE_URL: postgres://quoin:${POSTGRES_PASSWORD:?set it in .env}@postgres/quoin
      SECRET_KEY: ${SECRET_KEY:?set it in .env}
    volumes:
      - ./config/compose.toml:/etc/quoin/quoin.toml:ro
    ports:
      - 127.0.0.1:8080:8080 # for a TLS proxy
      - 127.0.0.1:9090:9090 # metrics and the console
    depends_on:
      postgres:
        condition: service_healthy
    read_only: true
    cap_drop: [ALL]
    restart: unless-stopped
    stop_grace_period: 30s

  postgres:
    image: postgres:15
    environment:
      POSTGRES_USER: quoin
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?set it in .env}
    volumes:
      - data:/var/lib/postgresql/data
    healthcheck:
      test: [CMD, pg_isready, --host=127.0.0.1, --username=quoin]
      interval: 2s
      retries: 30
    restart: unless-stopped

volumes:
  data:
