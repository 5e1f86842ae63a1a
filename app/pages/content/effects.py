"""Whom a new plan concerns: the riders and drivers whose day changes, and the carriers."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass

from app.dispatch.changes import MOVED_FAR_S, NOTICED_S, Change
from daybefore._for_service.planning import PlannedDay, Route


@dataclass(frozen=True)
class VehicleEffect:
    """How one vehicle's day differs. An end is None in the plan that does not use it."""

    name: str
    is_truck: bool
    gained: int
    lost: int
    has_new_times: bool
    old_end_s: float | None
    new_end_s: float | None


def vehicle_effects(old: PlannedDay, new: PlannedDay) -> list[VehicleEffect]:
    """Those who must look at their sheet again, with the most changed first."""
    effects = []
    for name, route in (old.routes | new.routes).items():
        before, after = old.routes.get(name), new.routes.get(name)
        had, has = _freight(before), _freight(after)
        effect = VehicleEffect(
            name=name,
            is_truck=route.tier == "truck",
            gained=len(has - had),
            lost=len(had - has),
            has_new_times=bool(before and after and not _is_same_day(before, after)),
            old_end_s=before.span.end if before else None,
            new_end_s=after.span.end if after else None,
        )
        if had != has or effect.has_new_times:
            effects.append(effect)
    return sorted(effects, key=lambda effect: -effect.gained - effect.lost)


def _freight(route: Route | None) -> set[str]:
    return {item for stop in (route.vehicle.stops if route else ()) for item in stop.load}


def _is_same_day(old: Route, new: Route) -> bool:
    return len(old.visits) == len(new.visits) and all(
        one.place == other.place and abs(one.start - other.start) < NOTICED_S
        for one, other in zip(old.vehicle.stops[:-1], new.vehicle.stops[:-1], strict=True)
    )


def is_felt(change: Change) -> bool:
    """Whether the customer would want to be told."""
    return change.shift_s is None or abs(change.shift_s) > MOVED_FAR_S


def carrier_effects(changes: Iterable[Change]) -> dict[str, Counter[str]]:
    """For each carrier, how many of its orders change in each way that a customer would feel."""
    counts: dict[str, Counter[str]] = {}
    for change in filter(is_felt, changes):
        counts.setdefault(change.carrier or "", Counter())[change.change] += 1
    return dict(sorted(counts.items()))
