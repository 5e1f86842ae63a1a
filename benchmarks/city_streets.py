"""Street times for a whole city: the fetch's time and memory, and what the short lists cost.

python -m benchmarks.city_streets fetch DAY.json [--seconds 60]
python -m benchmarks.city_streets compare DAY.json [--places 2000] [--seconds 60] [--seeds 3]

The streets are a generated grid under the day's places, served by a real OSRM with our cargo-bike
profile. `compare` keeps the demands nearest to the day's middle, and the satellites among them.
"""

import argparse
import math
import random
import resource
import statistics
import tempfile
import time
from collections.abc import Iterator
from contextlib import closing, contextmanager
from itertools import pairwise, product
from pathlib import Path
from unittest.mock import patch

from app.cli.service import street_profiles
from app.core.database import Database
from app.core.migrating import migrate
from app.streets import matrices, neighbours
from benchmarks.markdown import table
from daybefore import Problem, read_problem, solve
from tests.streets import grid

MARGIN_BLOCKS = 3
SIDE_STREETS = (
    {"highway": "living_street"},
    {"highway": "living_street", "oneway": "yes"},
    {"highway": "steps"},
)


def main() -> None:
    """Start the server, and measure."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("what", choices=["fetch", "compare"])
    parser.add_argument("day", type=Path, help="a day with `lat` and `lon`")
    parser.add_argument("--places", type=int, help="2,000 to compare, and all to fetch")
    parser.add_argument("--seconds", type=float, default=60)
    parser.add_argument("--iterations", type=int, help="a limit in place of the seconds")
    parser.add_argument("--seeds", type=int, default=3)
    options = parser.parse_args()
    day = _moved_to_the_grid(read_problem(options.day))
    if places := options.places or (matrices.MAX_PLACES if options.what == "compare" else None):
        day = _middle_of(day, places)
    limit = (
        {"iteration_limit": options.iterations}
        if options.iterations
        else {"time_limit_s": options.seconds}
    )
    with _city(day) as (database, streets):
        if options.what == "fetch":
            _fetch(day, database, streets, limit)
        else:
            _compare(day, database, streets, limit, options.seeds)


def _fetch(day: Problem, database: Database, streets: dict, limit: dict) -> None:
    rows = []

    def note(step: str, began: float) -> None:
        peak_mb = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024
        rows.append([step, f"{time.monotonic() - began:.0f}", f"{peak_mb:,.0f}"])

    for step in ("Fetch and freeze", "Again, from the cache"):
        began = time.monotonic()
        frozen = _on_streets(day, database, streets).model_dump_json(exclude_none=True)
        note(step, began)
    began = time.monotonic()
    problem = Problem.model_validate_json(frozen)
    note("Read the frozen problem", began)
    began = time.monotonic()
    plan = solve(problem, **limit)
    note("Solve and check", began)
    print(table(["Step", "Seconds", "Peak MB so far"], rows))
    drives = sum(len(row.to) for name in streets for row in problem.profiles[name].drives or [])
    print(
        f"\n{len(day.demands):,} demands, {drives:,} listed drives, {len(frozen) / 1e6:.0f} MB."
        f" Cost {plan.cost:,.0f}, {len(plan.unserved)} unserved."
    )


def _compare(day: Problem, database: Database, streets: dict, limit: dict, seeds: int) -> None:
    rows = []
    for form, largest_matrix, drives in (
        ("Full matrix", math.inf, 0),
        ("Listed, as a day of this size would be", 0, neighbours.USUAL_DRIVES),
        ("Listed, with a very large day's few neighbours", 0, 0),
    ):
        with (
            patch.object(matrices, "MAX_PLACES", largest_matrix),
            patch.object(neighbours, "USUAL_DRIVES", drives),
        ):
            problem = _on_streets(day, database, streets)
        plans = [solve(problem, seed=seed, **limit) for seed in range(seeds)]
        costs = [plan.cost for plan in plans]
        each = ", ".join(f"{cost:,.0f}" for cost in costs)
        unserved = sum(len(plan.unserved) for plan in plans)
        rows.append([form, f"{statistics.mean(costs):,.1f}", each, unserved])
    print(table(["Form", "Mean cost", "By seed", "Unserved"], rows))


def _on_streets(day: Problem, database: Database, streets: dict) -> Problem:
    problem, notes = matrices.fetch_matrices(database, day, streets, lambda done, total: None)
    assert notes == [], notes
    return problem


def _blocks(place) -> tuple[float, float]:
    """How many blocks east and north of the grid's corner a place lies."""
    origin, next_one = grid.corner(0, 0), grid.corner(1, 1)
    east, north = (
        (getattr(place.location, axis) - origin[axis]) / (next_one[axis] - origin[axis])
        for axis in ("lon", "lat")
    )
    return east, north


def _moved_to_the_grid(day: Problem) -> Problem:
    """The same day in metres, around the corner of the tests' town."""
    lat, lon = (
        statistics.mean(getattr(d.location, a) for d in day.demands) for a in ("lat", "lon")
    )
    blocks_per_degree = 111_195 / grid.BLOCK_M
    for place in (*day.zones, *day.satellites, *day.depots, *day.demands):
        east = (place.location.lon - lon) * blocks_per_degree * math.cos(math.radians(lat))
        moved = grid.corner(east, (place.location.lat - lat) * blocks_per_degree)
        place.location = place.location.model_copy(update=moved)
    return day


def _middle_of(day: Problem, places: int) -> Problem:
    def from_the_middle(place) -> float:
        return math.hypot(*_blocks(place))

    doors = sorted([*day.satellites, *day.demands], key=from_the_middle)
    kept = {id(place) for place in doors[: places - len(day.zones) - len(day.depots)]}
    inside = {
        kind: [place for place in getattr(day, kind) if id(place) in kept]
        for kind in ("satellites", "demands")
    }
    return read_problem(day.model_copy(update=inside))


@contextmanager
def _city(day: Problem) -> Iterator[tuple[Database, dict]]:
    """An empty cache, and a server for the freighters' profiles."""
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        street_profiles(folder)
        grid.write_streets(folder / "town.osm", _streets(day))
        with (
            grid.serving(grid.build(folder, folder / "cargo_bike.lua", smallest_island=100)) as url,
            closing(Database(f"sqlite:///{folder}/cache.db")) as database,
        ):
            migrate(database)
            yield database, {kind.profile: {"url": url} for kind in day.freighter_types}


def _streets(day: Problem) -> list:
    """Blocks of 100 m, with a quick road every 600 m. Other sides may be one-way, or steps.

    OSRM takes very long to prepare a grid whose streets are all alike.
    """
    direct = [zone for zone in day.zones if zone.direct]
    places = map(_blocks, [*direct, *day.satellites, *day.depots, *day.demands])
    across, up = (
        range(math.floor(min(axis)) - MARGIN_BLOCKS, math.ceil(max(axis)) + MARGIN_BLOCKS)
        for axis in zip(*places, strict=True)
    )
    lines = [(north, list(product(across, [north]))) for north in up]
    lines += [(east, list(product([east], up))) for east in across]
    dice, streets = random.Random(0), []
    for number, corners in lines:
        if number % 6 == 0:
            streets.append((corners, {"highway": "secondary"}))
            continue
        for side in pairwise(corners):
            (tags,) = dice.choices(SIDE_STREETS, weights=(60, 10, 30))
            streets.append((side, tags))
    return streets


if __name__ == "__main__":
    main()
