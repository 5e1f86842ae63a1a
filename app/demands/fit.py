"""Whether a demand fits the network. It is asked at submission, and again when a day is frozen."""

from collections.abc import Iterator
from functools import lru_cache

from app.demands.schemas import Fields
from app.network.schemas import Network
from daybefore._for_service.formats import FieldPath, quoted, suggestion

Misfits = Iterator[tuple[FieldPath, str]]

_NAMES_IN_A_HINT = 8


class Fit:
    """Tests the demands of one day against a network."""

    def __init__(self, network: Network) -> None:
        self._zones = frozenset(zone.id for zone in network.zones)
        self._satellites = frozenset(satellite.id for satellite in network.satellites)
        self._units = frozenset(network.units())
        self._area = network.area()
        profiles = [network.profiles[each.profile] for each in network.vehicle_types()]
        self._goes_by_coordinates = any(profile.durations_s is None for profile in profiles)
        kinds = (_coordinates(vars(place.location)) for place in network.places())
        self._coordinates = next(filter(None, kinds), None)

    def misfits(self, demand: Fields) -> Misfits:
        """What the demand names that the network lacks. No problem file can hold these."""
        if "zone" in demand and demand["zone"] not in self._zones:
            yield ("zone",), _unknown("zone", demand["zone"], self._zones)
        for name in demand.get("satellites", []):
            if name not in self._satellites:
                yield ("satellites",), _unknown("satellite", name, self._satellites)
                break
        for unit in demand.get("size", {}):
            if unit not in self._units:
                yield ("size", unit), _unknown("unit", unit, self._units)
        kind = _coordinates(demand.get("location", {}))
        self._coordinates = self._coordinates or kind
        if self._goes_by_coordinates and kind not in (None, self._coordinates):
            yield ("location",), f"it has {kind}, where the network has {self._coordinates}"

    def outside(self, location: object) -> str | None:
        """Why a location, which may not have been validated, is not in the service area."""
        match location:
            case {"lat": int() | float() as lat, "lon": int() | float() as lon}:
                if abs(lat) <= 360 and abs(lon) <= 360:
                    return self._area.refusal(lat, lon)
        return None


def _coordinates(location: Fields) -> str | None:
    if location.get("lat") is not None:
        return "`lat` and `lon`"
    return None if location.get("x") is None else "`x` and `y`"


@lru_cache(maxsize=256)
def _unknown(noun: str, name: str, known: frozenset[str]) -> str:
    hint = suggestion(name, known)
    if not hint and 0 < len(known) <= _NAMES_IN_A_HINT:
        hint = f"; it has {', '.join(sorted(known))}"
    return f"the network has no {noun} {quoted(name)}{hint}"
