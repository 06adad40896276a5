# Build from the repository's root: docker build -f infra/Dockerfile -t bptf .
FROM mcr.microsoft.com/dotnet/sdk:10.0 AS build
WORKDIR /source
COPY .editorconfig Directory.*.props global.json README.md ./
COPY src src
RUN dotnet publish src/Bptf.Cli --use-current-runtime --no-self-contained -p:PublishReadyToRun=true --output /app

FROM mcr.microsoft.com/dotnet/aspnet:10.0
COPY --from=build /app /app
COPY infra/healthcheck.sh /app/
RUN install -d -o "$APP_UID" -g "$APP_UID" /data
USER $APP_UID
VOLUME /data
# Beyond loopback it starts only with BPTF_web__token, or BPTF_web__allowAnonymous=true.
ENV BPTF_data=/data BPTF_web__urls=http://0.0.0.0:5080 PATH=/app:$PATH
EXPOSE 5080
HEALTHCHECK --interval=15s --timeout=5s --start-period=30s CMD ["bash", "/app/healthcheck.sh"]
ENTRYPOINT ["bptf"]
CMD ["run"]
