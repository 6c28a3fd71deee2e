# On an NVIDIA GPU, with the NVIDIA Container Toolkit: docker compose -f docker/compose.nvidia.yaml up --build
name: boids
services:
  boids:
    extends:
      file: compose.yaml
      service: boids
    environment:
      # Not auto, so that a GPU that did not reach the container is an error and not a slow run.
      BOIDS_BACKEND: cuda
    deploy:
      resources:
        reservations:
          devices:
            - driver: nvidia
              count: 1
              capabilities: [gpu, compute, utility]
volumes:
  data:
