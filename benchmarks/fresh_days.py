"""Fresh days like a given one, so that nothing is measured only on the days that were tuned on."""

import json
import math
import random
from pathlib import Path
from typing import Any

_JITTER_M = 150
_METRES_PER_DEGREE = 111_195
_TOGETHER = (("size", "service_s"), ("windows", "available_from"), ("zone", "carrier"))


def fresh_day(template: Path, seed: int, demands: int | None = None) -> dict[str, Any]:
    """The template's network, with new demands drawn from its own.

    A demand takes its place, its size, its times and its zone from four different demands of the
    template, and the place is moved by about 150 m. Seed 0 is the template itself.
    """
    day: dict[str, Any] = json.loads(template.read_text())
    if seed == 0:
        return day
    dice, given = random.Random(f"{template.stem} {seed}"), day["demands"]
    day["name"], day["demands"] = f"{template.stem}-fresh-{seed}", []
    for number in range(demands or len(given)):
        place = dice.choice(given)["location"]
        north, east = (dice.gauss(0, _JITTER_M) / _METRES_PER_DEGREE for _ in "ne")
        east /= math.cos(math.radians(place["lat"]))
        location = {"lat": round(place["lat"] + north, 5), "lon": round(place["lon"] + east, 5)}
        demand = {"id": f"d{number + 1}", "location": location}
        for fields in _TOGETHER:
            source = dice.choice(given)
            demand |= {field: source[field] for field in fields if field in source}
        day["demands"].append(demand)
    return day
