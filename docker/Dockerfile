# From the repository's root: docker build -f docker/Dockerfile -t boids .
# .ci/check-publish takes the publish, start and health commands from this file, so keep each on one line.
FROM mcr.microsoft.com/dotnet/sdk:10.0 AS build
# npm fetches the page's libraries. The final image has no Node.
COPY --from=node:22-bookworm-slim /usr/local /usr/local
WORKDIR /source
COPY . .
RUN dotnet publish src/Boids.Gpu.Cli -c Release --use-current-runtime --no-self-contained -p:RequirePageLibraries=true -o /app

FROM mcr.microsoft.com/dotnet/aspnet:10.0
COPY --from=build /app /app
COPY docker/healthcheck /app/healthcheck
RUN install -d -o "$APP_UID" /data
USER $APP_UID
WORKDIR /data
VOLUME /data

# This address is not loopback, so the service refuses to start without BOIDS_TOKEN.
ENV BOIDS_URLS=http://0.0.0.0:5080 BOIDS_DATA=/data BOIDS_JSON_LOGS=true
EXPOSE 5080
HEALTHCHECK --interval=15s --timeout=5s --start-period=15s CMD ["bash", "/app/healthcheck"]
ENTRYPOINT ["dotnet", "/app/boids.dll"]
CMD ["serve"]
