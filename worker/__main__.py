"""A worker's process, as `daybefore worker` and `daybefore serve` start it."""

import argparse
import logging
import os
import signal
import sys
import threading

from app.core.database import Database
from app.core.settings import get_settings
from app.operations.logs import configure_logging
from app.tables import all_tables
from daybefore._for_service.planning import seldom_collecting
from worker import embedded
from worker.tick import ticking

SHORTEST_IDLE_LIMIT_S = 10


def _stop_when_input_ends() -> None:
    """The pipe from `serve` closes however that process ends."""
    os.read(sys.stdin.fileno(), 1)
    os.kill(os.getpid(), signal.SIGTERM)


@seldom_collecting()
def main() -> None:
    """Tick and do runs until SIGTERM or Ctrl-C, then hand back what is unfinished."""
    parser = argparse.ArgumentParser()
    parser.add_argument("--concurrency", type=int, default=1)
    parser.add_argument("--attached", action="store_true", help="stop when standard input ends")
    arguments = parser.parse_args()
    configure_logging()
    all_tables()
    settings, stopping = get_settings(), threading.Event()
    database = Database(settings.database_url, max(2 * settings.lease_s, SHORTEST_IDLE_LIMIT_S))
    if arguments.attached:
        threading.Thread(target=_stop_when_input_ends, daemon=True).start()
    logging.getLogger("worker").info("The worker is ready.")
    with ticking(database, stopping):
        if settings.broker_url is None:
            embedded.work(database, stopping, arguments.concurrency)
        else:
            from worker import celery_worker

            celery_worker.work(database, stopping, arguments.concurrency, settings.broker_url)


if __name__ == "__main__":
    main()
