"""Cases worked out on paper. With no spread a day is exact, and known facts supply the delays."""

import math
from statistics import NormalDist

import numpy as np
import pytest

from daybefore import InputError, check, read_plan, read_problem, simulate
from daybefore._replay import driving, summary
from daybefore._replay.driving import Replayer
from daybefore._replay.events import Moment
from daybefore._replay.facts import Actual, Facts
from daybefore._replay.handovers import HandOverTally
from daybefore._replay.overruns import Limits
from tests.checker.plans import bike, crew_day, crew_plan, day_with, errand, go, haul, priced, truck
from tests.checker.test_breaks_and_roster import resting
from tests.checker.test_pickups import collection
from tests.days import changed, place, small_day, small_plan, window

CALM = {"drive": 0, "work": 0, "pace": 0}


def one_day(day, plan, now=0, **arrivals):
    """A day with no spread, on which `T1_1=2300` is when T1 reaches its stop 1."""
    assert check(day, plan).findings == []
    known = {(key[:2], int(key[3:])): Actual(arrive=time) for key, time in arrivals.items()}
    problem = read_problem(day | {"delays": CALM})
    return Replayer(problem, read_plan(plan)).knowing(Facts(now, known)).run(1)


def times(replay, vehicle, moment):
    return replay.of(moment)[replay.replayer.rows(vehicle), 0].round(3).tolist()


def test_with_no_spread_a_tight_plan_is_driven_as_it_stands():
    plan = crew_plan(crew_day())
    replay = one_day(crew_day(), plan)
    for vehicle in plan["trucks"] + plan["freighters"]:
        for moment in (Moment.ARRIVE, Moment.START, Moment.DEPART):
            planned = [stop[moment.name.lower()] for stop in vehicle["stops"]]
            assert times(replay, vehicle["id"], moment) == planned


def test_a_late_truck_holds_the_freighter_and_the_stop_is_late_by_what_slack_is_left():
    # The cafe is due by 2400, and the shop by 2859: 300 s late, they start at 2600 and 2860.
    day = day_with(cafe__windows=[window(0, 2400)], shop__windows=[window(0, 2859)])
    replay = one_day(day, small_plan(), T1_1=2300)
    assert times(replay, "F1", Moment.START) == [1900, 2300, 2600, 2860, 3420]
    assert replay.lateness[:, 0].tolist() == [200, 0]
    assert replay.on_time == 0.5


def test_an_early_truck_waits_for_its_planned_start_and_sorting_follows_the_actual_one():
    day = day_with(market__sorting_s=100)
    plan = priced(
        day,
        [haul(day, "T1", "cafe")],
        [errand(day, "F1", "cafe", at=2100)],
        unserved=[{"demand": "shop"}],
    )
    assert times(one_day(day, plan, T1_1=1800), "T1", Moment.START)[1] == 2000
    assert times(one_day(day, plan, T1_1=2050), "F1", Moment.START)[1] == 2150


@pytest.mark.parametrize(("storage_s", "leaves"), [(0, 2600), (900, 2200)])
def test_a_late_freighter_holds_the_truck_only_at_a_cross_dock(storage_s, leaves):
    replay = one_day(day_with(market__storage_s=storage_s), small_plan(), F1_1=2500)
    assert times(replay, "T1", Moment.DEPART)[1] == leaves


@pytest.mark.parametrize(("storage_s", "unloads"), [(0, 2500), (900, 1960)])
def test_pickups_wait_for_the_truck_only_at_a_cross_dock_and_the_truck_always(storage_s, unloads):
    day = crew_day(market__storage_s=storage_s, market__sorting_s=77)
    plan = collection(day, 1960)
    assert times(one_day(day, plan, T1_1=2500), "F1", Moment.START)[2] == unloads
    assert times(one_day(day, plan, F1_2=3000), "T1", Moment.DEPART)[1] == 3100


