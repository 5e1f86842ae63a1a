"""A morning on which things go wrong, through real processes and on a controlled clock."""

from datetime import datetime, timedelta
from itertools import groupby

import pytest

from app.demo.city import example_day
from daybefore import read_plan, read_problem
from tests.from_now.rules import assert_from_now, vehicles
from tests.outcomes.phones import tap
from tests.service.submitting import DAY, expect, start

TOMORROW = "2027-03-02"
MIDNIGHT = datetime.fromisoformat(f"{DAY}T00:00+01:00")


class Morning:
    """The dispatcher's desk, with the plan that is in force."""

    def __init__(self, service, clock):
        self.service, self.desk, self.clock = service, service.dispatcher, clock
        self.now = 0

    def publish(self, day=DAY, **request):
        """Plan a day, publish it, and return the plan with its problem."""
        run = self.service.wait_for_run(start(self.desk, day, iteration_limit=400, **request))
        assert (run["status"], run["stale"] if day == DAY else []) == ("succeeded", []), run
        path = f"/v1/runs/{run['id']}"
        self.version = expect(self.desk.post(f"{path}/publish"))["version"]
        self.plan = read_plan(expect(self.desk.get(f"{path}/plan")))
        return self.plan, read_problem(expect(self.desk.get(f"{path}/problem")))

    def drive_until(self, now, failing=None):
        """Every rider and driver marks each stop at the moment that the plan has it over."""
        self.clock.set((MIDNIGHT + timedelta(seconds=now)).isoformat())
        for name, vehicle in vehicles(self.plan).items():
            for position, stop in enumerate(vehicle.stops):
                if (stop.load or stop.unload) and self.now < stop.depart <= now:
                    at = MIDNIGHT + timedelta(seconds=stop.depart)
                    outcome = "failed" if stop.place == failing else "done"
                    refusal = tap(self.service.database, name, position, outcome, at, self.version)
                    assert refusal is None
        self.now = now


def stops_at(kind, fleet):
    found = [(stop.start, each.id, stop) for each in fleet for stop in each.stops]
    return [
        (name, stop) for _, name, stop in sorted(found, key=lambda f: f[:2]) if stop.kind == kind
    ]


@pytest.mark.databases("postgresql")
def test_a_morning(clock, deployment):
    clock.set("2027-02-28T12:00+01:00")
    morning = Morning(deployment("celery"), clock)
    desk, carriers = morning.desk, {}
    network = example_day(demands=60).model_dump(mode="json", exclude_none=True)
    demands = sorted(network.pop("demands"), key=lambda demand: demand["carrier"])
    expect(desk.put("/v1/network", json=network))
    for name, own in groupby(demands, key=lambda demand: demand["carrier"]):
        carriers[name] = morning.service.client("carrier", name)
        expect(carriers[name].post(f"/v1/days/{DAY}/demands", json=list(own)))
    first, problem = morning.publish()
    assert not first.unserved

    # The first delivery fails. Then a truck on the road is held until 45 minutes past its time.
    _, failure = stops_at("customer", first.freighters)[0]
    truck, meeting = next(
        each for each in stops_at("satellite", first.trucks) if each[1].arrive > failure.depart + 60
    )
    now, held = int(meeting.arrive) - 30, {truck: int(meeting.start) + 2700}
    morning.drive_until(now, failing=failure.place)
    second, eased = morning.publish(start_from="published", now=now, held=held)
    assert_from_now(problem, first, (second, eased), now, held=held)
    assert second.bring_back == [failure.place]

    # The failed order is carried over, and a rider with a trip still to make drops out.
    assert expect(desk.post(f"/v1/days/{DAY}/carry-over", json={}))
    carried = {failure.place, *(entry.demand for entry in second.unserved)}
    problem.demands = [demand for demand in problem.demands if demand.id not in carried]
    now += 300
    morning.drive_until(now, failing=failure.place)
    rider = next(
        name for name, stop in stops_at("satellite", second.freighters) if stop.start > now
    )
    third, eased = morning.publish(start_from="published", now=now, out=[rider])
    assert_from_now(problem, second, (third, eased), now, out=[rider], held=held)
    assert (morning.version, third.from_now["held"]) == (3, held)

    # The rest goes by the plan. The carriers' shares add up to its cost, and show the failure.
    morning.drive_until(22 * 3600, failing=failure.place)
    carrier, order = failure.place.split(":")
    period = {"from": DAY, "to": DAY}
    shares = expect(desk.get("/v1/reports/carriers", params=period))["items"]
    own = expect(carriers[carrier].get("/v1/reports/carriers", params=period))["items"]
    assert sum(share["cost"] for share in shares) == pytest.approx(third.cost, abs=0.01)
    assert sum(share["done"] for share in shares) == 60 - len(carried) - len(third.unserved)
    assert [(share["carrier"], share["failed"]) for share in own] == [(carrier, 1)]

    morning.publish(TOMORROW)
    items = expect(carriers[carrier].get(f"/v1/days/{TOMORROW}/schedule"))["items"]
    assert (f"{order}@{DAY}", None) in [(item["demand"], item["outcome"]) for item in items]
