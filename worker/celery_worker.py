"""The runner for a deployment with a broker: a Celery worker, woken by a run's id."""

import threading
from typing import Any

from celery import signals

from app.core.database import Database
from app.core.settings import get_settings
from app.runs.broker import TASK, new_celery
from worker import leases
from worker.supervisor import work_on_next


def work(database: Database, stopping: threading.Event, concurrency: int, broker_url: str) -> None:
    """Do runs until asked to stop."""
    celery = new_celery(broker_url, get_settings().queue)
    celery.conf.update(
        # A busy worker takes no further message, which leaves it to an idle one.
        task_acks_late=True,
        worker_prefetch_multiplier=1,
        worker_enable_prefetch_count_reduction=False,
        # The lease says who has a run. A lost broker is no reason to end it, or to give up.
        worker_cancel_long_running_tasks_on_connection_loss=False,
        broker_connection_retry_on_startup=True,
        broker_connection_max_retries=None,
        # A Redis that a failover has made read-only answers with what Celery calls a channel error.
        broker_channel_error_retry=True,
        worker_enable_remote_control=False,
        worker_redirect_stdouts=False,
    )

    def is_queued(run_id: int) -> bool:
        with database.read() as session:
            return leases.has_queued(session, run_id)

    @celery.task(name=TASK)
    def run(run_id: int) -> None:
        """Work up to this run, the more urgent ones first. A second delivery finds nothing."""
        while not stopping.is_set() and is_queued(run_id) and work_on_next(database, stopping):
            pass

    def stop(**_: Any) -> None:
        stopping.set()

    def keep_our_logging(**_: Any) -> None:
        """Celery sets up logging of its own unless something answers this signal."""

    signals.worker_shutting_down.connect(stop)
    signals.setup_logging.connect(keep_our_logging)
    # Threads are enough, since the solving is in a subprocess.
    celery.Worker(
        pool_cls="threads",
        concurrency=concurrency,
        quiet=True,
        without_gossip=True,
        without_mingle=True,
        without_heartbeat=True,
    ).start()
    # Celery returns quietly from errors that it cannot mend. A service manager must see a failure.
    if not stopping.is_set():
        raise SystemExit("The worker ends, since Celery has stopped. The log above has the cause.")
