"""Tells Celery workers of a queued run. A message may be lost or doubled without harm."""

import logging
import ssl
from collections.abc import Sequence
from functools import cache
from typing import TYPE_CHECKING, Any

from sqlalchemy.orm import Session

from app.core.database import after_commit
from app.core.settings import get_settings

if TYPE_CHECKING:
    from celery import Celery

TASK = "daybefore.run"
PATIENCE_S = 2

logger = logging.getLogger(__name__)


def new_celery(url: str, queue: str) -> "Celery":
    """A Celery application, as both ends of the queue need it."""
    from celery import Celery

    celery = Celery("daybefore", broker=url, set_as_current=False)
    celery.conf.update(
        # Celery would let another program's CELERY_BROKER_URL override `broker`, but not these.
        broker_read_url=url,
        broker_write_url=url,
        # Kombu checks no certificate unless it is told to. `ssl_` options in the URL replace this.
        broker_use_ssl={"ssl_cert_reqs": ssl.CERT_REQUIRED} if url.startswith("rediss:") else False,
        task_default_queue=queue,
        task_ignore_result=True,
        task_publish_retry=False,
        broker_transport_options={
            "global_keyprefix": f"{queue}:",
            "socket_connect_timeout": PATIENCE_S,
            "socket_timeout": PATIENCE_S,
            "socket_keepalive": True,
            "max_retries": 0,
        },
    )
    return celery


_sender = cache(new_celery)


def send_after_commit(session: Session, run_id: int) -> None:
    """A worker that heard of the run any sooner would find no row."""
    if "unsent_runs" not in session.info:
        session.info["unsent_runs"] = []
        after_commit(session, lambda: send(session.info.pop("unsent_runs")))
    session.info["unsent_runs"].append(run_id)


def send(run_ids: Sequence[int]) -> None:
    """Send the ids, where there is a broker. If it is down, the tick sends them later."""
    settings = get_settings()
    if settings.broker_url is None:
        return
    try:
        celery = _sender(settings.broker_url, settings.queue)
        with celery.connection_for_write() as connection:
            for run_id in run_ids:
                celery.send_task(TASK, args=[run_id], connection=connection)
    except Exception as error:  # The runs are stored, so no failure here may undo the request.
        logger.warning("The broker took no message: %s", error, extra={"run_id": run_ids[0]})


def fault(url: str, queue: str) -> str | None:
    """Why the broker would take no message now, or None if it would."""
    from kombu.exceptions import OperationalError
    from redis import ReadOnlyError, RedisError

    try:
        with _sender(url, queue).connection_for_write() as connection:
            connection.ensure_connection(max_retries=0)
            channel: Any = connection.default_channel
            channel.client.delete("no such key")  # A write that changes nothing.
    except ReadOnlyError:
        return "read-only"
    except (OperationalError, RedisError) as error:
        logger.warning("The broker is unreachable: %s", error)
        return "unreachable"
    return None