def test_planned_waits_are_dropped_but_windows_and_breaks_are_kept():
    # It reaches the cafe at 2300, where the plan starts at 3000 and leaves at 4000.
    assert times(one_day(small_day(), resting()), "F1", Moment.START)[2:] == [
        2300,
        2560,
        3120,
        3120,
    ]
    day = day_with(cafe__windows=[window(0, 2400), window(2800, 3000)])
    assert times(one_day(day, resting()), "F1", Moment.START)[2] == 2800
    assert times(one_day(day, resting((2400, 2700))), "F1", Moment.START)[2] == 2800
    rested = one_day(day, resting((2400, 3000), (3100, 3400)))
    assert (times(rested, "F1", Moment.START)[2], times(rested, "F1", Moment.DEPART)[2]) == (
        2900,
        3260,
    )


def test_a_truck_s_break_runs_while_it_waits_for_a_freighter():
    day = small_day()
    plan = changed(small_plan(), trucks=[haul(day, "T1", "cafe", "shop", stay_s=800)])
    plan = changed(plan, T1__breaks=[{"start": 2200, "end": 2800}])
    assert times(one_day(day, plan, F1_1=2600), "T1", Moment.DEPART)[1] == 2800
    assert times(one_day(day, plan, F1_1=2900), "T1", Moment.DEPART)[1] == 3000


def test_a_drive_meets_the_congestion_of_its_actual_departure():
    # It leaves at 4900 on a drive of 200 s: half by 5000, and the other half in 300 s.
    jam = [{"from": 5000, "factor": 3}, {"from": 5360, "factor": 0.5}]
    day = day_with(
        profiles__lane__congestion=jam, profiles__road__congestion=[{"from": 5100, "factor": 1}]
    )
    replay = one_day(day, small_plan(), F1_1=4800)
    assert times(replay, "F1", Moment.ARRIVE)[2:4] == [5300, 5460]


def test_what_is_known_is_kept_and_no_other_customer_is_served_before_now():
    problem, plan = read_problem(small_day(delays=CALM)), read_plan(small_plan())
    for now, shop in ((2260, 2450), (4000, 4000)):
        replay = Replayer(problem, plan).knowing(Facts(now, {("F1", 2): Actual(done=2250)})).run(1)
        assert times(replay, "F1", Moment.START)[2:4] == [2250, shop]
        assert times(replay, "T1", Moment.ARRIVE) == [1000, 2000, 2700]


def two_satellites(**changes):
    """T1 serves F1 at the market at 2000, and then F2 at the square at 2300."""
    day = day_with(satellites=[place("market", 0, 0), place("square", 1000, 0)], **changes)
    stops = go("market", 200, unload=["cafe"]), go("square", 200, unload=["shop"]), go("yard")
    lorry = truck(day, go("yard", 500, start=1000, load=["cafe", "shop"]), *stops)
    second = go("square", 100, load=["shop"]), go("shop", 60, unload=["shop"]), go("shed")
    return day, priced(
        day,
        [lorry],
        [errand(day, "F1", "cafe"), bike(day, go("shed", start=2000), *second, name="F2")],
    )


def test_a_delay_is_put_down_to_the_hand_overs_that_pass_it_on():
    # F1 is done at 2600, so T1 leaves 400 s late, F2 waits 400 s, and the shop is 250 s late.
    replay = one_day(*two_satellites(shop__windows=[window(0, 2750)]), F1_1=2500)
    tally = HandOverTally(replay.replayer)
    tally.add(replay)
    assert tally.wait_s[Moment.DEPART].tolist() == [400, 0]
    assert tally.wait_s[Moment.START].tolist() == [0, 400]
    assert (tally.late_stops.tolist(), tally.lateness_s.tolist()) == ([1, 1], [250, 250])


def test_a_stop_that_is_late_anyway_is_not_put_down_to_a_wait():
    # F1 comes 300 s late by itself, and waits another 50 s for the truck.
    replay = one_day(day_with(cafe__windows=[window(0, 2400)]), small_plan(), F1_1=2300, T1_1=2350)
    tally = HandOverTally(replay.replayer)
    tally.add(replay)
    assert (tally.late_stops.tolist(), tally.lateness_s.tolist()) == ([0], [50])


