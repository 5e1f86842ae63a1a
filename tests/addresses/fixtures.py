"""Fixtures for placing addresses. The processes of a test session share one Nominatim."""

import os
import threading
import time
from contextlib import ExitStack
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from types import SimpleNamespace

import httpx
import pytest
from filelock import FileLock

from tests.addresses.nominatim import own_nominatim
from tests.addresses.town import as_osm
from tests.service.deployment import wait_until


@pytest.fixture(scope="session")
def nominatim(tmp_path_factory):
    """The address of a real server that knows the town. Who started it stays until all are done."""
    own = tmp_path_factory.getbasetemp()
    folder = own.parent if "PYTEST_XDIST_WORKER" in os.environ else own
    guard, note = FileLock(folder / "nominatim.lock"), folder / "nominatim.url"
    user = folder / f"nominatim-user-{os.getpid()}"
    with ExitStack() as started:
        with guard:
            if is_ours := not note.exists():
                (folder / "town.osm").write_bytes(as_osm())
                note.write_text(started.enter_context(own_nominatim(folder / "town.osm", "it")))
            user.touch()
        yield note.read_text()
        user.unlink()

        def is_unused():
            with guard:
                if unused := not any(folder.glob("nominatim-user-*")):
                    note.unlink()
                return unused

        if is_ours:
            wait_until(is_unused, "the other users of Nominatim", 3600)


@pytest.fixture
def geocoder(nominatim, configure):
    """The service's geocoder: the real one, behind a relay that notes requests and can fail.

    `fails` is given each request's path, and returns a status to answer with, or None.
    """
    relay = SimpleNamespace(requests=[], fails=lambda path: None, headers={})

    class Relay(BaseHTTPRequestHandler):
        def do_GET(self):
            relay.requests.append((time.monotonic(), self.path))
            status, body = relay.fails(self.path), b""
            if status is None:
                answer = client.get(self.path)
                status, body = answer.status_code, answer.content
            self.send_response(status)
            for name, value in relay.headers.items():
                self.send_header(name, value)
            self.end_headers()
            self.wfile.write(body)

        def log_message(self, *_):
            pass

    with (
        httpx.Client(base_url=nominatim, trust_env=False, timeout=60) as client,
        ThreadingHTTPServer(("127.0.0.1", 0), Relay) as server,
    ):
        threading.Thread(target=server.serve_forever, args=(0.02,)).start()
        configure(geocoder_url=f"http://127.0.0.1:{server.server_port}", geocoder_per_second=1000)
        yield relay
        server.shutdown()
