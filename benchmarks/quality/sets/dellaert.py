"""Dellaert, Dashty Saridarq, Van Woensel and Crainic (2019): two tiers, with buffers."""

from pathlib import Path

from benchmarks.quality.case import UNIT_M, UNIT_S, Case, ProblemData, published, window

# The set has no deadline, and no limit on storage. This outlasts every window in it.
LONG_ENOUGH = 2000
HANDLING = 10


def cases(folder: Path) -> list[Case]:
    """Each instance with its proven optimum."""
    found = []
    for row in published(folder):
        name = row["instance"]
        customers = int(name.rsplit(",", 1)[1])
        size, time_limit_s = (15, 5) if customers <= 15 else (100, 30)
        path, optimum = folder / f"{name}.txt", float(row["optimum"])
        found.append(Case(f"dellaert-{size}", name, path, convert, time_limit_s, optimum, True))
    return found


def convert(path: Path) -> ProblemData:
    """The rows are customers, satellites and zones. The file's name ends in their numbers."""
    zone_count, satellite_count, customer_count = map(int, path.stem.split("-")[-1].split(","))
    lines = path.read_text(encoding="utf-8").splitlines()
    rows = [[float(cell) for cell in line.split()] for line in lines if line.strip()]
    customers, places = rows[:customer_count], rows[customer_count:]
    satellites = places[:satellite_count]
    zones = places[satellite_count : satellite_count + zone_count]
    buffer = {"storage_s": LONG_ENOUGH * UNIT_S, "sorting_s": HANDLING * UNIT_S}
    return {
        "version": 1,
        "name": path.stem,
        "horizon": window(0, LONG_ENOUGH),
        "profiles": {"line": {"speed_kmh": 3.6 * UNIT_M / UNIT_S}},
        "zones": _places("zone", zones),
        "satellites": [place | buffer for place in _places("satellite", satellites)],
        "depots": _places("depot", satellites),
        "truck_types": [_vehicle_type("truck", 200, 50) | {"unload_s": HANDLING * UNIT_S}],
        "freighter_types": [_vehicle_type("freighter", 50, 25)],
        "demands": [
            place
            | {"windows": [window(start, end)], "size": {"units": size}}
            | {"service_s": service * UNIT_S}
            for place, (_, _, start, end, size, service) in zip(
                _places("customer", customers), customers, strict=True
            )
        ],
    }


def _places(kind: str, rows: list[list[float]]) -> list[ProblemData]:
    return [
        {"id": f"{kind}-{number}", "location": {"x": x * UNIT_M, "y": y * UNIT_M}}
        for number, (x, y, *_) in enumerate(rows, 1)
    ]


def _vehicle_type(name: str, capacity: float, fixed: float) -> ProblemData:
    return {
        "id": name,
        "profile": "line",
        "capacity": {"units": capacity},
        "max_trips": 1,
        "cost": {"fixed": fixed, "per_km": 1},
    }
