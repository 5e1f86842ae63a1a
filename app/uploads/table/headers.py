"""What a header means."""

import re
from dataclasses import replace
from decimal import Decimal

from app.core.errors import Invalid
from app.uploads.cells.words import CLOCK_FORMS, UNITS, key_of, words_of
from app.uploads.files.sheets import Row, shown
from app.uploads.table.contact_headers import contact_meaning, without_party
from app.uploads.table.mapping import Mapping, Scaled, Target
from app.uploads.table.meanings import (
    ADDRESS_FIELDS,
    CONTACT_FIELDS,
    IGNORED,
    LOOSE,
    MAPPED,
    STREET_FIELDS,
    TIME_FIELDS,
    Basis,
    Meaning,
    Party,
)
from app.uploads.table.vocabulary import (
    ASIDES,
    COMPANY_WORDS,
    FIELD_WORDS,
    LOAD_UNITS,
    LOOSE_WORDS,
    NAME_WORDS,
    QUALIFIERS,
    SIZE_QUALIFIERS,
    SIZE_WORDS,
)
from daybefore._for_service.formats import suggestion

_MOST_WORDS = 10
_FIELDS = {
    word: (field, rank)
    for first, vocabulary in ((LOOSE, LOOSE_WORDS), (0, FIELD_WORDS))
    for field, words in vocabulary.items()
    for rank, word in enumerate(words, start=first)
}
_DIMENSIONS = {word: dimension for dimension, words in SIZE_WORDS.items() for word in words}
_COMPOUND = re.compile(rf"({'|'.join(filter(None, SIZE_QUALIFIERS))})({'|'.join(_DIMENSIONS)})")


