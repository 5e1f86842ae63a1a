"""Whether a network makes a valid problem on every day of its calendars."""

from collections.abc import Iterator
from typing import Any, get_args

from app.core.errors import Invalid, TooLarge
from app.core.settings import load
from app.network.one_day import ORDINARY_DAY, network_on
from app.network.schemas import OFF, Kind, Network, RosterEntry, Satellite, Zone
from app.network.settings import NetworkLimits
from daybefore import InputError, read_problem
from daybefore._for_service.formats import fields_of, inconsistencies, validate

_NO_CALENDAR: dict[str, Any] = {"open_by_weekday": {}, "open_by_date": {}}


def read_network(document: object) -> Network:
    """Make a network of JSON data, or refuse it with every fault."""
    if "demands" in fields_of(document):
        raise Invalid("A network has no `demands`. Post them to /v1/days/{date}/demands.")
    _refuse_past_limits(document)
    try:
        network = validate(Network, document)
    except InputError as error:
        raise InputError(error.faults + inconsistencies(document)) from None
    read_problem(network_on(_with_calendars_spread_out(network), ORDINARY_DAY))
    return network


def _refuse_past_limits(document: object) -> None:
    limits = load(NetworkLimits)
    sections = [fields_of(document).get(kind) for kind in get_args(Kind)]
    records = sum(len(section) for section in sections if isinstance(section, list | dict))
    if records > limits.max_network_records:
        raise TooLarge(
            f"The network has {records:,} records; the limit is {limits.max_network_records:,}."
        )
    for name, profile in fields_of(fields_of(document).get("profiles")).items():
        for matrix in map(fields_of(profile).get, ("durations_s", "distances_m")):
            if isinstance(matrix, list) and len(matrix) > limits.max_matrix_rows:
                raise TooLarge(
                    f"Profile {name[:80]!r} has a matrix of {len(matrix):,} rows;"
                    f" the limit is {limits.max_matrix_rows:,}."
                )


def _with_calendars_spread_out(network: Network) -> Network:
    """Each calendar entry as a record of its own, so that one problem puts them all to the test."""
    return network.model_copy(
        update={
            kind: [
                *(place.model_copy(update=_NO_CALENDAR) for place in places),
                *(entry for place in places for entry in _entries(place)),
            ]
            for kind, places in (("zones", network.zones), ("satellites", network.satellites))
        }
        | {"roster": [shift for entry in network.roster for shift in _shifts(entry)]}
    )


def _entries(place: Zone | Satellite) -> Iterator[Zone | Satellite]:
    for calendar in (place.open_by_weekday, place.open_by_date):
        for day, hours in calendar.items():
            changes = {"id": f"{place.id} on {day}", "open": hours}
            yield place.model_copy(update=changes | _NO_CALENDAR)


def _shifts(entry: RosterEntry) -> Iterator[RosterEntry]:
    """The entry itself, even if it is never at work, and each of its calendars' hours."""
    own = None if entry.shift == OFF else entry.shift
    usual = entry.model_copy(update={"shift": own, "shift_by_weekday": {}, "shift_by_date": {}})
    yield usual
    for day, shift in (*entry.shift_by_weekday.items(), *entry.shift_by_date.items()):
        if shift != OFF:
            yield usual.model_copy(update={"id": f"{entry.id} on {day}", "shift": shift})
