"""How the search of a large day keeps to one part of the city at a time."""

import numpy as np

from daybefore import solve
from daybefore._search.kernels.records.tasks import Task
from tests.search.days import search_for, town

LARGE = town(500)


def test_the_focus_rests_and_then_moves_on():
    engine, seen = search_for(LARGE).engine, []
    for _ in range(20):
        engine.anneal(25)
        seen.append(int(engine.current.control["focus"]))
    spans = np.reshape(seen, (5, 4))
    assert (spans == spans[:, :1]).all()
    assert len(set(seen)) > 3  # One part may be drawn twice.


def test_the_focus_goes_to_a_missing_demand_and_only_those_near_it_are_tried():
    engine = search_for(LARGE).engine
    plan = engine.current
    plan.perform(Task.EVICT_VEHICLE, int(plan.stops()["vehicle"][0]))
    plan.perform(Task.MAKE_VALID, True)
    missing = set(np.flatnonzero(~plan.served()))
    tuning = engine.workspace["tuning"]
    tuning["waiting_focus_rate"], tuning["far_waiting_rate"] = 1, 0
    engine.configure(absence_price=1000.0)

    engine.anneal(100)

    focus = int(plan.control["focus"])
    near = set(engine.day.grid("near_in_space", 500)[focus])
    returned = missing & set(np.flatnonzero(plan.served()))
    assert focus in returned
    assert returned <= near
    assert missing - near


def test_a_very_large_day_is_renumbered_by_place():
    places = search_for(town(2000)).day.tables["places"][-2000:]
    steps = np.hypot(np.diff(places["x"]), np.diff(places["y"]))
    assert steps.mean() < 200  # Two of the town's doors are 1,800 m apart on average.


def test_the_nearest_neighbours_are_found_though_far_blocks_are_passed_over():
    day = search_for(LARGE).day
    places = day.tables["places"][-500:]
    metres = np.hypot(places["x"][:, None] - places["x"], places["y"][:, None] - places["y"])
    found = np.take_along_axis(metres, day.grid("near_in_space", 500), axis=1)
    assert np.allclose(found, np.sort(metres)[:, : found.shape[1]])
    assert np.median(day.tables["demands"]["radius"][8::16]) < metres.mean() / 2


def test_demands_from_one_zone_are_nearer_than_those_from_another_next_door():
    day = town(200)
    for number, demand in enumerate(day["demands"]):
        demand["zone"], demand["windows"] = ("yard", "port")[number % 2], [day["horizon"]]
    encoded = search_for(day).day
    zones = encoded.tables["demands"]["zone"]

    def share_alike(table):
        return (zones[encoded.grid(table, 200)[:, 1:6]] == zones[:, None]).mean()

    assert share_alike("near_in_time") > 0.95
    assert share_alike("near_in_space") < 0.6


def test_a_matrix_is_renumbered_with_its_places_and_keeps_its_drives():
    day = town(300)
    things = [one for name in ("zones", "satellites", "depots", "demands") for one in day[name]]
    for index, thing in enumerate(reversed(things)):
        thing["location"]["index"] = index
    drives = np.random.default_rng(0).integers(10, 99, (len(things),) * 2)
    matrix = {"durations_s": drives.tolist(), "distances_m": drives.tolist()}
    day["profiles"] = dict.fromkeys(day["profiles"], matrix)

    encoded = search_for(day).day

    given = [one.location.index for one in [*encoded.sites, *encoded.problem.demands]]
    np.fill_diagonal(drives, 0)
    assert encoded.tables["places"]["index"].tolist() == list(range(len(things)))
    assert (encoded.tables["legs"]["metres"][: drives.size] == drives[given][:, given].flat).all()


def test_a_very_large_day_lists_its_unserved_demands_as_they_were_given():
    day = town(2000)
    too_heavy = day["demands"][::100]
    for demand in too_heavy:
        demand["size"] = {"kg": 1e6}
    plan = solve(day, method="search", iteration_limit=200)
    assert [entry.demand for entry in plan.unserved] == [demand["id"] for demand in too_heavy]
