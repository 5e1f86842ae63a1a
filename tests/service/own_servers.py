"""Servers of a test's own, which it may stop and start, and an authority to vouch for them."""

import os
import shutil
import signal
import subprocess
import tempfile
from contextlib import contextmanager, suppress
from pathlib import Path

import psycopg
import redis
from sqlalchemy import make_url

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
            # PostgreSQL must end its children. The others may have inherited an ignored SIGQUIT.
            has_children = Path(self.command[0]).name == "postgres"
            self.process.send_signal(signal.SIGQUIT if has_children else signal.SIGKILL)
            self.process.wait()

    def _is_up(self):
        assert self.process.poll() is None, f"{self.command[0]} did not start"
        with suppress(psycopg.OperationalError, redis.RedisError):
            self.answers(self.url)
            return True
        return False


def _program(name):
    # Debian keeps PostgreSQL's server programs off the path, and PgBouncer off a user's.
    debian = sorted(Path("/usr/lib/postgresql").glob(f"*/bin/{name}"))
    debian += Path("/usr/sbin").glob(name)
    return shutil.which(name) or (debian and debian[-1]) or missing(f"the program `{name}`")


@contextmanager
def _running(server):
    try:
        server.start()
        yield server
    finally:
        server.stop()


@contextmanager
def _folder_and_user():
    """Options for a process in a new folder. PostgreSQL and PgBouncer refuse to run as root."""
    with tempfile.TemporaryDirectory() as folder:
        options = {"cwd": folder}
        if os.geteuid() == 0:
            shutil.chown(folder, "nobody")
            options["user"] = "nobody"
        yield options


@contextmanager
def own_postgresql():
    initdb, postgres = _program("initdb"), _program("postgres")
    with _folder_and_user() as options:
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


@contextmanager
def read_only(url):
    """For a while a PostgreSQL refuses writes as a standby does, on open connections too."""

    def switch(value):
        with psycopg.connect(url, autocommit=True) as server:
            server.execute(f"ALTER SYSTEM SET default_transaction_read_only = {value}")
            server.execute("SELECT pg_reload_conf()")
            showing = "SHOW default_transaction_read_only"
            wait_until(lambda: server.execute(showing).fetchone() == (value,), "the setting")

    switch("on")
    try:
        yield
    finally:
        switch("off")


@contextmanager
def own_pgbouncer(database_url):
    """It pools by transaction, so that all its clients share one session of the server."""
    behind, port = make_url(database_url), free_port()
    with _folder_and_user() as options:
        Path(options["cwd"], "pgbouncer.ini").write_text(
            f"[databases]\n* = host={behind.host} port={behind.port} user={behind.username}\n"
            f"[pgbouncer]\nlisten_addr = 127.0.0.1\nlisten_port = {port}\nunix_socket_dir =\n"
            "auth_type = any\npool_mode = transaction\ndefault_pool_size = 1\n"
        )
        server = Server(
            str(behind.set(port=port)),
            [_program("pgbouncer"), "pgbouncer.ini"],
            lambda url: psycopg.connect(url).close(),
            **options,
        )
        with _running(server):
            yield server


def certify(folder, name):
    """The files of a new private authority, and of a certificate and key for `name` from it."""
    new = [_program("openssl"), "req", "-x509", "-nodes", "-days", "2", "-newkey", "ec"]
    new += ["-pkeyopt", "ec_paramgen_curve:prime256v1"]
    for options in (
        "-subj /CN=authority -out authority.pem -keyout authority.key -addext keyUsage=keyCertSign",
        "-subj /CN=server -out server.pem -keyout server.key -CA authority.pem -CAkey authority.key"
        f" -addext subjectAltName={name} -addext basicConstraints=CA:FALSE",
    ):
        subprocess.run([*new, *options.split()], cwd=folder, check=True, capture_output=True)
    return folder / "authority.pem", folder / "server.pem", folder / "server.key"


def own_tls_redis(certificate, key):
    port = free_port()
    command = [_program("redis-server"), "--bind", "127.0.0.1", "--port", "0", "--save", ""]
    command += ["--tls-port", str(port), "--tls-auth-clients", "no"]
    command += ["--tls-cert-file", certificate, "--tls-key-file", key]
    url = f"rediss://127.0.0.1:{port}/0"
    return _running(Server(url, command, lambda url: _ping(url, ssl_cert_reqs="none")))


def _ping(url, **options):
    with redis.Redis.from_url(url, **options) as client:
        client.ping()


def own_redis():
    """It saves nothing, so it always starts empty."""
    port = free_port()
    command = [_program("redis-server"), "--bind", "127.0.0.1", "--port", str(port), "--save", ""]
    return _running(Server(f"redis://127.0.0.1:{port}/0", command, _ping))
