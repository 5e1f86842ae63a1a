"""Readiness and metrics."""

from prometheus_client.parser import text_string_to_metric_families

from app.operations import heartbeats
from tests.days import small_day, small_plan
from tests.service.deployment import free_port
from tests.service.runs import finished_run
from tests.service.submitting import DAY, expect, start, submit_day


def test_readiness_needs_a_live_worker_and_the_broker(anonymous, database, configure):
    def checks():
        response = anonymous.get("/readyz")
        return response.status_code, response.json()["checks"]

    assert anonymous.get("/healthz").status_code == anonymous.head("/healthz").status_code == 200
    assert checks() == (503, {"database": "ok", "worker": "none alive"})
    with database.write() as session:
        heartbeats.beat(session, "worker")
    assert checks() == (200, {"database": "ok", "worker": "ok"})
    configure(broker_url=f"redis://127.0.0.1:{free_port()}/0", lease_s=1e-6)
    assert checks() == (503, {"database": "ok", "worker": "none alive", "broker": "unreachable"})


def test_metrics_show_a_waiting_run_and_whether_tomorrow_is_published(dispatcher, database, clock):
    def metric(name):
        families = text_string_to_metric_families(dispatcher.get("/metrics").text)
        return next(family for family in families if family.name == name).samples[0].value

    clock.set("2027-02-27T23:30+00:00")  # In Rome it is the 28th already.
    submit_day(dispatcher, small_day())
    start(dispatcher)
    clock.advance(seconds=90)

    assert metric("daybefore_oldest_queued_run_age_seconds") == 90
    assert metric("daybefore_tomorrow_published") == 0
    run_id = finished_run(database, small_day(date=DAY, timezone="Europe/Rome"), small_plan())
    expect(dispatcher.post(f"/v1/runs/{run_id}/publish"))
    assert metric("daybefore_tomorrow_published") == 1
