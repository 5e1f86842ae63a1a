"""Servers that these tests may harm, and a night on each kind of deployment."""

import pytest

from tests.faults.night import LONG_LEASE_S, SHORT_LEASE_S, night_on
from tests.service.own_servers import own_postgresql, own_redis
from tests.service.servers import scratch_postgresql


@pytest.fixture(scope="package")
def postgresql():
    with own_postgresql() as server:
        yield server


@pytest.fixture(scope="package")
def redis():
    with own_redis() as server:
        yield server


@pytest.fixture(autouse=True)
def lease(request, configure):
    is_short = request.node.get_closest_marker("short_lease")
    configure(lease_s=SHORT_LEASE_S if is_short else LONG_LEASE_S)


@pytest.fixture
def celery_night(postgresql, redis, configure, tmp_path):
    with (
        scratch_postgresql(postgresql.url) as url,
        night_on(url, redis.url, configure, tmp_path) as night,
    ):
        yield night


@pytest.fixture
def embedded_night(configure, tmp_path):
    with night_on(f"sqlite:///{tmp_path}/daybefore.db", None, configure, tmp_path) as night:
        yield night
