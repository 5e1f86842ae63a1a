"""The API's process, with a worker beside it where there is no broker."""

import gc
import logging
import os
import signal
import socket
import subprocess
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager, nullcontext, suppress

import uvicorn

from app.core.database import Database
from app.core.errors import Unavailable
from app.core.settings import check_settings, get_settings
from app.operations.logs import configure_logging

RESTART_AFTER_S = 1
STOP_PATIENCE_S = 10

logger = logging.getLogger(__name__)


def worker_command(*options: str) -> list[str]:
    """The command of a worker. `-P` keeps another project's `app` in the folder from its path."""
    return [sys.executable, "-P", "-m", "worker", *options]


def listen(host: str, port: int) -> socket.socket:
    """Take the port, before anything else is started."""
    try:
        family = socket.getaddrinfo(host, port, type=socket.SOCK_STREAM)[0][0]
        listener = socket.create_server((host, port), family=family, backlog=2048)
    except OSError as error:
        cause = os.strerror(error.errno) if error.errno and error.errno > 0 else error.strerror
        raise Unavailable(f"Cannot listen on {host}:{port}: {cause}.") from None
    # Connections inherit this. Without it, each small response waits 40 ms for an acknowledgement.
    listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
    return listener


def serve(database: Database, listener: socket.socket) -> None:
    """Answer requests until SIGTERM or Ctrl-C."""
    from app.server.application import create_app

    configure_logging()
    config = uvicorn.Config(
        create_app(database),
        log_config=None,
        access_log=False,
        server_header=False,
        timeout_keep_alive=75,
        timeout_graceful_shutdown=STOP_PATIENCE_S,
    )
    check_settings()
    # What is loaded stays. Searching it for garbage would hold up every request now and then.
    gc.freeze()
    gc.set_threshold(20_000)  # A large upload makes many objects, and nearly all of them live on.
    # Uvicorn raises the signal again once it has stopped. As an exception it lets us clean up.
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    with suppress(KeyboardInterrupt), nullcontext() if get_settings().broker_url else _worker():
        logger.info("Serving on http://%s:%d", *listener.getsockname()[:2])
        uvicorn.Server(config).run(sockets=[listener])


@contextmanager
def _worker() -> Iterator[None]:
    """Keep a worker running. Closing its input stops it, so it cannot outlive this process."""
    stopping = threading.Event()

    def keep_running() -> None:
        while not stopping.is_set():
            command = worker_command("--attached")
            with subprocess.Popen(command, stdin=subprocess.PIPE, start_new_session=True) as worker:
                while worker.poll() is None and not stopping.wait(0.2):
                    pass
            if not stopping.wait(RESTART_AFTER_S):
                logger.error("The worker ended with code %d. Starting another.", worker.returncode)

    keeper = threading.Thread(target=keep_running, daemon=True)
    keeper.start()
    try:
        yield
    finally:
        stopping.set()
        keeper.join(STOP_PATIENCE_S)
