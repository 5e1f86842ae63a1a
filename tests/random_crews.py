"""Adds to a random day what a real crew brings: pickups, breaks, a roster, overtime, `on_time`."""

import random

from tests.random_days import HOUR


def as_file(problem):
    return problem.model_dump(mode="json", exclude_defaults=True, by_alias=True) | {"version": 1}


def with_crew(problem, seed):
    """The day in the file's form. Each rule is on about half of the days."""
    day, dice = as_file(problem), random.Random(f"crew {seed}")
    for add in (_add_pickups, _add_breaks, _add_roster, _add_overtime):
        if dice.random() < 0.55:
            add(day, dice)
    if dice.random() < 0.25:
        day["on_time"] = dice.choice([0.8, 0.95, 0.98, 1])
        if dice.random() < 0.4:
            day["delays"] = {name: dice.choice([0, 0.1, 0.6]) for name in ("drive", "work", "pace")}
    return day


def types_of(day):
    return [*day.get("truck_types", []), *day["freighter_types"]]


def hours(day, dice, starts, lengths):
    start = day["horizon"]["from"] + round(dice.choice(starts) * HOUR)
    return {"from": start, "to": start + round(dice.choice(lengths) * HOUR)}


def _add_pickups(day, dice):
    share = dice.choice([0.15, 0.4, 1])
    for demand in day["demands"]:
        if dice.random() < share:
            demand["kind"] = "pickup"
            demand.pop("available_from", None)
            demand.pop("pieces", None)


def _add_breaks(day, dice):
    def rule():
        duration = {"duration_s": dice.choice([300, 900, 1800])}
        if dice.random() < 0.5:
            return duration | {"every_s": round(dice.choice([1, 2, 3, 4.5]) * HOUR)}
        return duration | hours(day, dice, [1, 2.5, 4, 6], [0, 0.5, 1.5])

    for kind in types_of(day):
        if dice.random() < 0.7:
            kind["breaks"] = [rule() for _ in range(dice.choice([1, 1, 2, 3]))]


def _add_overtime(day, dice):
    cost = dice.choice(types_of(day)).setdefault("cost", {})
    cost["overtime"] = {"after_s": dice.choice([0, 1, 3]) * HOUR, "per_hour": dice.choice([2, 40])}


def _add_roster(day, dice):
    day["roster"] = []
    for kind in types_of(day):
        is_truck = kind not in day["freighter_types"]
        field = "zones" if is_truck else "depots"
        homes = kind.get(field) or [place["id"] for place in day[field]]
        for number in range(dice.choice([0, 1, 3, 2 + len(day["demands"]) // 3])):
            entry = {"id": f"{kind['id']} no. {number}", "type": kind["id"]}
            if dice.random() < 0.6:
                entry["shift"] = hours(day, dice, [0, 0, 2, 3], [5, 7, 10])
            if dice.random() < 0.6:
                entry["home"] = dice.choice(homes)
            day["roster"].append(entry)
