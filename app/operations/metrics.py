"""Prometheus metrics. Those about runs are read from the database, so any API process will do."""

from collections.abc import Iterator
from datetime import timedelta
from typing import get_args
from zoneinfo import ZoneInfo

from prometheus_client import CollectorRegistry, ProcessCollector, generate_latest
from prometheus_client.core import GaugeMetricFamily
from prometheus_client.registry import Collector
from sqlalchemy import func, select
from sqlalchemy.orm import Session

from app.core import clock
from app.network.store import find_network
from app.operations.heartbeats import live_workers
from app.operations.requests import DURATIONS
from app.runs.tables import Run, Status
from app.schedules.publishing import published_run_id


def render_metrics(session: Session) -> bytes:
    """Every metric, in Prometheus's text format."""
    registry = CollectorRegistry()
    registry.register(_State(session))
    registry.register(DURATIONS)
    ProcessCollector(registry=registry)
    return generate_latest(registry)


class _State(Collector):
    def __init__(self, session: Session) -> None:
        self.session = session

    def collect(self) -> Iterator[GaugeMetricFamily]:
        yield self._runs()
        yield GaugeMetricFamily(
            "daybefore_oldest_queued_run_age_seconds",
            "How long ago the oldest queued run of a day was asked for; 0 with none.",
            self._oldest_queued_s(),
        )
        yield GaugeMetricFamily(
            "daybefore_tomorrow_published",
            "1 if a schedule is published for tomorrow, in the network's time zone.",
            self._is_tomorrow_published(),
        )
        yield GaugeMetricFamily(
            "daybefore_workers", "Workers that have ticked lately.", live_workers(self.session)
        )

    def _runs(self) -> GaugeMetricFamily:
        runs = GaugeMetricFamily("daybefore_runs", "Stored runs.", labels=["status"])
        counting = select(Run.status, func.count()).filter_by(region_of=None).group_by(Run.status)
        counts = dict(self.session.execute(counting).all())
        for status in get_args(Status):
            runs.add_metric([status], counts.get(status, 0))
        return runs

    def _oldest_queued_s(self) -> float:
        """A study's runs are left out: they are meant to wait, and should wake nobody."""
        oldest = select(func.min(Run.created_at)).where(
            Run.status == "queued", Run.day.is_not(None)
        )
        since = self.session.scalar(oldest)
        return (clock.now() - since).total_seconds() if since else 0

    def _is_tomorrow_published(self) -> bool:
        network = find_network(self.session)
        today = clock.now().astimezone(ZoneInfo(network.timezone if network else "UTC")).date()
        return published_run_id(self.session, today + timedelta(days=1)) is not None
