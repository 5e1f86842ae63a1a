"""What can happen to a day between two plans, and what a dispatcher may pin, both at random."""

import copy
import random

import daybefore
from tests.random_crews import hours, types_of

LISTS = ("zones", "satellites", "depots", "truck_types", "freighter_types", "demands", "roster")


def edited(day, seed):
    """The day after a few edits. One that the format refuses is left out."""
    dice = random.Random(f"edits {seed}")
    for _ in range(dice.choice([1, 2, 3, 6])):
        draft = copy.deepcopy(day)
        dice.choice([_delete, _delete, _close, _resize, _move, _add, _withdraw, _retime])(
            draft, dice
        )
        try:
            daybefore.read_problem(draft)
        except daybefore.InputError:
            continue
        day = draft
    return day


def _any_record(day, dice, *lists):
    name = dice.choice([name for name in lists if day.get(name)] or ["zones"])
    return name, dice.choice(day.get(name) or [{}])


def _delete(day, dice):
    name, gone = _any_record(day, dice, *LISTS)
    day[name] = [record for record in day.get(name, []) if record is not gone]
    day["roster"] = [entry for entry in day.get("roster", []) if entry["type"] != gone.get("id")]
    for record in (record for name in LISTS for record in day.get(name, [])):
        for field, value in list(record.items()):
            if field in ("zones", "satellites", "depots"):
                record[field] = [other for other in value if other != gone.get("id")]
            elif field in ("zone", "home") and value == gone.get("id"):
                del record[field]
            elif field == "fleet":
                value.pop(gone.get("id"), None)


def _close(day, dice):
    _, place = _any_record(day, dice, "zones", "satellites")
    place["open"] = dice.choice([[], [hours(day, dice, [0, 2, 5], [1, 3])]])


def _resize(day, dice):
    name, record = _any_record(day, dice, *LISTS[1:6])
    if name == "satellites":
        field = dice.choice(["truck_bays", "freighter_bays", "storage_s", "max_stay_s"])
        record[field] = dice.choice([0, 1] if field.endswith("bays") else [0, 600])
    elif name == "depots":
        record["capacity"] = dice.choice([0, 1, 2])
    elif name.endswith("types") and dice.random() < 0.5:
        record[dice.choice(["count", "max_trips"])] = dice.choice([0, 1, 2])
    else:
        field, factor = "size" if name == "demands" else "capacity", dice.choice([0.3, 0.7, 2, 4])
        record[field] = {unit: amount * factor for unit, amount in record.get(field, {}).items()}


def _move(day, dice):
    places = ("zones", "satellites", "depots", "demands")
    _, record = _any_record(day, dice, *places)
    record["location"] = _any_record(day, dice, *places)[1].get("location")


def _add(day, dice):
    name, record = _any_record(day, dice, *LISTS, "demands", "demands")
    day.setdefault(name, []).append(copy.deepcopy(record) | {"id": f"new {dice.random():.4f}"})


def _withdraw(day, dice):
    share = dice.choice([0.1, 0.4, 0.8])
    day["demands"] = [demand for demand in day["demands"] if dice.random() > share]


def _retime(day, dice):
    window = hours(day, dice, [0, 1.5, 3, 6], [0, 1, 4])
    if day["demands"] and dice.random() < 0.6:
        dice.choice(day["demands"])["windows"] = [window]
    elif types_of(day):
        dice.choice(types_of(day) + day.get("roster", []))["shift"] = window


def random_pins(day, plan, seed):
    """Pins of every kind, on the first day and its plan. Some of them cannot hold."""
    dice = random.Random(f"pins {seed}")
    vehicles = [vehicle.id for vehicle in [*plan.trucks, *plan.freighters]] or ["nobody"]
    satellites = [satellite["id"] for satellite in day.get("satellites", [])] or ["nowhere"]

    def some(names):
        share = dice.choice([0, 0, 0.2, 0.6, 1])
        return [name for name in names if dice.random() < share]

    demands = [demand["id"] for demand in day["demands"]]
    return daybefore.Pins(
        vehicle={name: dice.choice(vehicles) for name in some(demands)},
        satellite={name: dice.choice(satellites) for name in some(some(demands))},
        days=some(vehicles),
        timetable=dice.random() < 0.3,
        promises=dice.random() < 0.3,
    )
