"""Files that go with the example day: a carrier's spreadsheet, and scenarios to compare."""

import csv
import io
import json
from pathlib import Path

from app.demo.city import example_demands, example_network
from app.demo.crew import crew_demands, crew_network
from daybefore import InputError

SAMPLE_CARRIER = "pacchi"

SCENARIOS = {
    "seeds": 2,
    "time_limit_s": 3,
    "scenarios": [
        {"name": "close the south gate", "remove": {"satellites": ["south-gate"]}},
        {"name": "buffers", "change": {"satellites": {"*": {"storage_s": 3600}}}},
        {"name": "a third more freight", "demand_factor": 1.33, "lift_fleet_limits": True},
    ],
}


def write_files(folder: Path) -> list[Path]:
    """Write the example's files, unless that would replace one that somebody has changed."""
    documents = {
        "day.json": example_network() | {"demands": example_demands()},
        "scenarios.json": SCENARIOS,
        "network.json": example_network(),
        "crew.json": crew_network() | {"demands": crew_demands()},
    }
    files = {
        folder / name: (json.dumps(document, indent=1) + "\n").encode()
        for name, document in documents.items()
    }
    files[folder / "demands.csv"] = sample_csv().encode("utf-8-sig")
    try:
        if changed := [
            path for path in files if path.exists() and path.read_bytes() != files[path]
        ]:
            raise InputError(
                [f"{path} exists. Move it, or name another folder." for path in changed]
            )
        folder.mkdir(parents=True, exist_ok=True)
        for path, content in files.items():
            path.write_bytes(content)
    except OSError as error:
        raise InputError([f"Cannot write to {folder}: {error.strerror}."]) from None
    return list(files)


def sample_csv() -> str:
    """Twenty more demands of one carrier, whose ids differ from those of the example day."""
    demands = [d for d in example_demands(seed=2) if d["carrier"] == SAMPLE_CARRIER]
    rows = [
        {
            "id": f"X{number:03}",
            "customer": demand["customer"],
            **demand["location"],
            **demand["size"],
            "zone": demand["zone"],
            "available_from": demand["available_from"],
            "window_from": demand["windows"][0]["from"],
            "window_to": demand["windows"][0]["to"],
            "service_s": demand["service_s"],
        }
        for number, demand in enumerate(demands[:20], start=1)
    ]
    text = io.StringIO()
    writer = csv.DictWriter(text, list(rows[0]), lineterminator="\n")
    writer.writeheader()
    writer.writerows(rows)
    return text.getvalue()
