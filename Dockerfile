ARG RUST_IMAGE=rust:1.95-bookworm
ARG DEBIAN_IMAGE=debian:bookworm-slim

# Without the default feature, the executable holds no code that downloads Postgres.
FROM ${RUST_IMAGE} AS build
WORKDIR /src
# The dependencies get a layer of their own, which a change to the source leaves alone.
COPY Cargo.toml Cargo.lock ./
RUN mkdir -p src benches/load \
    && touch src/lib.rs src/main.rs benches/load/main.rs \
    && cargo build --release --locked --no-default-features --lib
COPY . .
RUN touch src/lib.rs && cargo build --release --locked --no-default-features

FROM ${DEBIAN_IMAGE}
# Debian drops old versions, so pinning these would break the build at each security update.
# hadolint ignore=DL3008
RUN apt-get update \
    && apt-get install -y --no-install-recommends ca-certificates curl \
    && rm -rf /var/lib/apt/lists/*
COPY --from=build /src/target/release/quoin /usr/local/bin/quoin
USER 10001:10001
ENV QUOIN_CONFIG=/etc/quoin/quoin.toml
EXPOSE 8080 9090
HEALTHCHECK --interval=10s --timeout=5s --start-period=30s \
    CMD ["curl", "--fail", "--silent", "http://127.0.0.1:8080/healthz"]
ENTRYPOINT ["quoin"]
CMD ["serve"]
