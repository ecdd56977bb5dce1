FROM python:3.11-slim-bookworm AS build
WORKDIR /src
COPY . .
RUN python -m venv /opt/prova \
    && /opt/prova/bin/pip install --no-cache-dir -c constraints.txt .

FROM python:3.11-slim-bookworm
RUN apt-get update \
    && apt-get install -y --no-install-recommends \
        libpango-1.0-0 libpangoft2-1.0-0 libharfbuzz-subset0 fonts-inter fonts-dejavu-core \
    && rm -rf /var/lib/apt/lists/* \
    && useradd --uid 10001 --user-group --create-home prova \
    && install -d -o prova -g prova -m 700 /data /backups
COPY --from=build /opt/prova /opt/prova
ENV PATH=/opt/prova/bin:$PATH \
    PYTHONUNBUFFERED=1 \
    PROVA_PRODUCTION=true \
    PROVA_DATA_DIR=/data \
    PROVA_HOST=0.0.0.0 \
    PROVA_PORT=8000
USER 10001:10001
WORKDIR /home/prova
VOLUME /data
EXPOSE 8000
CMD ["prova", "serve"]
