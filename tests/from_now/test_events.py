"""Each thing that can go wrong on the day, on the morning of `days.py`."""

import pytest

from daybefore import InputError, check, read_plan, read_problem, solve, solve_from_now
from tests.days import changed, demand, place, window
from tests.from_now.days import two_trips_day, two_trips_plan
from tests.from_now.rules import assert_from_now, vehicles
from tests.search.days import town

DAY, PLAN = two_trips_day(), read_plan(two_trips_plan())


def again(day=DAY, before=DAY, start=PLAN, **events):
    result = solve_from_now(day, start, start_problem=before, iteration_limit=300, **events)
    assert_from_now(read_problem(day), start, result, **events)
    return result


def served(plan):
    """For each demand, its rider and its time."""
    stops = ((rider.id, stop) for rider in plan.freighters for stop in rider.stops)
    return {
        stop.place: (name, round(stop.start)) for name, stop in stops if stop.kind == "customer"
    }


def closes(problem):
    return {each.id: each.windows[0].end for each in problem.demands}


def without(name):
    return changed(DAY, demands=[each for each in DAY["demands"] if each["id"] != name])


@pytest.mark.parametrize("now", [0, 1200, 1700, 2050, 2400, 3050, 3400, 9000])
def test_with_no_news_nothing_changes(now):
    plan, problem = again(now=now)

    assert (served(plan), plan.cost, plan.notes) == (served(PLAN), 146, [])
    assert problem == read_problem(DAY)


def test_a_late_truck_eases_just_the_windows_that_it_must():
    # It starts at 2600 and not 2000. The cafe is 100 s of loading and 200 s of riding away.
    one_bike = changed(DAY, bike__count=1)

    plan, problem = again(one_bike, one_bike, now=1700, held={"T1": 2600})

    assert (plan.trucks[0].stops[1].arrive, plan.trucks[0].stops[1].start) == (2000, 2600)
    assert closes(problem) == pytest.approx({"cafe": 2900, "shop": 3160, "bar": 3820})
    assert plan.notes[0].replace("\N{EN DASH}", "-") == (
        "The window of demand cafe is eased from 00:33:20-00:43:20 to 00:33:20-00:48:20."
    )
    assert not check(one_bike, plan).valid


def test_a_delay_that_the_windows_can_take_eases_nothing():
    plan, problem = again(now=1700, held={"T1": 2200})

    assert (problem, plan.notes, served(plan)["cafe"]) == (read_problem(DAY), [], ("F1", 2500))


def test_a_held_truck_has_its_stay_its_calendar_and_its_shift_eased():
    day = changed(
        DAY, market__max_stay_s=1200, market__open=[window(0, 3200)], truck__shift=window(0, 4000)
    )

    plan, problem = again(day, day, now=3050, held={"T1": 5000})

    market = problem.satellites[0]
    assert (market.max_stay_s, market.open[0].end) == (3000, 5000)
    assert (problem.truck_types[0].shift.end, len(plan.notes)) == (5500, 3)


def test_freight_that_is_not_loaded_is_never_late():
    day = changed(DAY, truck__count=1)

    plan, problem = again(day, day, now=500, held={"T1": 2000})

    assert (list(served(plan)), problem) == (["bar"], read_problem(day))
    assert [truck.id for truck in plan.trucks] == ["T1"]


def test_a_rider_who_is_out_finishes_the_trip_and_another_takes_the_rest():
    plan, problem = again(now=2400, out=["F1"])

    assert [stop.place for stop in vehicles(plan)["F1"].stops][2:] == ["cafe", "shop", "shed"]
    assert served(plan)["bar"][0] != "F1" and problem == read_problem(DAY)


def test_a_rider_who_is_out_before_loading_is_dropped_and_stays_out_of_later_plans():
    day = changed(DAY, bike__count=2)
    first, eased = again(day, day, now=1700, out=["F1"])
    more = changed(
        day, demands=[*day["demands"], demand("far", 0, 9000, windows=[window(0, 5000)])]
    )

    second, _ = again(more, eased, first, now=1800)
    third, _ = solve_from_now(more, second, now=1800, back=["F1"], iteration_limit=300)

    assert "F1" not in vehicles(first) and not first.unserved
    assert (len(second.freighters), second.from_now["out"]) == (1, ["F1"])
    assert (len(third.freighters), third.from_now["out"], third.unserved) == (2, [], [])


def test_with_no_rider_left_the_freight_on_its_way_gets_a_stand_in():
    day = changed(DAY, bike__count=1)

    plan, problem = again(day, day, now=2400, out=["F1"])

    assert (served(plan)["bar"][0], problem.freighter_types[0].count) == ("F1-stand-in", 2)
    assert any("Find one more of type bike" in note for note in plan.notes)


