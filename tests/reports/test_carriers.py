import csv
import io

import pytest
from hypothesis import given
from hypothesis import strategies as st

from app.reports.shares import in_cents, shares_of
from daybefore import read_problem, solve
from daybefore._evaluation.figures import figures
from daybefore._plans.day import PlannedDay
from tests.days import demand, random_day
from tests.outcomes.days import CAFE, NEXT_DAY, SHOP, frozen_day, frozen_plan, publish, record
from tests.service.submitting import DAY, expect

REPORT = "/v1/reports/carriers"
BOTH_DAYS = {"from": DAY, "to": NEXT_DAY}


def test_the_shares_of_two_days(database, dispatcher, carrier):
    today, plan = frozen_day(), frozen_plan()
    today["truck_types"][0]["co2_g_per_km"] = 900
    today["demands"].append(demand("piano", 0, 9, kg=300, carrier="=hush"))
    publish(database, dispatcher)
    publish(database, dispatcher, today, plan | {"unserved": [{"demand": "piano"}]})
    publish(database, dispatcher, frozen_day(NEXT_DAY))
    record(dispatcher, CAFE | {"outcome": "done"}, SHOP | {"outcome": "failed"})

    report = expect(dispatcher.get(REPORT, params=BOTH_DAYS))

    # Acme has 1 of 2 orders and 40 of 90 kg: (1/2 + 4/9) / 2 = 17/36 of 290, 30 km and 9 kg.
    hush, acme, bolt = report["items"]
    assert acme == {
        **{"carrier": "acme", "cost": 136.94, "km": 14.167, "co2_kg": 4.25, "size": {"kg": 80}},
        **{"orders": 2, "done": 1, "failed": 0, "unmarked": 1, "unserved": 0},
    }
    assert (bolt["cost"], bolt["failed"], hush["cost"], hush["unserved"]) == (153.06, 1, 0, 1)
    assert (report["cost"], report["days"], report["from"]) == (290, 2, DAY)
    own = expect(carrier.get(REPORT, params=BOTH_DAYS))
    assert (own["items"], own["cost"]) == ([acme], 136.94)
    table = dispatcher.get(f"{REPORT}.csv", params=BOTH_DAYS).content.decode("utf-8-sig")
    rows = [(row["carrier"], row["cost"]) for row in csv.DictReader(io.StringIO(table))]
    assert rows == [("'=hush", "0.0"), ("acme", "136.94"), ("bolt", "153.06")]


@pytest.mark.databases("sqlite")
@pytest.mark.parametrize(("last", "cause"), [("2027-02-01", "before"), ("2029-01-01", "366 days")])
def test_a_bad_range_is_refused(dispatcher, last, cause):
    response = dispatcher.get(REPORT, params={"from": DAY, "to": last})

    assert response.status_code == 422 and cause in response.json()["detail"]


@pytest.mark.parametrize("seed", range(6))
def test_the_shares_add_up_on_days_that_mix_every_rule(seed):
    problem = read_problem(random_day(seed))
    for number, each in enumerate(problem.demands):
        each.carrier = "abc"[number % 3]
    plan = solve(problem, method="search", iteration_limit=30)

    shares, whole = shares_of(PlannedDay(problem, plan)).values(), figures(problem, plan)

    for name in ("cost", "km", "co2_kg"):
        assert sum(getattr(share, name) for share in shares) == pytest.approx(getattr(whole, name))


@given(st.lists(st.floats(0, 1e7), max_size=12))
def test_rounding_loses_no_cent(costs):
    cents = in_cents(dict(enumerate(costs)))

    assert sum(cents.values()) == pytest.approx(100 * sum(costs), abs=0.501)
    assert all(abs(cents[payer] - 100 * cost) <= 1 for payer, cost in enumerate(costs))
