# One server, in one command:  POOL_DESIGNER_PASSWORD='choose your own' docker compose up --detach
# The settings may also stand in a file named .env beside this one. See docs/deployment.md.
name: pool-designer
services:
  dashboard:
    build: .
    image: pool-designer
    pull_policy: never
    restart: unless-stopped
    ports:
      - "${POOL_DESIGNER_PUBLISH:-127.0.0.1:8050}:8050"
    environment:
      POOL_DESIGNER_PASSWORD: "${POOL_DESIGNER_PASSWORD:?choose a password for the team}"
      POOL_DESIGNER_URL_PREFIX: "${POOL_DESIGNER_URL_PREFIX:-/}"
      WEB_CONCURRENCY: "${WEB_CONCURRENCY:-2}"
    # The command itself is the image's, which reads /healthz.
    healthcheck:
      interval: 30s
      timeout: 10s
      start_period: 30s
      retries: 3
    read_only: true
    cap_drop: [ALL]
    security_opt: ["no-new-privileges:true"]
    mem_limit: "${POOL_DESIGNER_MEMORY:-3g}"
    # Every request is a line of the log, which would otherwise grow for ever.
    logging:
      driver: local
