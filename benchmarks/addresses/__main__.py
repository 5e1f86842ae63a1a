"""Send typed addresses to a new service as orders, and compare where it places them.

    python -m benchmarks.addresses CITY.osm.pbf --file addresses.csv
    python -m benchmarks.addresses CITY.osm.pbf --made 150 --seeds 1 2 3

Each list starts with an empty database, so it gains nothing from the cache of another.
"""

import argparse
import math
import os
import statistics
import tempfile
import threading
from collections import Counter
from contextlib import closing, nullcontext
from datetime import date
from pathlib import Path

from sqlalchemy import func, select

from app.addresses.tables import ReplyRow
from app.core.database import Database
from app.core.migrating import migrate
from app.core.paging import Paging
from app.demands.queries import list_demands
from app.demands.submit import Submission, submit_demands
from app.network.examples import NETWORK
from app.network.service_area import EARTH_RADIUS_M
from app.network.store import save_network
from app.placing.background import place_waiting
from benchmarks.addresses.typed import Typed, make_typed, read_typed
from tests.addresses.nominatim import own_nominatim

DAY = date(2027, 3, 1)
TOO_FAR_M = 120


def metres_off(lines: list[Typed]) -> tuple[list[float | None], int]:
    """How far off each line is placed, or None if it is asked about; and the requests sent."""
    points = [line.point for line in lines if line.point]
    lat, lon = map(statistics.median, zip(*points, strict=True))
    places = {
        kind: [place | {"location": {"lat": lat, "lon": lon}} for place in NETWORK[kind]]
        for kind in ("zones", "satellites", "depots")
    }
    orders = [{"id": str(at), "address": line.text} for at, line in enumerate(lines)]
    with (
        tempfile.TemporaryDirectory() as folder,
        closing(Database(f"sqlite:///{folder}/daybefore.db")) as database,
    ):
        migrate(database)
        with database.write() as session:
            save_network(session, NETWORK | places | {"service_area": None}, "benchmark")
            submit_demands(session, Submission(DAY, "carrier", by_dispatcher=True), orders)
        place_waiting(database, threading.Event())
        with database.read() as session:
            demands = list_demands(session, DAY, Paging(limit=len(lines))).items
            requests = session.scalars(select(func.count()).select_from(ReplyRow)).one()
    assert all(each.placing != "waiting" for each in demands), "the server failed"
    pairs = zip(lines, demands, strict=True)
    return [each.location and _metres(line.point, each.location) for line, each in pairs], requests


def _metres(point: tuple[float, float] | None, location: dict[str, float]) -> float:
    if point is None:
        return math.inf
    east = (point[1] - location["lon"]) * math.cos(math.radians(point[0]))
    return math.radians(math.hypot(point[0] - location["lat"], east)) * EARTH_RADIUS_M


def report(name: str, lines: list[Typed], misses: bool) -> None:
    """Print one list's figures."""
    offs, requests = metres_off(lines)
    pairs = list(zip(lines, offs, strict=True))
    real = [(line, off) for line, off in pairs if line.point]
    placed = [off for _, off in real if off is not None]
    asked = [off is None for line, off in pairs if not line.point]
    print(
        f"{name}: {len(placed)} of {len(real)} real addresses placed"
        f" ({len(placed) / len(real):.1%}), {sum(off > TOO_FAR_M for off in placed)} over"
        f" {TOO_FAR_M} m off, the worst {max(placed, default=0):.0f} m; {sum(asked)} of"
        f" {len(asked)} with no right answer asked about; {requests / len(lines):.1f} requests each"
    )
    print("  not placed:", dict(Counter(line.spelling for line, off in real if off is None)))
    for line, off in pairs:
        if off is not None and off > TOO_FAR_M:
            print(f"  wrong by {off:.0f} m: {line.text}")
        elif misses and off is None and line.point:
            print(f"  asked: {line.text}")


def main() -> None:
    """Import the map into a Nominatim of its own, and measure each list."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("extract", type=Path)
    parser.add_argument("--file", type=Path, help="typed addresses with their right places")
    parser.add_argument("--made", type=int, default=0, help="how many to make from the extract")
    parser.add_argument("--seeds", type=int, nargs="+", default=[1])
    parser.add_argument("--url", help="a Nominatim of yours that has the extract already")
    parser.add_argument("--misses", action="store_true", help="list the real ones not placed")
    asked = parser.parse_args()
    with nullcontext(asked.url) if asked.url else own_nominatim(asked.extract) as url:
        os.environ.update(DAYBEFORE_GEOCODER_URL=url, DAYBEFORE_GEOCODER_PER_SECOND="1000")
        if asked.file:
            report(asked.file.name, read_typed(asked.file), asked.misses)
        for seed in asked.seeds if asked.made else []:
            report(f"seed {seed}", make_typed(asked.extract, asked.made, seed), asked.misses)


if __name__ == "__main__":
    main()