@pytest.mark.parametrize(
    ("limit", "arrivals", "passed"),
    [
        ({"market__freighter_bays": 1}, {}, {}),
        ({"market__freighter_bays": 1}, {"F1_1": 2050}, {"bays": 1}),
        (
            {"market__open": [window(0, 2050, freighter_bays=1), window(2050, 9000)]},
            {"F1_1": 2050},
            {},
        ),
        ({"market__max_stay_s": 300}, {"F2_1": 2200}, {}),
        ({"market__max_stay_s": 300}, {"F2_1": 2210}, {"stays": 1}),
        ({"market__max_wait_s": 50}, {"T1_1": 2060}, {"stays": 1}),
        ({"market__open": [window(2000, 2200)]}, {"F2_1": 2110}, {"calendars": 2}),
        ({"market__open": [window(2000, 2200)]}, {"F1_1": 1990}, {"calendars": 1}),
        ({"bike__shift": window(0, 3160)}, {"F2_1": 2110}, {"shifts": 1}),
        ({"truck__max_duration_s": 1700}, {"F2_1": 2110}, {"shifts": 1}),
        (
            {"roster": [{"id": "T1", "type": "truck", "shift": window(0, 2700)}]},
            {"F2_1": 2110},
            {"shifts": 1},
        ),
    ],
)
def test_limits_that_are_passed(limit, arrivals, passed):
    day = day_with(**limit)
    riders = [errand(day, "F1", "cafe"), errand(day, "F2", "shop", at=2100)]
    replay = one_day(day, priced(day, [haul(day, "T1", "cafe", "shop")], riders), **arrivals)
    flags = Limits(replay.replayer).passed(replay)
    assert {kind: rows.sum() for kind, rows in flags.items() if rows.any()} == passed


@pytest.mark.parametrize(
    ("delays", "usual_s", "spreads"),
    [
        ({"drive": 0.2}, 2000, [0.2]),
        ({"drive": 0.3, "pace": 0.4}, 2000, [0.3, 0.4]),
        ({"work": 0.5}, 1000, [0.5]),
    ],
)
def test_the_chances_are_those_of_the_lognormal(delays, usual_s, spreads):
    # One drive of 2000 s, or one parking of 1000 s, with 25% to spare.
    parking_s = 1000 if "work" in delays else 0
    start, due = 2000 + parking_s, 2000 + parking_s + usual_s / 4
    day = crew_day(
        shop__zone=None,
        shop__location__x=9500,
        shop__windows=[window(0, due)],
        bike__parking_s=parking_s,
        delays=CALM | delays,
    )
    rider = bike(
        day, go("shed"), go("shop", 60, start=start, load=["shop"]), go("shed", unload=["shop"])
    )
    result = simulate(day, priced(day, [], [rider], unserved=[{"demand": "cafe"}]), days=40_000)
    variance = sum(math.log(1 + spread**2) for spread in spreads)
    log_factor = NormalDist(-variance / 2, math.sqrt(variance))
    assert result.on_time == pytest.approx(log_factor.cdf(math.log(1.25)), abs=0.007)
    very_late = 1 - log_factor.cdf(math.log(1.25 + 600 / usual_s))
    assert result.over_10_minutes_late == pytest.approx(very_late, abs=0.005)
    (stop,) = result.stops
    likely = [
        start - usual_s + usual_s * math.exp(log_factor.inv_cdf(share)) for share in (0.05, 0.95)
    ]
    assert [stop.likely_from, stop.likely_to] == pytest.approx(likely, rel=0.015)
    assert stop.late == pytest.approx(1 - result.on_time)
    worst_s = usual_s * (math.exp(log_factor.inv_cdf(0.9)) - 1.25)
    assert result.bad_day.longest_lateness_s == pytest.approx(worst_s, abs=40)


def test_a_vehicle_keeps_one_pace_all_day_and_each_has_its_own():
    problem = read_problem(small_day(delays=CALM | {"pace": 0.3}))
    replay = Replayer(problem, read_plan(small_plan())).run(2000)
    work_s = replay.of(Moment.DONE) - replay.of(Moment.START)
    drive_s = replay.of(Moment.ARRIVE)[4] - replay.of(Moment.DEPART)[3]
    assert work_s[5] / 60 == pytest.approx(drive_s / 100)
    assert abs(np.corrcoef(work_s[0], work_s[5])[0, 1]) < 0.1