def test_trucks_wait_for_a_spare_rider_from_afar_and_most_promises_hold():
    day = town(150, bike__cost__fixed=300, depots=[place("shed", -7000, 0)])
    start = solve(day, method="search", iteration_limit=20_000)
    loadings = [(s.arrive, r.id) for r in start.freighters for s in r.stops[2:] if s.load]
    before, names = served(start), set()

    for arrives, rider in sorted(loadings)[:6]:
        plan, _ = again(day, day, start, now=arrives - 20, out=[rider])
        after = served(plan)

        assert after.keys() == before.keys()
        assert sum(abs(after[name][1] - before[name][1]) > 900 for name in before) < 150 / 5
        assert not any("Find one more" in note for note in plan.notes)
        names |= vehicles(plan).keys()
    assert any(name.endswith("-stand-in") for name in names)


def test_a_new_order_is_served_from_now_or_told_why_not():
    news = [demand("new", 700, 0), demand("missed", 700, 0, windows=[window(0, 2500)])]

    plan, _ = again(changed(DAY, demands=[*DAY["demands"], *news]), now=2400)

    assert served(plan)["new"][1] > 2400 + 500 + 500
    assert [(each.demand, each.reason) for each in plan.unserved] == [("missed", "too_late")]


def test_a_cancelled_order_goes_unless_it_is_aboard():
    early, _ = again(without("shop"), now=900)
    late, problem = again(without("shop"), now=1700)
    delivered, _ = again(without("shop"), now=2700)

    assert ("shop" in served(early), early.bring_back) == (False, [])
    assert ("shop" in served(late), late.bring_back) == (True, ["shop"])
    assert "shop" in closes(problem) and "to be brought back" in late.notes[0]
    assert ("shop" in served(delivered), delivered.bring_back) == (True, [])


@pytest.mark.parametrize("closing", ["closed", "deleted"])
def test_a_truck_on_its_way_to_a_closed_satellite_goes_to_another(closing):
    square = place("square", 100, 0)
    before = changed(DAY, satellites=[*DAY["satellites"], square])
    day = changed(
        before, **{"market__open": []} if closing == "closed" else {"satellites": [square]}
    )

    plan, _ = again(day, before, now=1700)

    assert "market" not in {stop.place for each in vehicles(plan).values() for stop in each.stops}
    assert (len(served(plan)), plan.notes) == (3, [])


def test_a_change_to_what_the_past_has_used_comes_too_late():
    day = changed(DAY, cafe__size={"kg": 90}, bike__load_s=300, profiles__road={"speed_kmh": 20})

    plan, problem = solve_from_now(day, PLAN, start_problem=DAY, now=2400, iteration_limit=100)

    assert (problem, served(plan)) == (read_problem(DAY), served(PLAN))
    assert len(plan.notes) == 3 and all("comes too late" in note for note in plan.notes)


def test_a_late_mark_shows_that_a_stop_has_not_begun():
    # The cafe was over at 2700, not 2360. So the shop, planned for 2560, is reached at 2900.
    plan, _ = solve_from_now(DAY, PLAN, now=2750, marks={"F1": {2: 2700}}, iteration_limit=100)

    assert (served(plan)["cafe"], served(plan)["shop"]) == (("F1", 2300), ("F1", 2900))


def test_an_early_mark_shows_that_a_trip_has_begun():
    events = {"now": 2900, "out": ["F1"], "marks": {"F1": {4: 2890}}, "failed": ["shop"]}

    plan, _ = solve_from_now(DAY, PLAN, iteration_limit=100, **events)

    assert (served(plan), plan.bring_back) == (served(PLAN), ["shop"])


@pytest.mark.parametrize(
    ("day", "events", "cause"),
    [
        (DAY, {"now": "nine"}, "is not a time"),
        (DAY, {"now": 0, "out": ["F9"]}, "`out`: the plan to start from has no vehicle"),
        (DAY, {"now": 0, "out": "F1"}, "out"),
        (DAY, {"now": 0, "held": {"T1": -1}}, "held"),
        (DAY, {"now": 0, "marks": {"F1": {7: 0}}}, "no stop at position 7"),
        (DAY, {"now": 0, "time_limit_s": -1}, "time limit"),
        (DAY, {"now": 0, "start_problem": without("shop")}, "does not fit `start_problem`"),
        (without("shop"), {"now": 1700}, "needs shop"),
    ],
)
def test_bad_input_is_refused_with_its_cause(day, events, cause):
    with pytest.raises(InputError, match=cause):
        solve_from_now(day, PLAN, **events)


@pytest.mark.parametrize("now", [1950, 2050, 2200, 2330, 3300])
def test_a_new_order_is_served_wherever_a_rider_is_held(now):
    day = changed(DAY, demands=[*DAY["demands"], demand("new", 700, 0)])

    plan, _ = again(day, now=now, held={"F1": now + 600})

    assert len(served(plan)) == 4


def test_a_truck_that_has_finished_takes_a_further_trip():
    one_truck = changed(DAY, truck__count=1)
    day = changed(one_truck, demands=[*DAY["demands"], demand("new", 700, 0)])

    plan, _ = again(day, one_truck, now=5000)

    assert [stop.load for stop in plan.trucks[0].stops][2:4] == [[], ["new"]]
