"""Grangier, Gendreau, Lehuédé and Rousseau (2016): two tiers, exact meetings, several trips."""

import math
from pathlib import Path

from benchmarks.quality.case import UNIT_M, UNIT_S, Case, ProblemData, published, window

Rows = list[list[float]]

# These put the fleets before the distance, as the published values do.
TRUCK_COST = 10_000
FREIGHTER_COST = 1_000
# Trucks have no deadline. This is ample for the way home after the last freighter's day.
TRUCKS_EXTRA_TIME = 1_000

_SECTIONS = ("VEHICLE", "CDC", "SLDEPOT", "SATELLITE", "CUSTOMER")


def cases(folder: Path) -> list[Case]:
    """Each instance with its best known fleets and distance."""
    return [
        Case(
            set="grangier",
            name=row["instance"],
            path=folder / f"{row['instance']}.txt",
            convert=convert,
            time_limit_s=60,
            best_known=float(row["distance"]),
            best_fleets=(int(row["trucks"]), int(row["freighters"])),
        )
        for row in published(folder)
    ]


def convert(path: Path) -> ProblemData:
    """Distance is the straight line, and time is that rounded up, so travel is by matrix."""
    (trucks, freighters), (zone,), (depot,), satellites, customers = _read_sections(path)
    points = [row[:2] for row in (zone, depot, *satellites, *customers)]
    locations = [
        {"x": x * UNIT_M, "y": y * UNIT_M, "index": index} for index, (x, y) in enumerate(points)
    ]
    lengths = [[math.dist(origin, target) for target in points] for origin in points]
    opens, closes = depot[3], depot[4] + math.ceil(lengths[0][1])
    return {
        "version": 1,
        "name": path.stem,
        "horizon": window(0, closes + TRUCKS_EXTRA_TIME),
        "profiles": {
            "line": {
                "durations_s": [[math.ceil(length) * UNIT_S for length in row] for row in lengths],
                "distances_m": [[length * UNIT_M for length in row] for row in lengths],
            }
        },
        "zones": [{"id": "zone", "location": locations[0]}],
        "depots": [{"id": "depot", "location": locations[1]}],
        "satellites": [
            {"id": f"satellite-{number}", "location": locations[2 + number]}
            for number in range(len(satellites))
        ],
        "truck_types": [_vehicle_type("truck", trucks[0], TRUCK_COST) | {"max_trips": 1}],
        "freighter_types": [
            _vehicle_type("freighter", freighters[0], FREIGHTER_COST)
            | {"shift": window(opens, closes)}
        ],
        "demands": [
            {
                "id": f"customer-{number}",
                "location": locations[1 + len(satellites) + number],
                "size": {"units": size},
                "windows": [window(start, end)],
                "service_s": service * UNIT_S,
            }
            for number, (_, _, size, start, end, service) in enumerate(customers, 1)
        ],
    }


def _read_sections(path: Path) -> list[Rows]:
    """The numbers under each heading, without the label that begins each row."""
    sections: dict[str, Rows] = {name: [] for name in _SECTIONS}
    rows: Rows = []
    for cells in map(str.split, path.read_text(encoding="utf-8").splitlines()):
        if len(cells) == 1 and cells[0] in sections:
            rows = sections[cells[0]]
        elif len(cells) > 1 and not cells[1][0].isalpha():
            rows.append([float(cell) for cell in cells[1:]])
    return list(sections.values())


def _vehicle_type(name: str, capacity: float, fixed: float) -> ProblemData:
    return {
        "id": name,
        "profile": "line",
        "capacity": {"units": capacity},
        "cost": {"fixed": fixed, "per_km": 1},
    }
