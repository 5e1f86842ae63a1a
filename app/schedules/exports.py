"""A schedule as a file for a spreadsheet, a map or a calendar."""

import hashlib
import json
import re
from datetime import UTC, date, datetime, timedelta
from typing import Literal, NamedTuple

from icalendar import Calendar, Event, Timezone, TimezoneStandard
from sqlalchemy.orm import Session

from app.accounts.callers import Caller
from app.core.errors import NotFound
from app.schedules.breaks import BreakKey, numbered_breaks
from app.schedules.reading import dropped_breaks, read_schedule, withdrawn_deliveries
from app.schedules.spreadsheets import XLSX, as_csv, as_workbook
from app.schedules.views import Delivery, Schedule, VehicleBreak

Format = Literal["csv", "xlsx", "geojson", "ics"]

MEDIA_TYPES: dict[Format, str] = {
    "csv": "text/csv",
    "xlsx": XLSX,
    "geojson": "application/geo+json",
    "ics": "text/calendar",
}
_CONTROL_CHARACTERS = re.compile(r"[\x00-\x1f\x7f]+")


class Export(NamedTuple):
    """A file to download."""

    content: bytes
    media_type: str
    filename: str


def export(
    session: Session, caller: Caller, day: date, format: Format, version: int | None, base_url: str
) -> Export:
    """Write out what the caller may see of a version, or with none of the version in force."""
    schedule = read_schedule(session, caller, day, version=version, base_url=base_url)
    if schedule.version is None:
        raise NotFound(f"No schedule is published for {schedule.date} yet.")
    if format == "ics":
        withdrawn = withdrawn_deliveries(session, caller, schedule, base_url)
        content = _as_calendar(schedule, withdrawn, dropped_breaks(session, caller, schedule))
    else:
        content = {"csv": as_csv, "xlsx": as_workbook, "geojson": _as_geojson}[format](schedule)
    filename = f"schedule-{schedule.date}-v{schedule.version}.{format}"
    return Export(content, MEDIA_TYPES[format], filename)


def _as_geojson(schedule: Schedule) -> bytes:
    features = [
        {
            "type": "Feature",
            "geometry": _point(item.location),
            "properties": item.model_dump(mode="json"),
        }
        for item in schedule.items
    ]
    about = schedule.model_dump(mode="json", include={"date", "version", "unserved", "breaks"})
    collection = {"type": "FeatureCollection", **about, "features": features}
    return json.dumps(collection, ensure_ascii=False).encode()


def _point(location: dict[str, float]) -> dict[str, object] | None:
    """GeoJSON knows only the globe, so a location on a plane or in a matrix has no geometry."""
    if "lat" not in location:
        return None
    return {"type": "Point", "coordinates": [location["lon"], location["lat"]]}


def _as_calendar(
    schedule: Schedule, withdrawn: list[Delivery], dropped: dict[BreakKey, VehicleBreak]
) -> bytes:
    """A calendar program keeps an event that a later file leaves out, unless it is cancelled."""
    calendar = Calendar()
    calendar.add("prodid", "-//Daybefore//Schedule//EN")
    calendar.add("version", "2.0")
    for status, items in (("CONFIRMED", schedule.items), ("CANCELLED", withdrawn)):
        for item in items:
            calendar.add_component(_event(schedule, item, status))
    for status, breaks in (("CONFIRMED", numbered_breaks(schedule.breaks)), ("CANCELLED", dropped)):
        for key, rest in breaks.items():
            calendar.add_component(_break_event(schedule, key, rest, status))
    if not calendar.subcomponents:
        calendar.add_component(_universal_time())
    return bytes(calendar.to_ical())


def _universal_time() -> Timezone:
    """RFC 5545 wants at least one component in a calendar. A time zone shows as nothing."""
    standard, zone = TimezoneStandard(), Timezone()
    standard.add("dtstart", datetime(1970, 1, 1))
    standard.add("tzoffsetfrom", timedelta())
    standard.add("tzoffsetto", timedelta())
    zone.add("tzid", "UTC")
    zone.add_component(standard)
    return zone


def _event(schedule: Schedule, item: Delivery, status: str) -> Event:
    """The promised window. A later version has the same UID, so importing it moves the event."""
    assert schedule.published_at is not None
    token = item.tracking_url.rpartition("/")[2]
    start, end = item.promised_from.astimezone(UTC), item.promised_to.astimezone(UTC)
    event = Event()
    event.add("uid", f"{hashlib.sha256(token.encode()).hexdigest()[:32]}-{item.part or 1}")
    event.add("sequence", schedule.version)
    event.add("status", status)
    event.add("dtstamp", schedule.published_at.astimezone(UTC))
    event.add("dtstart", start)
    if end > start:
        event.add("dtend", end)
    event.add("summary", _CONTROL_CHARACTERS.sub(" ", _summary(item)))
    details = filter(None, [_description(item), item.phone, item.notes])
    event.add("description", "\n".join(_CONTROL_CHARACTERS.sub(" ", each) for each in details))
    if item.address:
        event.add("location", _CONTROL_CHARACTERS.sub(" ", item.address))
    event.add("url", item.tracking_url)
    if "lat" in item.location:
        event.add("geo", (item.location["lat"], item.location["lon"]))
    return event


def _break_event(schedule: Schedule, key: BreakKey, rest: VehicleBreak, status: str) -> Event:
    """A vehicle's first, second or later break, which has the same UID in every version."""
    assert schedule.published_at is not None
    vehicle, number = key
    name = f"{schedule.date} {vehicle}"
    event = Event()
    event.add("uid", f"{hashlib.sha256(name.encode()).hexdigest()[:32]}-break-{number}")
    event.add("sequence", schedule.version)
    event.add("status", status)
    event.add("dtstamp", schedule.published_at.astimezone(UTC))
    event.add("dtstart", rest.start.astimezone(UTC))
    event.add("dtend", rest.end.astimezone(UTC))
    event.add("summary", _CONTROL_CHARACTERS.sub(" ", f"Break of {vehicle}"))
    return event


def _description(item: Delivery) -> str:
    if item.outcome and item.outcome_at:
        return f"{item.outcome.capitalize()} at {item.outcome_at:%H:%M}."
    return f"Expected at {item.eta:%H:%M}."


def _summary(item: Delivery) -> str:
    whom = item.name or item.customer
    by, at = ("for", "at") if item.kind == "pickup" else ("from", "to")
    return (
        f"{item.kind.capitalize()} {item.demand}"
        + (f" (part {item.part})" if item.part else "")
        + (f" {by} {item.carrier}" if item.carrier else "")
        + (f" {at} {whom}" if whom else "")
    )
