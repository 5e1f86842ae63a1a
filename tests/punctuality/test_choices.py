import pytest

from daybefore import simulate
from tests.days import changed, small_day, window
from tests.nightly.nights import finish
from tests.punctuality.test_network import NETWORK, frozen
from tests.service.runs import work
from tests.service.submitting import DAY, expect, start, submit_day

CHOICES = f"/v1/days/{DAY}/on-time-choices"
QUICK = {"method": "search", "iteration_limit": 50}


def test_a_run_overrides_the_share_without_being_stale_and_passes_it_on(dispatcher, database):
    submit_day(dispatcher, small_day(on_time=0.98))
    first = start(dispatcher, on_time=0.5)
    assert expect(dispatcher.get(f"/v1/runs/{first}/problem"))["on_time"] == 0.5
    run = expect(dispatcher.get(f"/v1/runs/{first}"))
    assert (run["on_time"], run["stale"]) == (0.5, [])
    finish(database, first)
    assert frozen(dispatcher, start_from=first)["on_time"] == 0.5
    assert frozen(dispatcher, start_from=first, on_time=0)["on_time"] == 0
    usual = start(dispatcher)
    expect(dispatcher.put("/v1/network", json=NETWORK | {"timezone": "Europe/Rome"}))
    assert "on time from 0.98" in expect(dispatcher.get(f"/v1/runs/{usual}"))["stale"][0]
    assert dispatcher.post(f"/v1/days/{DAY}/runs", json={"on_time": 98}).status_code == 422


@pytest.mark.databases("sqlite")
def test_one_action_plans_several_shares_and_any_can_be_published(dispatcher, database):
    submit_day(dispatcher, changed(small_day(), shop__windows=[window(0, 1800)]))
    assert expect(dispatcher.get(CHOICES))["items"] == []
    queued = expect(dispatcher.post(CHOICES, json={"shares": [0.98, 0, 0.98], **QUICK}))["items"]
    assert [(one["asked"], one["cost"]) for one in queued] == [(0, None), (0.98, None)]
    work(database)

    cheap, safe = expect(dispatcher.get(CHOICES))["items"]
    assert (cheap["step_cost"], safe["step_cost"]) == (None, safe["cost"] - cheap["cost"])
    assert safe["fewer_late"] == pytest.approx(2 * (safe["on_time"] - cheap["on_time"]))
    problem, plan, simulation = (
        expect(dispatcher.get(f"/v1/runs/{safe['run']}/{part}"))
        for part in ("problem", "plan", "simulation")
    )
    assert simulation == simulate(problem, plan).model_dump(mode="json")
    assert (problem["on_time"], simulation["on_time"]) == (0.98, safe["on_time"])
    assert expect(dispatcher.post(f"/v1/runs/{safe['run']}/publish"))["stale"] == []


def test_a_set_that_the_queue_cannot_hold_starts_no_run(dispatcher, configure):
    configure(max_queued_runs=3)
    submit_day(dispatcher, small_day())
    assert dispatcher.post(CHOICES).status_code == 429
    assert dispatcher.post(CHOICES, json={"shares": []}).status_code == 422
    assert expect(dispatcher.get("/v1/runs"))["items"] == []
