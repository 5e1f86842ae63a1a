"""What a header means."""

import re
from dataclasses import dataclass, replace
from decimal import Decimal

from app.core.errors import Invalid
from app.uploads.cells.words import CLOCK_FORMS, UNITS, key_of, words_of
from app.uploads.table.mapping import Mapping, Scaled
from app.uploads.table.vocabulary import ASIDES, FIELD_WORDS, LOAD_UNITS, QUALIFIERS, SIZE_WORDS
from daybefore._for_service.formats import suggestion

IGNORED = "ignored"
LABEL_FIELDS = ("id", "customer", "reference", "carrier")
LOCATION_FIELDS = ("location", "lat", "lon", "x", "y", "index")
TIME_FIELDS = ("available_from", "window_from", "window_to", "windows")

_MOST_WORDS = 10
_FIELDS = {
    word: (field, rank) for field, words in FIELD_WORDS.items() for rank, word in enumerate(words)
}
_DIMENSIONS = {word: dimension for dimension, words in SIZE_WORDS.items() for word in words}


@dataclass(frozen=True)
class Meaning:
    """What a column holds."""

    field: str
    part: str | None = None
    """Of a size, the network's unit, or None if it has no such. Of a window, its number."""
    unit: str | None = None
    """The unit or the form of the cells, where the header gives one."""
    factor: Decimal = Decimal(1)
    rank: int = 0
    """Lower is closer to our own name for the field."""


class HeaderReader:
    """Knows our headers in their usual spellings, the network's units, and a carrier's mapping."""

    def __init__(self, units: list[str], mapping: Mapping) -> None:
        self._units = {key_of(unit): unit for unit in units}
        self._mapped = {key_of(header) or header: to for header, to in mapping.columns.items()}

    def meaning(self, header: str) -> Meaning | None:
        """What a header means, if that is known."""
        key = key_of(header) or header
        if key not in self._mapped:
            return self._usual_meaning(header)
        target = self._mapped[key]
        if target is None:
            return Meaning(IGNORED)
        meaning = self._usual_meaning(target.to if isinstance(target, Scaled) else target)
        if meaning and isinstance(target, Scaled):
            meaning = replace(meaning, factor=Decimal(str(target.factor)))
        return meaning and replace(meaning, rank=-1)

    def check_mapping(self) -> None:
        """Refuse a mapping to a column that we do not have."""
        for header, target in self._mapped.items():
            meaning = self.meaning(header)
            name = target.to if isinstance(target, Scaled) else target or ""
            if meaning is None or (meaning.field == "size" and meaning.part is None):
                hint = suggestion(name, [*FIELD_WORDS, *self._units.values()]) or "."
                raise Invalid(f"The mapping names the column `{name}`, which is none of ours{hint}")
            if isinstance(target, Scaled) and meaning.field not in ("size", "service_s"):
                raise Invalid(
                    f"Only a size or `service_s` takes a factor, and `{name}` is neither."
                )

    def _usual_meaning(self, header: str) -> Meaning | None:
        words = words_of(header)
        if len(words) > _MOST_WORDS:
            return None
        meaning = self._meaning_of(words)
        if meaning is None and len(words) > 1 and words[0] in QUALIFIERS:
            meaning = self._meaning_of(words[1:])
            return meaning if meaning and meaning.field in ("size", "lat", "lon") else None
        return meaning

    def _meaning_of(self, words: tuple[str, ...]) -> Meaning | None:
        if "".join(words) in self._units:
            return self._size("any", "".join(words))
        for length in range(len(words), -1, -1):
            name, unit = "".join(words[:length]), _unit_in(words[length:])
            if meaning := self._size_named(name, unit) or _field_named(name, unit):
                return meaning
        return _field_run_together("".join(words)) or self._size_run_together("".join(words))

    def _size_named(self, name: str, unit: str | None) -> Meaning | None:
        if name in _DIMENSIONS and (unit is None or self._is_size_unit(unit)):
            return self._size(_DIMENSIONS[name], unit)
        if not name and unit is not None and self._is_size_unit(unit):
            return self._size("any", unit)
        return None

    def _size_run_together(self, key: str) -> Meaning | None:
        """As in WEIGHTKG."""
        names = (name for name in _DIMENSIONS if key.startswith(name) and key != name)
        return next(
            filter(None, (self._size_named(name, key[len(name) :]) for name in names)), None
        )

    def _is_size_unit(self, unit: str) -> bool:
        is_measure = unit in UNITS and UNITS[unit].dimension != "time"
        return is_measure or unit in self._units or unit in LOAD_UNITS

    def _size(self, dimension: str, unit: str | None) -> Meaning | None:
        if unit in self._units:
            return Meaning("size", self._units[unit], unit)
        if unit is None and dimension == "any":
            return None
        dimension = UNITS[unit].dimension if unit in UNITS else dimension
        alike = (
            ours
            for key, ours in self._units.items()
            if key in UNITS and UNITS[key].dimension == dimension
        )
        return Meaning("size", next(alike, None), unit)


def _unit_in(words: tuple[str, ...]) -> str | None:
    """What follows a header's name, less the words that say nothing."""
    if "".join(words) in ASIDES:
        return None
    if "".join(words) in UNITS:
        return "".join(words)
    return "".join(word for word in words if word not in ASIDES) or None


def _field_named(name: str, unit: str | None) -> Meaning | None:
    number = re.search(r"\d+", name)
    field, rank = _FIELDS.get(re.sub(r"\d+", "", name, count=1), (None, 0))
    if field is None or (number and not field.startswith("window")):
        return None
    is_of_time = unit in CLOCK_FORMS or (unit in UNITS and UNITS[unit].dimension == "time")
    if unit is not None and not (is_of_time and field in (*TIME_FIELDS, "service_s")):
        return None
    part = (number[0] if number else "1") if field.startswith("window") else None
    return Meaning(field, part, unit, rank=rank)


def _field_run_together(key: str) -> Meaning | None:
    """As in SERVICEMIN. `services` is no such case, though it ends like `service_s`."""
    units = (unit for unit in UNITS if key.endswith(unit) and len(unit) > 1)
    return next(filter(None, (_field_named(key[: -len(unit)], unit) for unit in units)), None)
