"""The network on one day: its calendars looked up, and its times in elapsed seconds."""

from collections.abc import Mapping, Sequence
from datetime import date
from typing import Any, TypeVar

from pydantic import BaseModel

from app.network.local_time import DayClock
from app.network.schemas import (
    OFF,
    BreakRule,
    FreighterType,
    Network,
    Profile,
    RosterEntry,
    Satellite,
    TruckType,
    Zone,
)
from app.network.typed_times import DailyWindow, TimeReader, Weekday, weekday_of
from daybefore import InputError
from daybefore._for_service.formats import quoted

ORDINARY_DAY = date(2001, 1, 10)
"""A day on which no clocks changed, for checking times that hold on many days."""
UNUSED_SPEED_KMH = 20
"""Makes a profile of streets valid until the run has fetched its matrices."""

_CALENDARS = {"open_by_weekday", "open_by_date", "count_by_weekday", "count_by_date"}

Value = TypeVar("Value")


def time_reader(network: Network, day: date, *, daily: bool = False) -> TimeReader:
    """Reads the times that people type for this day."""
    return TimeReader(DayClock(day, network.timezone), network.horizon, daily=daily)


def network_on(network: Network, day: date) -> dict[str, Any]:
    """The day's problem file, with no demands. Raises InputError where a window is backwards."""
    return _DayOfNetwork(network, day).document()


def _fields(record: BaseModel, *without: str) -> dict[str, Any]:
    return record.model_dump(exclude_unset=True, exclude_none=True, exclude={*_CALENDARS, *without})


class _DayOfNetwork:
    def __init__(self, network: Network, day: date) -> None:
        self.network = network
        self.day = day
        self.times = time_reader(network, day, daily=True)
        self.faults: list[str] = []
        self.at_work = [entry for entry in network.roster if entry.shift_on(day) != OFF]
        named = {entry.type for entry in network.roster}
        self.all_off = named - {entry.type for entry in self.at_work}
        """Types that must get a `count` of 0: with no roster, they would have any vehicle."""

    def document(self) -> dict[str, Any]:
        network = self.network
        document = {
            "version": network.version,
            "name": network.name,
            "date": self.day.isoformat(),
            "timezone": network.timezone,
            "horizon": self.times.horizon,
            "profiles": {name: self._profile(each) for name, each in network.profiles.items()},
            "zones": [self._place("Zone", zone) for zone in network.zones],
            "satellites": [self._place("Satellite", each) for each in network.satellites],
            "depots": [_fields(depot) for depot in network.depots],
            "truck_types": [self._fleet("Truck type", each) for each in network.truck_types],
            "freighter_types": [
                self._fleet("Freighter type", each) for each in network.freighter_types
            ],
            "incompatible": network.incompatible,
            "split": network.split,
            "on_time": network.on_time,
            "delays": network.delays and network.delays.model_dump(),
        }
        if self.at_work:
            document["roster"] = [self._roster_entry(entry) for entry in self.at_work]
        if self.faults:
            raise InputError(self.faults)
        return document

    def _profile(self, profile: Profile) -> dict[str, Any]:
        # Matrices are passed on as they are, since copying them would take most of the time.
        fields = {name: getattr(profile, name) for name in profile.model_fields_set - {"osrm"}}
        if profile.osrm is not None:
            fields["speed_kmh"] = profile.speed_kmh or UNUSED_SPEED_KMH
        fields["congestion"] = [
            {"from": self.times.time(entry.start)}
            | {name: getattr(entry, name) for name in entry.model_fields_set - {"start"}}
            for entry in profile.congestion
        ]
        if self.times.is_night:
            fields["congestion"].sort(key=lambda entry: entry["from"])
        return fields

    def _place(self, noun: str, place: Zone | Satellite) -> dict[str, Any]:
        hours = self._look_up(place.open, place.open_by_weekday, place.open_by_date)
        fields = _fields(place, "open")
        if hours is not None:
            fields["open"] = self._windows(hours, f"{noun} {quoted(place.id)}, field `open`")
        return fields

    def _fleet(self, noun: str, fleet: TruckType | FreighterType) -> dict[str, Any]:
        name = f"{noun} {quoted(fleet.id)}"
        fields = _fields(fleet)
        fields["count"] = self._look_up(fleet.count, fleet.count_by_weekday, fleet.count_by_date)
        if fleet.id in self.all_off:
            fields["count"] = 0
        if fleet.shift is not None:
            fields["shift"] = self._window(fleet.shift, f"{name}, field `shift`")
        if fleet.breaks:
            fields["breaks"] = [self._break(rule, name) for rule in fleet.breaks]
        if fleet.cost.nuisance:
            nuisance = self._windows(fleet.cost.nuisance, f"{name}, field `cost.nuisance`")
            fields["cost"]["nuisance"] = nuisance
        return fields

    def _break(self, rule: BreakRule, name: str) -> dict[str, Any]:
        if rule.start is None or rule.end is None:
            return _fields(rule)
        starts = DailyWindow.model_validate({"from": rule.start, "to": rule.end})
        return _fields(rule) | (self._window(starts, f"{name}, field `breaks`") or {})

    def _roster_entry(self, entry: RosterEntry) -> dict[str, Any]:
        fields = _fields(entry, "shift", "shift_by_weekday", "shift_by_date")
        if isinstance(shift := entry.shift_on(self.day), DailyWindow):
            fields["shift"] = self._window(shift, f"Roster entry {quoted(entry.id)}, field `shift`")
        return fields

    def _look_up(
        self, usual: Value, by_weekday: Mapping[Weekday, Value], by_date: Mapping[date, Value]
    ) -> Value:
        return by_date.get(self.day, by_weekday.get(weekday_of(self.day), usual))

    def _window(self, window: DailyWindow, name: str) -> dict[str, Any] | None:
        return next(iter(self._windows([window], name)), None)

    def _windows(self, windows: Sequence[DailyWindow], name: str) -> list[dict[str, Any]]:
        converted = []
        for window in windows:
            try:
                converted.append(_fields(window) | self.times.window(window.start, window.end))
            except ValueError as error:
                self.faults.append(f"{name}: {error}.")
        return converted