def test_vehicles_that_wait_for_each_other_in_a_ring_go_on():
    # Nothing takes time. T1 stays at the market for F1, which first needs T1 at the square.
    here = {"x": 0, "y": 0}
    day = day_with(
        satellites=[place("market", 0, 0), place("square", 0, 0)],
        shop__location=here,
        shop__service_s=0,
        bike__load_s=0,
        truck__unload_s=0,
    )
    stops = go("market", unload=["cafe"]), go("square", unload=["shop"]), go("yard")
    lorry = truck(day, go("yard", 500, start=1000, load=["cafe", "shop"]), *stops)
    first = go("square", load=["shop"]), go("shop", unload=["shop"]), go("market", load=["cafe"])
    rider = bike(day, go("shed", start=1900), *first, go("cafe", 60, unload=["cafe"]), go("shed"))
    plan = priced(day, [lorry], [rider])
    assert times(one_day(day, plan, T1_1=2300), "F1", Moment.START)[4] == 2500
    assert simulate(day, plan, days=10).on_time == 1


def test_a_seed_repeats_and_batches_add_up(monkeypatch):
    day, plan = two_satellites(shop__windows=[window(0, 2750)], bike__shift=window(0, 3400))
    whole = simulate(day, plan, days=4000, seed=-3)
    assert whole == simulate(day, plan, days=4000, seed=-3) != simulate(day, plan, days=4000)
    assert whole.on_time == pytest.approx(
        Replayer(read_problem(day), read_plan(plan)).on_time(4000, -3)
    )
    monkeypatch.setattr(driving, "_TIMES_AT_ONCE", 15_000)
    monkeypatch.setattr(summary, "_STARTS_KEPT", 4000)
    parts = simulate(day, plan, days=4000)
    for figure in (
        lambda result: 1 - result.on_time,
        lambda result: result.overruns.shifts.days,
        lambda result: result.handovers[1].lateness_s,
        lambda result: result.stops[1].likely_to,
        lambda result: result.vehicles[2].mean_end,
    ):
        assert 0 < figure(parts) == pytest.approx(figure(whole), rel=0.12)


def test_a_plan_with_no_stops_is_on_time():
    plan = {"cost": 0, "unserved": [{"demand": "cafe"}, {"demand": "shop"}]}
    result = simulate(small_day(), plan)
    assert (result.on_time, result.bad_day.on_time, result.stops) == (1, 1, [])


def test_an_invalid_plan_or_number_of_days_is_refused():
    with pytest.raises(InputError, match="Rule 9"):
        simulate(small_day(), small_plan() | {"cost": 1})
    with pytest.raises(InputError, match="number of days"):
        simulate(small_day(), small_plan(), days=0)


def test_a_ring_does_not_let_a_freighter_load_before_its_truck_is_there():
    # T1 fetches the shop's freight from next door in no time, and F1 loads from both its stops.
    zones = [place("yard", -5000, 0), place("dock", 0, 0)]
    day = day_with(zones=zones, bike__load_s=0, truck__load_s=0)
    first = go("yard", start=1300, load=["cafe"]), go("market", 200, unload=["cafe"])
    second = go("dock", load=["shop"]), go("market", 200, unload=["shop"]), go("yard")
    calls = go("cafe", 60, unload=["cafe"]), go("shop", 60, unload=["shop"]), go("shed")
    rider = bike(day, go("shed", start=1900), go("market", load=["cafe", "shop"]), *calls)
    replay = one_day(day, priced(day, [truck(day, *first, *second)], [rider]), T1_1=2100)
    assert times(replay, "F1", Moment.START)[1] == times(replay, "T1", Moment.START)[3] == 2300


def test_facts_leave_the_replayer_that_was_told_them_as_it_was():
    replayer = Replayer(read_problem(small_day()), read_plan(small_plan()))
    before = replayer.run(5).times

    told = replayer.knowing(Facts(4000, {("F1", 2): Actual(done=3900)}))

    assert (told.run(5).times != before).any()
    assert (replayer.run(5).times == before).all()
