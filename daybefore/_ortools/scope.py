"""What the paper's models do not know: a dispatcher's pins, and the rules that came after them.

The fields that they do know are listed, so that a new rule is refused until a model is taught it.
"""

from collections.abc import Iterator

from pydantic import BaseModel

from daybefore._format.errors import InputError
from daybefore._format.pins import Pins
from daybefore._format.problem import Problem

_OF_PROBLEMS = """version name date timezone horizon profiles zones satellites depots truck_types
    freighter_types demands incompatible split delays on_time"""
_OF_TYPES = """id profile capacity count products zones satellites load_s max_trips shift
    max_duration_s range_m ends_at cost co2_g_per_km unload_s max_stops min_load depots parking_s
    max_linger_s"""
_OF_COSTS = "fixed per_trip per_km per_hour nuisance"


def unknown_rules(problem: Problem) -> Iterator[str]:
    """Each field of a day that the models would pass over, and where it is."""
    yield from (f"the `{name}`" for name in _other_fields(problem, _OF_PROBLEMS))
    for kind in [*problem.truck_types, *problem.freighter_types]:
        costs = [f"cost.{name}" for name in _other_fields(kind.cost, _OF_COSTS)]
        for name in [*_other_fields(kind, _OF_TYPES), *costs]:
            yield f"`{name}`, which vehicle type {kind.id!r} has"
    if pickup := next((demand for demand in problem.demands if demand.is_pickup), None):
        yield f"pickups, and the `kind` of demand {pickup.id!r} makes it one"


def _other_fields(record: BaseModel, known: str) -> list[str]:
    return [name for name, value in record if value and name not in known.split()]


def refuse_unknown(problem: Problem, pins: Pins, method: str) -> None:
    """Raise an `InputError` that names each kind of pin, and each rule, that stands in the way."""
    faults = [f"cannot keep `pins.{name}`" for name, value in pins if value]
    faults += [f"does not plan {rule}" for rule in unknown_rules(problem)]
    if faults:
        raise InputError(
            [f"The {method} method {fault}. Use the method `auto`." for fault in faults]
        )
