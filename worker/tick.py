"""The work that comes round every few seconds. Every worker does it, and any number may at once."""

import logging
import os
import socket
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from functools import partial

from sqlalchemy.exc import OperationalError, SQLAlchemyError

from app.core.database import Database
from app.core.settings import get_settings
from app.dispatch.cycle import start_due_runs
from app.operations import heartbeats
from app.pages.stored_views import prepare_view
from app.placing.background import place_waiting
from app.retention import forget_old_days
from app.studies.sites.rounds import queue_due_rounds
from app.webhooks.delivery import deliver_due
from worker import leases, regions

RETENTION_EVERY_S = 3600

logger = logging.getLogger(__name__)


def repeat(step: Callable[[], object], every_s: float, stopping: threading.Event) -> None:
    """Do a step again and again. No failure ends that, since the next time it may work."""
    while not stopping.is_set():
        try:
            step()
        except OperationalError as error:
            logger.warning("The database failed: %s", error.orig)
        except Exception:
            logger.exception("The step `%s` failed.", threading.current_thread().name)
        stopping.wait(every_s)


@contextmanager
def ticking(database: Database, stopping: threading.Event) -> Iterator[None]:
    """Give each step a thread, so that none waits behind a solve or behind another step."""
    worker, tick_s = f"{socket.gethostname()}:{os.getpid()}", get_settings().tick_s

    def keep_runs_moving() -> None:
        with database.write() as session:
            heartbeats.beat(session, worker)
            regions.forget_abandoned(session)
            leases.requeue_expired(session)
            leases.resend_overdue(session)

    steps = {
        "leases": (keep_runs_moving, tick_s),
        "nights": (partial(start_due_runs, database), tick_s),
        "addresses": (partial(place_waiting, database, stopping), tick_s),
        "sites": (partial(queue_due_rounds, database), tick_s),
        "views": (partial(prepare_view, database), tick_s),
        "webhooks": (partial(deliver_due, database), tick_s),
        "retention": (partial(forget_old_days, database), RETENTION_EVERY_S),
    }
    threads = {
        name: threading.Thread(target=repeat, args=(*step, stopping), name=name, daemon=True)
        for name, step in steps.items()
    }
    for thread in threads.values():
        thread.start()
    try:
        yield
    finally:
        stopping.set()
        threads["leases"].join(timeout=5)
        with suppress(SQLAlchemyError), database.write() as session:
            heartbeats.leave(session, worker)