class HeaderReader:
    """Knows our headers in their usual spellings, the network's units, and a carrier's mapping."""

    def __init__(self, units: list[str], mapping: Mapping) -> None:
        self._units = {key_of(unit): unit for unit in units}
        self._mapping = mapping
        self._mapped = {key_of(header) or header: to for header, to in mapping.columns.items()}

    def meaning(self, header: str) -> Meaning | None:
        """What a header means, if that is known."""
        key = key_of(header) or header
        return (
            self._target(self._mapped[key]) if key in self._mapped else self._usual_meaning(header)
        )

    def meanings(self, header: Row) -> dict[int, Meaning]:
        """What the columns under a header mean, by their indexes."""
        found = {index: self.meaning(shown(cell)) for index, cell in enumerate(header.cells)}
        if self.goes_by_position(header):
            found |= {
                number - 1: self._target(to) for number, to in self._mapping.positions.items()
            }
        known = {index: meaning for index, meaning in found.items() if meaning}
        return {index: _beside(meaning, list(known.values())) for index, meaning in known.items()}

    def goes_by_position(self, header: Row) -> bool:
        """Whether the saved positions are for this file: its headers do not say otherwise."""
        if self._mapping.header_row is not None:
            return True
        for number, target in self._mapping.positions.items():
            theirs, ours = self.meaning(shown(header.at(number - 1))), self._target(target)
            if theirs and ours and (theirs.also or theirs).field != (ours.also or ours).field:
                return False
        return True

    def check_mapping(self) -> None:
        """Refuse a mapping to a column or a unit that we do not have."""
        for target in (*self._mapped.values(), *self._mapping.positions.values()):
            meaning = self._target(target)
            name = target.to if isinstance(target, Scaled) else target or ""
            if meaning is None or (meaning.field == "size" and meaning.part is None):
                ours = [*FIELD_WORDS, *LOOSE_WORDS, *CONTACT_FIELDS, *self._units.values()]
                hint = suggestion(name, ours) or "."
                raise Invalid(f"The mapping names the column `{name}`, which is none of ours{hint}")
            if isinstance(target, Scaled) and meaning.field not in ("size", "service_s"):
                raise Invalid(
                    f"Only a size or `service_s` takes a factor, and `{name}` is neither."
                )
        for unit in self._mapping.default_size.keys() - self._units.values():
            ours = list(self._units.values())
            raise Invalid(
                f"The default size is in `{unit}`, where vehicles carry {', '.join(ours)}."
            )

    def _target(self, target: Target) -> Meaning | None:
        if target is None:
            return Meaning(IGNORED, rank=MAPPED)
        meaning = self._usual_meaning(target.to if isinstance(target, Scaled) else target)
        if meaning and isinstance(target, Scaled):
            meaning = replace(meaning, factor=Decimal(str(target.factor)))
        if meaning and meaning.also:
            return replace(meaning, also=replace(meaning.also, rank=MAPPED))
        return meaning and replace(meaning, rank=MAPPED)

    def _usual_meaning(self, header: str) -> Meaning | None:
        words = words_of(header)
        if not words or len(words) > _MOST_WORDS:
            return None
        key, meaning = "".join(words), self._meaning_of(words)
        if meaning and meaning.field == "customer" and key in NAME_WORDS | COMPANY_WORDS:
            name = contact_meaning(key) or Meaning("company", rank=2 * LOOSE)
            return replace(meaning, also=name)
        return meaning or self._qualified_size(words) or _contact(words) or self._qualified(words)

    def _qualified_size(self, words: tuple[str, ...]) -> Meaning | None:
        """As in "Total kg", "Weight per item (g)" and "Stückgewicht"."""
        if match := _COMPOUND.fullmatch(words[0]):
            words = (*match.groups(), *words[1:])
        senses = {SIZE_QUALIFIERS[word] for word in words if word in SIZE_QUALIFIERS}
        rest = tuple(word for word in words if word not in SIZE_QUALIFIERS)
        is_plain = len(words) > 1 and words[0] in QUALIFIERS and rest == words[1:]
        if len("".join(rest)) < 2 and not is_plain:  # "Item L" is rather a length than litres.
            return None
        meaning = self._meaning_of(rest)
        if meaning is None or meaning.field != "size":
            return None
        basis = _basis(senses)
        rank = 0 if is_plain else LOOSE + (basis != "order") + (basis in ("item", "parcel"))
        return replace(meaning, basis=basis, is_picked_up="pickup" in senses, rank=rank)

    def _qualified(self, words: tuple[str, ...]) -> Meaning | None:
        """As in "GPS latitude" and "Drop-off time window"."""
        if words[0] in QUALIFIERS and (meaning := self._meaning_of(words[1:])):
            return meaning if meaning.field in ("size", "lat", "lon") else None
        key = "".join(words)
        readings = [(Party.UNSAID, key.removeprefix("address")), *without_party(key)]
        for party, rest in readings:
            meaning = _field_named(rest.removeprefix("address"), None)
            is_of_time = "window" in rest or "time" in rest or "slot" in rest
            wanted = ("lat", "lon", "location", *(TIME_FIELDS if is_of_time else ()))
            if meaning and meaning.field in wanted and party < Party.PAYER:
                return replace(meaning, rank=LOOSE)
        return None

    def _meaning_of(self, words: tuple[str, ...]) -> Meaning | None:
        if "".join(words) in self._units:
            return self._size("any", "".join(words))
        for length in range(len(words), -1, -1):
            name, unit = "".join(words[:length]), _unit_in(words[length:])
            if meaning := self._size_named(name, unit) or _field_named(name, unit):
                is_a_time = "time" in words[length:]  # "Order time" is no order's id.
                return (
                    None if is_a_time and meaning.field in ("id", "item", "is_pickup") else meaning
                )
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


def _contact(words: tuple[str, ...]) -> Meaning | None:
    """ "Address (required)" is the address."""
    return contact_meaning("".join(words).removesuffix("required").removesuffix("optional"))


def _beside(meaning: Meaning, others: list[Meaning]) -> Meaning:
    """A column that is mapped to a part of a name or an address joins the file's other parts."""
    if not (meaning.is_mapped and meaning.field in CONTACT_FIELDS):
        return meaning
    kin = STREET_FIELDS if meaning.field in ADDRESS_FIELDS else CONTACT_FIELDS
    parties = (each.party for each in others if each.field in kin and not each.is_mapped)
    return replace(meaning, party=min([Party.UNSAID, *parties]))


def _basis(senses: set[str]) -> Basis:
    if "unit" in senses or {"per", "item"} <= senses:
        return "item"
    if "item" in senses or "line" in senses:
        return "row" if senses & {"line", "total"} else "item"
    if {"per", "parcel"} <= senses:
        return "parcel"
    return "order" if "order" in senses else "total" if "total" in senses else "row"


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
