"""A PostgreSQL and a Redis of a test's own, which it may stop and start."""

import os
import shutil
import signal
import subprocess
import tempfile
from contextlib import contextmanager, suppress
from pathlib import Path

import psycopg
import redis

from tests.service.deployment import free_port, wait_until
from tests.service.servers import missing


class Server:
    """A server's process, on a free port of loopback."""

    def __init__(self, url, command, answers, **options):
        self.url, self.command, self.answers, self.options = url, command, answers, options
        self.process = None

    def start(self):
        quiet = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
        self.process = subprocess.Popen(self.command, **quiet, **self.options)
        wait_until(self._is_up, self.url)

    def stop(self):
        """End it with no orderly shutdown, as a power cut would."""
        if self.process is not None and self.process.poll() is None:
            self.process.send_signal(signal.SIGQUIT if "postgres" in self.url else signal.SIGKILL)
            self.process.wait()

    def _is_up(self):
        assert self.process.poll() is None, f"{self.command[0]} did not start"
        with suppress(psycopg.OperationalError, redis.RedisError):
            self.answers(self.url)
            return True
        return False


def _program(name):
    # Debian keeps PostgreSQL's server programs off the path.
    debian = sorted(Path("/usr/lib/postgresql").glob(f"*/bin/{name}"))
    return shutil.which(name) or (debian and debian[-1]) or missing(f"the program `{name}`")


@contextmanager
def _running(server):
    try:
        server.start()
        yield server
    finally:
        server.stop()


@contextmanager
def own_postgresql():
    initdb, postgres = _program("initdb"), _program("postgres")
    with tempfile.TemporaryDirectory() as folder:
        options = {"cwd": folder}
        if os.geteuid() == 0:  # PostgreSQL refuses to run as root.
            shutil.chown(folder, "nobody")
            options["user"] = "nobody"
        creating = [initdb, "-D", "data", "-U", "postgres", "-A", "trust", "-E", "UTF8", "-N"]
        subprocess.run([*creating, "--no-locale"], check=True, capture_output=True, **options)
        port = free_port()
        server = Server(
            f"postgresql://postgres@127.0.0.1:{port}/postgres",
            [postgres, "-D", "data", "-h", "127.0.0.1", "-p", str(port), "-k", "", "-F"],
            lambda url: psycopg.connect(url).close(),
            **options,
        )
        with _running(server):
            yield server


def _ping(url):
    with redis.Redis.from_url(url) as client:
        client.ping()


def own_redis():
    """It saves nothing, so it always starts empty."""
    port = free_port()
    command = [_program("redis-server"), "--bind", "127.0.0.1", "--port", str(port), "--save", ""]
    return _running(Server(f"redis://127.0.0.1:{port}/0", command, _ping))
