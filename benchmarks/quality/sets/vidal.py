"""The sets of Vidal, Crainic, Gendreau and Prins (2013): several depots, or barred vehicles."""

from collections import Counter
from pathlib import Path
from typing import Any

import numpy as np
import vrplib

from benchmarks.quality.case import UNIT_M, UNIT_S, Case, ProblemData, published, window


def cases(folder: Path) -> list[Case]:
    """Each instance with its best known distance."""
    return [
        Case("vidal", name, folder / f"{name}.vrp", convert, 60, float(row["best_known"]))
        for row in published(folder)
        for name in [row["instance"]]
    ]


def convert(path: Path) -> ProblemData:
    """Each depot is a direct zone too. Vehicles that are alike form a type."""
    instance = vrplib.read_instance(path)
    lengths, depots = np.round(instance["edge_weight"], 3), len(instance.get("depot", [0]))
    windows, services = instance["time_window"].tolist(), instance["service_time"].tolist()
    locations = [
        {"x": x * UNIT_M, "y": y * UNIT_M, "index": index}
        for index, (x, y) in enumerate(instance["node_coord"].tolist())
    ]
    return {
        "version": 1,
        "name": path.stem,
        "horizon": window(*windows[0]),
        "profiles": {
            "line": {
                "durations_s": (lengths * UNIT_S).tolist(),
                "distances_m": (lengths * UNIT_M).tolist(),
            }
        },
        "zones": [
            {"id": f"zone-{n}", "location": locations[n], "direct": True} for n in range(depots)
        ],
        "depots": [{"id": f"depot-{n}", "location": locations[n]} for n in range(depots)],
        "freighter_types": [
            {
                "id": f"vehicle-{number}",
                "profile": "line",
                "capacity": {"units": capacity},
                "count": count,
                "max_trips": 1,
                "max_duration_s": instance["vehicles_max_duration"] * UNIT_S,
                "zones": [f"zone-{depot}"],
                "depots": [f"depot-{depot}"],
                "products": None if allowed is None else [f"for-{node}" for node in allowed],
                "cost": {"per_km": 1},
            }
            for number, ((depot, capacity, allowed), count) in enumerate(_fleet(instance).items())
        ],
        "demands": [
            {
                "id": f"customer-{node}",
                "location": locations[node],
                "size": {"units": int(instance["demand"][node])},
                "product": f"for-{node}",
                "windows": [window(*windows[node])],
                "service_s": services[node] * UNIT_S,
            }
            for node in range(depots, len(locations))
        ],
    }


def _fleet(instance: dict[str, Any]) -> Counter[tuple[int, int, tuple[int, ...] | None]]:
    """How many vehicles have each depot, capacity and list of customers. The files count from 1."""
    count = instance["vehicles"]
    depots = instance.get("vehicles_depot", np.ones(count, int)) - 1
    capacities = np.broadcast_to(instance["capacity"], count)
    allowed = [None] * count
    if "vehicles_allowed_clients" in instance:
        rows = instance["vehicles_allowed_clients"]
        allowed = [tuple(int(node) - 1 for node in row) for row in rows]
    return Counter(zip(depots.tolist(), capacities.tolist(), allowed, strict=True))
