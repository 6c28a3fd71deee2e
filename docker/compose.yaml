# On the CPU: BOIDS_TOKEN=$(openssl rand -hex 24) docker compose -f docker/compose.yaml up --build
name: boids
services:
  boids:
    build:
      context: ..
      dockerfile: docker/Dockerfile
    environment:
      BOIDS_TOKEN: ${BOIDS_TOKEN:?Set BOIDS_TOKEN to at least 16 characters}
    ports:
      - 127.0.0.1:5080:5080
    volumes:
      - data:/data
    cap_drop: [ALL]
    restart: unless-stopped
    # Time for large flocks to save their checkpoints.
    stop_grace_period: 2m
volumes:
  data:
