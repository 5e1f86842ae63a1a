"""The runner for a deployment with no broker: it looks for queued rows by itself."""

import signal
import threading

from app.core.database import Database
from worker import leases
from worker.supervisor import work_on_next
from worker.tick import repeat

POLL_EVERY_S = 0.25


def work(database: Database, stopping: threading.Event, concurrency: int) -> None:
    """Do runs until asked to stop."""
    for number in (signal.SIGTERM, signal.SIGINT):
        signal.signal(number, lambda *_: stopping.set())

    def poll() -> None:
        # Looking first spares SQLite's write lock while there is nothing to do.
        with database.read() as session:
            has_work = leases.has_queued(session)
        if has_work:
            work_on_next(database, stopping)

    threads = [
        threading.Thread(target=repeat, args=(poll, POLL_EVERY_S, stopping), name="runs")
        for _ in range(concurrency)
    ]
    for thread in threads:
        thread.start()
    for thread in threads:
        thread.join()
