# A whole deployment: Caddy for TLS, Quoin on config/compose.toml, and Postgres.
# docs/deploying.md has the steps, and what goes in .env.
services:
  caddy:
    image: caddy:2
    environment:
      QUOIN_HOST: ${QUOIN_HOST:?set it in .env}
      QUOIN_UPSTREAM: quoin:8080
    volumes:
      - ./config/Caddyfile:/etc/caddy/Caddyfile:ro
      - certificates:/data
    ports: ["80:80", "443:443"]
    restart: unless-stopped

  quoin:
    build: .
    image: quoin
    environment:
      DATABASE_URL: postgres://quoin:${POSTGRES_PASSWORD:?set it in .env}@postgres/quoin
      SECRET_KEY: ${SECRET_KEY:?set it in .env}
      CHAT_URL: ${CHAT_URL:?set it in .env}
      ADMIN_HASH: ${ADMIN_HASH:?set it in .env}
    volumes:
      - ./config/compose.toml:/etc/quoin/quoin.toml:ro
    ports:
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
  certificates:
  data:
