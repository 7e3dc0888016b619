# Untried: this image has never been built. docs/deployment.md says what was checked instead.
FROM python:3.11-slim-trixie AS build
WORKDIR /source
COPY . .
RUN python -m venv /opt/takt && /opt/takt/bin/pip install --no-cache-dir --constraint constraints.txt '.[redis]'

FROM python:3.11-slim-trixie
# The pg_dump that comes with Takt speaks no TLS.
RUN apt-get update \
    && apt-get install --yes --no-install-recommends postgresql-client \
    && rm -rf /var/lib/apt/lists/* \
    && useradd --uid 10001 --user-group --home-dir /var/lib/takt takt \
    && install --directory --owner takt --group takt --mode 700 /var/lib/takt /var/backups/takt
COPY --from=build /opt/takt /opt/takt
ENV PATH=/opt/takt/bin:$PATH \
    PYTHONUNBUFFERED=1 \
    TAKT_ENV=production \
    TAKT_HOME=/var/lib/takt \
    TAKT_LOG_LEVEL=INFO
USER 10001:10001
WORKDIR /var/lib/takt
VOLUME /var/lib/takt
EXPOSE 8000 3868
HEALTHCHECK --interval=15s --timeout=8s --start-period=60s \
    CMD ["python", "-c", "import urllib.request as u; u.build_opener(u.ProxyHandler({})).open('http://127.0.0.1:8000/readyz')"]
CMD ["gunicorn", "--config=python:takt.config.gunicorn", "--bind=0.0.0.0:8000"]
