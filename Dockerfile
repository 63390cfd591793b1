# Tocsin for a NAS or a home server. docs/container.md says how to run it.
ARG BASE=docker.io/library/node:24-trixie-slim

FROM $BASE AS build
WORKDIR /opt/tocsin
COPY package.json package-lock.json .npmrc ./
RUN npm ci --ignore-scripts --no-audit --no-fund
COPY . .
RUN npm run build && npm prune --omit=dev --ignore-scripts --no-audit --no-fund

FROM $BASE
# Add ffmpeg for Icecast and for AAC streams, or apprise for its command.
ARG MORE_PACKAGES=
RUN apt-get update \
 && apt-get install -y --no-install-recommends alsa-utils ca-certificates espeak-ng flite rtl-sdr $MORE_PACKAGES \
 && rm -rf /var/lib/apt/lists/* \
 && useradd --uid 8520 --user-group --groups audio,dialout,plugdev --home-dir /data --no-create-home tocsin \
 && install -d -o tocsin -g tocsin -m 750 /data \
 && ln -s /opt/tocsin/dist/cli/tocsin.cjs /usr/local/bin/tocsin
WORKDIR /opt/tocsin
COPY --from=build /opt/tocsin/node_modules node_modules
COPY --from=build /opt/tocsin/dist dist
COPY package.json LICENSE firmware/container/start ./
COPY docs docs
COPY hw hw
COPY recipes recipes

USER tocsin
WORKDIR /data
VOLUME /data
# The first-run page's address. A port that Docker publishes does not reach the container's loopback.
ENV TOCSIN_SETUP_HOST=0.0.0.0
EXPOSE 8520
HEALTHCHECK --interval=60s --timeout=20s --start-period=60s CMD ["node", "/opt/tocsin/dist/firmware/container/health.js"]
CMD ["/opt/tocsin/start"]
