"""Ticks and uploads meet at the cut-off. Racing publications are in `tests/schedules`."""

import threading
from concurrent.futures import ThreadPoolExecutor

from app.dispatch.cycle import start_due_runs
from tests.days import demand, small_day
from tests.service.submitting import DAY, expect, submit_day

UPLOADERS, TICKS, ROUNDS = 3, 2, 6


def test_two_ticks_start_one_run_and_each_upload_is_in_it_or_late(
    dispatcher, client_for, database, clock
):
    clock.set("2027-02-26T17:59:59+01:00")  # The Friday before.
    submit_day(dispatcher, small_day())
    expect(dispatcher.put("/v1/cut-off", json={"time": "18:00"}))
    carriers = [client_for("carrier", f"carrier-{number}") for number in range(UPLOADERS)]
    together = threading.Barrier(UPLOADERS + TICKS + 1, timeout=60)

    def each_round(action):
        for number in range(ROUNDS):
            together.wait()
            action(number)

    def uploading(carrier):
        path = f"/v1/days/{DAY}/demands"
        return lambda number: expect(carrier.post(path, json=[demand(f"d{number}", 100, 0)]))

    def pass_the_cut_off(number):
        if number == ROUNDS // 2:
            clock.advance(seconds=1)

    actions = [pass_the_cut_off, *map(uploading, carriers)]
    actions += [lambda _: start_due_runs(database)] * TICKS
    with ThreadPoolExecutor(len(actions)) as threads:
        list(threads.map(each_round, actions))

    (run,) = dispatcher.get(f"/v1/days/{DAY}/runs").json()["items"]
    frozen = dispatcher.get(f"/v1/runs/{run['id']}/problem").json()["demands"]
    planned = {(each.get("carrier"), each["reference"]) for each in frozen}
    stored = dispatcher.get(f"/v1/days/{DAY}/demands").json()["items"]
    assert len(stored) == 2 + UPLOADERS * ROUNDS
    assert planned == {(each.get("carrier"), each["id"]) for each in stored if "late" not in each}
    assert 2 < len(planned) < len(stored)
