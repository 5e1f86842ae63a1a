"""The two sets in VRPLIB format: Yang's (2023) multi-trip, and Gehring and Homberger's (1999)."""

from pathlib import Path

import numpy as np
import vrplib

from benchmarks.quality.case import UNIT_M, UNIT_S, Case, ProblemData, published, window


def cases(folder: Path, time_limit_s: float) -> list[Case]:
    """Each instance with its best known distance. The set is named after its folder."""
    return [
        Case(
            set=folder.name,
            name=row["instance"],
            path=folder / f"{row['instance']}.vrp",
            convert=convert,
            time_limit_s=time_limit_s,
            best_known=float(row["best_known"]),
            proven=row.get("optimal") == "True",
        )
        for row in published(folder)
    ]


def convert(path: Path) -> ProblemData:
    """The depot is a direct zone. Distance and time are cut to one decimal."""
    instance = vrplib.read_instance(path)
    tenths = np.floor(10 * instance["edge_weight"])
    windows, sizes = instance["time_window"].tolist(), instance["demand"].tolist()
    releases = instance.get("release_time", np.zeros(len(sizes))).tolist()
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
                "durations_s": (tenths * UNIT_S / 10).tolist(),
                "distances_m": (tenths * UNIT_M / 10).tolist(),
            }
        },
        "zones": [{"id": "zone", "location": locations[0], "direct": True}],
        "depots": [{"id": "depot", "location": locations[0]}],
        "freighter_types": [
            {
                "id": "vehicle",
                "profile": "line",
                "capacity": {"units": instance["capacity"]},
                "count": instance["vehicles"],
                "max_trips": None if "vehicles_reload_depot" in instance else 1,
                "cost": {"per_km": 1},
            }
        ],
        "demands": [
            {
                "id": f"customer-{node}",
                "location": locations[node],
                "size": {"units": sizes[node]},
                "available_from": releases[node] * UNIT_S,
                "windows": [window(*windows[node])],
                "service_s": instance["service_time"] * UNIT_S,
            }
            for node in range(1, len(sizes))
        ],
    }
