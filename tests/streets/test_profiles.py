"""Our truck and cargo-bike profiles, on a town with one short cut for each thing to keep out of.

Each short cut is 100 m long, and the way round it is 1,300 m.
"""

from contextlib import ExitStack

import pytest

from app.cli.service import street_profiles
from app.streets.osrm import Osrm, Point
from tests.streets import grid

BOTH, TRUCK, BIKE, NEITHER = {"truck", "cargo_bike"}, {"truck"}, {"cargo_bike"}, set()
STREETS = {
    "": BOTH,
    "maxweight=3.5": BIKE,
    "maxweight=12": BOTH,
    "maxweight=6000_kg": BIKE,
    "maxweight=0.2": NEITHER,
    "maxweightrating=12 maxweight=5": BIKE,
    "maxweightrating:hgv=3.5": BIKE,
    "maxweight=3.5 maxweight:conditional=none_@_delivery": BIKE,
    "maxaxleload=3": BIKE,
    "maxheight=3": BIKE,
    "maxheight=9'6\"": BIKE,
    "maxheight=4": BOTH,
    "maxheight=default": BOTH,
    "maxheight=1.7": NEITHER,
    "maxwidth=2": BIKE,
    "maxwidth=3 width=2.1": BIKE,
    "maxlength=6": BIKE,
    "narrow=yes": BIKE,
    "hgv=no": BIKE,
    "hgv=destination": BIKE,
    "hgv:forward=no": BIKE,
    "hgv:backward=no": BOTH,
    "goods=no": BIKE,
    "motorcar=no": BIKE,
    "motor_vehicle=no motorcar=yes": BIKE,
    "motor_vehicle=no hgv=yes": BOTH,
    "access=private": NEITHER,
    "access=no bicycle=yes": BIKE,
    "highway=service access=private": NEITHER,
    "oneway=-1": NEITHER,
    "oneway=-1 oneway:bicycle=no": BIKE,
    "oneway=-1 cycleway=opposite_lane": BIKE,
    "bicycle=no": TRUCK,
    "cargo_bike=no bicycle=yes": TRUCK,
    "highway=trunk": TRUCK,
    "highway=primary motorroad=yes": TRUCK,
    "highway=motorway oneway=no": TRUCK,
    "highway=construction": NEITHER,
    "highway=steps": NEITHER,
    "highway=steps bicycle=yes ramp:bicycle=yes": NEITHER,
    "highway=elevator": NEITHER,
    "highway=cycleway": BIKE,
    "highway=cycleway width=0.8": NEITHER,
    "highway=cycleway width=80_cm": NEITHER,
    "highway=pedestrian": BIKE,
    "highway=pedestrian hgv=delivery": BIKE,
    "highway=footway bicycle=no": NEITHER,
    "highway=path mtb:scale=2": NEITHER,
    "surface=sand": NEITHER,
}
BARRIERS = {
    "barrier=bollard": BIKE,
    "barrier=bollard maxwidth:physical=0.8": NEITHER,
    "barrier=bollard bollard=rising hgv=yes": BOTH,
    "barrier=block": BIKE,
    "barrier=cycle_barrier bicycle=yes": NEITHER,
    "barrier=cycle_barrier cargo_bike=yes": BIKE,
    "barrier=kissing_gate": NEITHER,
    "barrier=stile": NEITHER,
    "barrier=turnstile": NEITHER,
    "barrier=fence": NEITHER,
    "barrier=kerb kerb=raised": NEITHER,
    "barrier=kerb kerb=flush": BOTH,
    "barrier=gate": BOTH,
    "barrier=gate access=no": NEITHER,
    "barrier=gate access=private": NEITHER,
    "barrier=height_restrictor": BIKE,
    "barrier=height_restrictor maxheight=2.2": BIKE,
    "barrier=height_restrictor maxheight=4": BOTH,
    "highway=crossing width=2": BOTH,
}
CASES = STREETS | BARRIERS
ROWS = {case: 8 * number for number, case in enumerate(CASES)}


def tags(case):
    pairs = (word.split("=") for word in case.split())
    spaced = ("_kg", "_cm", "_@_")
    return {k: v.replace("_", " ") if any(s in v for s in spaced) else v for k, v in pairs}


def town():
    """Each row is a short cut to the east, with a loop to its north and a stub at each end."""
    streets, nodes = [], {}
    for case, row in ROWS.items():
        short_cut = [(1, row), (1.5, row), (2, row)]
        streets.append((short_cut, tags(case) if case in STREETS else {}))
        nodes[1.5, row] = tags(case) if case in BARRIERS else {}
        streets.append(([(0, row), (1, row), (1, row + 6), (2, row + 6), (2, row), (3, row)], {}))
    return streets, nodes


@pytest.fixture(scope="module")
def servers(tmp_path_factory, osrm_programs):
    with ExitStack() as running:
        started = {}
        for vehicle in BOTH:
            folder = tmp_path_factory.mktemp(vehicle)
            street_profiles(folder)
            grid.write_streets(folder / "town.osm", *town())
            data = grid.build(folder, folder / f"{vehicle}.lua")
            started[vehicle] = running.enter_context(
                Osrm(running.enter_context(grid.serving(data)))
            )
        yield started


def drive(server, case, to_east=2.5):
    start, end = (Point(**grid.corner(east, ROWS[case])) for east in (0.5, to_east))
    table = server.table([start, end], [end])
    return table.distances_m[0, 0], table.durations_s[0, 0], table.snaps_m[1]


@pytest.mark.parametrize("case", CASES)
def test_only_the_vehicles_that_may_take_a_short_cut_do(servers, case):
    for vehicle, server in servers.items():
        metres, _, _ = drive(server, case)
        assert metres == pytest.approx(200 if vehicle in CASES[case] else 1400, abs=20), vehicle


@pytest.mark.parametrize(
    "case",
    [
        "hgv=destination",
        "highway=service access=private",
        "highway=pedestrian hgv=delivery",
        "maxweight=3.5 maxweight:conditional=none_@_delivery",
    ],
)
def test_a_truck_may_stop_where_it_may_not_pass_through(servers, case):
    metres, _, off_street_m = drive(servers["truck"], case, to_east=1.4)
    assert (metres, off_street_m) == pytest.approx((90, 0), abs=2)


def test_a_truck_does_not_stop_in_a_street_that_is_closed_to_it(servers):
    assert drive(servers["truck"], "hgv=no", to_east=1.4)[2] == pytest.approx(40, abs=2)


def test_a_bike_is_pushed_through_a_pedestrian_street(servers):
    ridden, pushed = (drive(servers["cargo_bike"], case)[1] for case in ("", "highway=pedestrian"))
    # 100 m take 22.5 s at 16 km/h, and 90 s at 4 km/h.
    assert pushed - ridden == pytest.approx(67.5, abs=1)


def test_writing_the_profiles_again_keeps_an_operators_own_figures(tmp_path):
    (tmp_path / "truck.lua").write_text("edited")
    street_profiles(tmp_path)
    assert (tmp_path / "truck.lua").read_text() == "edited"
    assert "Delivery.profile" in (tmp_path / "cargo_bike.lua").read_text()
