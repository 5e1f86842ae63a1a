"""The list of what differs between two plans."""

from app.dispatch.changes import compare_plans
from daybefore import Plan, Problem
from tests.days import demand, small_day, small_plan
from tests.service.runs import finished_run
from tests.service.submitting import DAY


def later(plan, seconds):
    for vehicle in plan["trucks"] + plan["freighters"]:
        for stop in vehicle["stops"]:
            stop.update({time: stop[time] + seconds for time in ("arrive", "start", "depart")})
    return plan


def kinds(old_day, old, new_day, new):
    changes = compare_plans(
        Problem.model_validate(old_day),
        Plan.model_validate(old),
        Problem.model_validate(new_day),
        Plan.model_validate(new),
    )
    return {change.id: change.change for change in changes}


def test_each_kind_of_change_is_told_apart():
    day, plan = small_day(), small_plan()
    nothing = {"cost": 0, "unserved": [{"demand": "cafe"}, {"demand": "shop"}]}
    other_day = small_day(demands=[day["demands"][0], demand("bar", 0, 0)])
    other_bike = small_plan()
    other_bike["freighters"][0]["id"] = "F2"

    assert kinds(day, plan, day, later(small_plan(), 59)) == {}
    assert kinds(day, plan, day, later(small_plan(), 60))["cafe"] == "moved"
    assert kinds(day, plan, day, other_bike)["cafe"] == "rerouted"
    assert kinds(day, plan, day, nothing)["cafe"] == "now_unserved"
    assert kinds(day, nothing, day, plan)["cafe"] == "now_served"
    assert kinds(day, nothing, other_day, {"cost": 0}) == {"bar": "added", "shop": "removed"}


def test_a_run_is_compared_with_the_published_plan_in_local_time(dispatcher, database):
    day = small_day(date=DAY, timezone="Europe/Rome")
    first = finished_run(database, day, small_plan())
    second = finished_run(database, day, later(small_plan(), 1000))
    assert dispatcher.get(f"/v1/runs/{second}/changes").status_code == 409
    dispatcher.post(f"/v1/runs/{first}/publish")

    changes = dispatcher.get(f"/v1/runs/{second}/changes?limit=1").json()

    assert (changes["against"], changes["counts"]) == (first, {"moved": 2})
    assert changes["moved_over_15_minutes"] == 2
    (cafe,) = changes["items"]
    assert (cafe["shift_s"], cafe["after"][0]["eta"]) == (1000, "2027-03-01T00:55:00+01:00")
