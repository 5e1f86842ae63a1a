"""The decomposition, and the first draft that it gives the search.

On the small day the truck costs 100 + 2 x 10 km = 120, and one bike trip 20 + 5 km = 25.
"""

import pytest

import daybefore
from daybefore._ortools.day import Day
from daybefore._ortools.decomposition import first_draft
from daybefore._ortools.decomposition.estimates import Estimates
from daybefore._ortools.decomposition.groups import gather
from daybefore._ortools.decomposition.services import Meeting
from daybefore._plans.pricing import plan_cost
from daybefore._search import repair
from daybefore._solving.job import Job
from tests.days import changed, demand, place, random_day, small_day, small_plan, window

DAY = small_day()
# The shop's freight comes on a second truck trip, hours after the cafe's.
TWO_WAVES = changed(DAY, cafe__windows=[window(0, 3000)], shop__available_from=9000)


def decomposition(day, **options):
    return daybefore.solve(day, method="decomposition", **{"iteration_limit": 200, **options})


def drafted(day):
    """The cost of the paper's own plan. It must serve all, and leave the repair nothing to move."""
    problem, job = daybefore.read_problem(day), Job(iteration_limit=0)
    draft = first_draft(problem, job)
    plan = repair(problem, draft, job)
    assert (plan.solver["moved"], plan.unserved) == (0, [])
    assert plan.cost == pytest.approx(plan_cost(problem, draft))
    return round(plan.cost, 2)


@pytest.mark.parametrize(
    ("day", "cost"),
    [
        (DAY, 120 + 25),
        # From the port, the truck costs 100 + 2 x 4 km.
        (small_day(zones=[*DAY["zones"], place("port", -2000, 0)]), 108 + 25),
        # No truck: the bike costs 20 + (4.5 + 7 + 2.5) km.
        (changed(DAY, yard__direct=True), 34),
        # The flows chain two trips on each tier: 100 + 2 x 20 km, and 20 + 7 km.
        (TWO_WAVES, 140 + 27),
        (changed(TWO_WAVES, truck__max_trips=1, bike__max_trips=1), 2 * 120 + 23 + 25),
        # The bike may wait only at the shed, which is 1 km more.
        (
            changed(
                TWO_WAVES, bike__max_linger_s=0, market__max_wait_s=0, shop__available_from=12_000
            ),
            140 + 28,
        ),
    ],
    ids=["one trip", "nearer zone", "direct", "chained", "unmanaged", "waits at the depot"],
)
def test_design_routing_and_circulation_need_no_repair_on_a_simple_day(day, cost):
    assert drafted(day) == cost


def test_one_trip_draws_on_two_trucks_at_a_buffer():
    # Each truck holds one demand and makes one trip: 2 x 120 + 25.
    day = changed(DAY, truck__capacity={"kg": 60}, truck__max_trips=1, market__storage_s=20_000)
    assert drafted(day) == 265


def test_a_demand_that_no_trip_holds_is_split():
    day = small_day(demands=[demand("cafe", 1000, 0, kg=150, pieces=3)], split="last_leg")
    plan = decomposition(day)
    assert sorted(part.pieces for part in plan.parts) == [1, 2]
    assert plan.solver["moved_by_repair"] == 0


def test_it_returns_the_best_of_its_passes():
    plan = decomposition(random_day(2, demands=20), iteration_limit=300)
    assert plan.solver["passes"] == 4
    assert plan.cost in plan.solver["pass_costs"]


def test_one_seed_and_one_iteration_limit_give_one_plan():
    day = random_day(5, demands=20)
    assert decomposition(day, seed=3) == decomposition(day, seed=3)


@pytest.mark.parametrize("limit", [{"should_stop": lambda: True}, {"time_limit_s": 0}])
def test_with_no_time_the_repair_still_makes_a_plan(limit):
    plan = decomposition(DAY, **limit)
    assert (plan.cost, plan.solver["passes"], plan.solver["moved_by_repair"]) == (145, 0, 2)


def test_progress_offers_the_best_plan():
    costs = []

    def listen(progress):
        if progress.best_plan is not None:
            costs.append(progress.best_plan().cost)

    assert decomposition(DAY, on_progress=listen).cost == costs[-1] == 145


def test_an_earlier_plan_corrects_the_estimates():
    # The plan's one trip drives 4.5 km at 1 from its loading on, and its two demands share that.
    day = Day(daybefore.read_problem(changed(DAY, bike__cost__fixed=0)))
    estimates, meeting = Estimates(day), Meeting("market", 2000, 2100)

    def expected():
        return sum(estimates.options(group, meeting)[0].cost for group in gather(day))

    assert expected() != pytest.approx(4.5)
    estimates.learn(daybefore.read_plan(small_plan()))
    assert expected() == pytest.approx(4.5)


def test_a_start_plan_of_another_day_does_no_harm():
    assert decomposition(random_day(1, demands=4), start=small_plan()).solver["passes"] == 3
