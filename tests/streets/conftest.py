import socket

import pytest

from app.streets import osrm
from tests.service.servers import missing
from tests.streets import grid


@pytest.fixture(scope="session")
def osrm_programs():
    if not (grid.OSRM / "bin/osrm-routed").exists():
        missing("OSRM (DAYBEFORE_TEST_OSRM says where; see docs/dispatching/streets.md)")


@pytest.fixture(scope="session")
def town_data(tmp_path_factory, osrm_programs):
    return grid.prepare(tmp_path_factory.mktemp("town"))


@pytest.fixture(scope="session")
def town(town_data):
    """The address of a real OSRM server."""
    with grid.serving(town_data) as url:
        yield url


@pytest.fixture
def no_waiting(monkeypatch):
    monkeypatch.setattr(osrm, "RETRY_WAITS_S", (0, 0, 0, 0))


@pytest.fixture
def dead_server():
    """The address of a port that the test holds, and on which nothing listens."""
    with socket.socket() as held:
        held.bind(("127.0.0.1", 0))
        yield f"http://127.0.0.1:{held.getsockname()[1]}"
