"""The breaks of a published plan. They are stored with the publication, to be read without it."""

from collections import Counter
from datetime import datetime
from typing import Any

from app.network.local_time import DayClock
from app.schedules.tables import DeliveryRow, Publication
from app.schedules.views import Pause, VehicleBreak
from daybefore import Plan

BreakKey = tuple[str | None, int]
"""A vehicle, and which of its breaks it is, from 1."""


def stored_breaks(publication: Publication, plan: Plan) -> list[dict[str, Any]]:
    """Every break of a plan in order of time, for `Publication.breaks`."""
    clock = DayClock(publication.day, publication.timezone)
    breaks = [
        VehicleBreak(
            start=clock.moment(round(rest.start)),
            end=clock.moment(round(rest.end)),
            truck=vehicle.id if fleet is plan.trucks else None,
            freighter=vehicle.id if fleet is plan.freighters else None,
        )
        for fleet in (plan.trucks, plan.freighters)
        for vehicle in fleet
        for rest in vehicle.breaks
    ]
    breaks.sort(key=lambda rest: rest.start.timestamp())
    return [rest.model_dump(mode="json") for rest in breaks]


def breaks_of(publication: Publication) -> list[VehicleBreak]:
    """Every vehicle's breaks."""
    return list(map(VehicleBreak.model_validate, publication.breaks or []))


def numbered_breaks(breaks: list[VehicleBreak]) -> dict[BreakKey, VehicleBreak]:
    """Breaks in order of time, each under a key that it has in every version of the day."""
    taken: Counter[str | None] = Counter()
    numbered = {}
    for rest in breaks:
        vehicle = rest.truck or rest.freighter
        taken[vehicle] += 1
        numbered[vehicle, taken[vehicle]] = rest
    return numbered


def breaks_before(publication: Publication, rows: list[DeliveryRow]) -> list[Pause]:
    """The breaks that the riders of a demand take before they come. They name nobody."""
    arrivals: dict[str | None, datetime] = {row.freighter: row.eta for row in rows}
    return [
        Pause(start=rest.start, end=rest.end)
        for rest in breaks_of(publication)
        if rest.freighter in arrivals and rest.start < arrivals[rest.freighter]
    ]
