import pytest

from daybefore import check
from tests.service.runs import work
from tests.service.submitting import DAY, expect, start, submit_day
from tests.streets.grid import corner, town_day


@pytest.mark.databases("sqlite")
def test_a_cancelled_order_that_is_aboard_keeps_its_streets(database, dispatcher, town):
    day = town_day(west=corner(1.5, 0), east=corner(4, 2))
    day["profiles"]["lane"]["osrm"] = {"url": town}
    submit_day(dispatcher, day)
    first = start(dispatcher, method="search", iteration_limit=50)
    work(database)
    loading = expect(dispatcher.get(f"/v1/runs/{first}/plan"))["freighters"][0]["stops"][1]
    expect(dispatcher.delete(f"/v1/days/{DAY}/demands/west"))

    path = f"/v1/runs/{start(dispatcher, start_from=first, now=loading['start'])}"
    work(database)

    run, problem, plan = (expect(dispatcher.get(path + end)) for end in ("", "/problem", "/plan"))
    assert (plan["bring_back"], plan["freighters"][0]["stops"][1]) == (["west"], loading)
    assert problem["profiles"]["lane"]["durations_s"] and check(problem, plan).valid
    assert run["stale"] == []
