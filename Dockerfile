FROM python:3.11-slim AS build

WORKDIR /source
COPY pyproject.toml constraints.txt README.md ./
COPY daybefore daybefore
COPY app app
COPY worker worker
COPY migrations migrations
# The versions are pinned in constraints.txt.
# hadolint ignore=DL3013
RUN python -m venv /opt/daybefore \
    && /opt/daybefore/bin/pip install --no-cache-dir --constraint constraints.txt .

FROM python:3.11-slim

RUN useradd --create-home --uid 10001 daybefore \
    && install --directory --owner daybefore /data
COPY --from=build /opt/daybefore /opt/daybefore
ENV PATH="/opt/daybefore/bin:$PATH" \
    PYTHONUNBUFFERED=1
USER 10001
WORKDIR /data

# The kernels go to this user's cache folder, so that no run waits for them.
RUN daybefore compile

# With no settings, the image is a whole service on a SQLite file in /data.
VOLUME /data
EXPOSE 8000
HEALTHCHECK --interval=15s --timeout=5s --start-period=30s \
    CMD ["python", "-c", "import urllib.request as web; web.urlopen('http://127.0.0.1:8000/healthz', timeout=4)"]
ENTRYPOINT ["daybefore"]
CMD ["serve", "--host", "0.0.0.0"]
