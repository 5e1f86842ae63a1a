"""Whether a house lies where the rest of the typed line says: in that town, with that postcode.

The server ignores a wrong postcode, and finds nothing if it is sent one word that it does not
know. So it is asked only for the street and the number, and the rest is compared here.
"""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache
from itertools import groupby

from app.addresses.geocoder import Geocoder
from app.addresses.nominatim import Hit
from app.addresses.readings import Reading, Word
from app.addresses.spelling import folded, is_contraction, is_same
from app.addresses.vocabulary import COMPANY_SIGNS, NUMBER_SUFFIXES, PARTS_OF_A_HOUSE

TOWNS = ("city", "town", "village", "municipality", "hamlet")
"""The parts of a hit's address that name its town."""

_MOST_WORDS_OF_A_TOWN = 4
_POSTCODE = re.compile(
    r"\b(?:\d{4,6}|\d{3} \d{2}|\d{2}-\d{3}"
    r"|[a-z]{1,2}\d[a-z\d]? ?\d[a-z]{2}|[a-z]\d[a-z] ?\d[a-z]\d)\b"
)


@dataclass(frozen=True)
class _Phrase:
    """Words beside the address that may be a town."""

    words: list[Word]
    touches_the_street: bool
    """Then they may be part of its name, as "Old" is in "Old Mill Road"."""

    @property
    def text(self) -> str:
        return " ".join(word.text for word in self.words)


class Locality:
    """What a reading leaves over."""

    def __init__(self, reading: Reading, geocoder: Geocoder) -> None:
        self._districts, self._houses = cache(geocoder.districts), cache(geocoder.houses)
        self._phrases = list(_phrases(reading))
        rest = (
            word.text.lower()
            for at, word in enumerate(reading.line)
            if at != reading.number_at and at not in reading.street_at
            if at == 0 or reading.line[at - 1].plain not in PARTS_OF_A_HOUSE
        )
        self._postcodes = ["".join(folded(code)) for code in _POSTCODE.findall(" ".join(rest))]

    @property
    def possible_towns(self) -> list[str]:
        """The words that may name the town."""
        return [phrase.text for phrase in self._phrases]

    def objection(self, house: Hit) -> str | None:
        """Why this may not be the house that was meant."""
        own = _postcode(house)
        digits = re.sub(r"\D", "", own)
        comparable = [code for code in self._postcodes if len(code) in (len(own), len(digits))]
        # Postcodes on the map are often a neighbour's, so only another region counts.
        if comparable and all(code[:2] != own[:2] for code in comparable):
            return "The house on the map has another postcode."
        names_its_town = any(self._is_town_of(phrase, house) for phrase in reversed(self._phrases))
        for phrase in self._phrases:
            if names_its_town and not phrase.touches_the_street:
                continue
            if not (self._parts_named(phrase.words, house) or self._is_town_of(phrase, house)):
                return f"The house on the map does not fit “{phrase.text}”."
        return None

    def has_its_postcode(self, house: Hit) -> bool:
        """Whether the line has exactly this house's postcode."""
        return _postcode(house) in self._postcodes

    def _is_town_of(self, phrase: _Phrase, house: Hit) -> bool:
        if house.address.keys() & TOWNS:
            return not self._parts_named(phrase.words, house).isdisjoint(TOWNS)
        # The map has no town here. The server can still search by the town in a house's own tags.
        found = self._houses(house.address["road"], house.address["house_number"], phrase.text)
        return any(hit.address == house.address for hit in found)

    def _parts_named(self, words: list[Word], house: Hit) -> set[str]:
        """The parts of a house's address that words name. Empty unless every word is used."""
        for length in range(min(len(words), _MOST_WORDS_OF_A_TOWN), 0, -1):
            if parts := self._parts_called(" ".join(word.text for word in words[:length]), house):
                if length == len(words):
                    return parts
                if more := self._parts_named(words[length:], house):
                    return parts | more
        return set()

    def _parts_called(self, text: str, house: Hit) -> set[str]:
        typed = folded(text)
        own = {part: folded(name) for part, name in house.address.items() if part != "road"}
        if parts := {part for part, name in own.items() if is_same(typed, name)}:
            return parts
        # The server knows a town's names in other languages.
        meant = [
            folded(district.name or "")
            for district in self._districts(text)
            if any(is_same(typed, folded(name)) for name in district.names)
        ]
        if meant:
            return {part for part, name in own.items() if name in meant}
        return {part for part in TOWNS if part in own and _abbreviates("".join(typed), own[part])}


def _abbreviates(typed: str, town: list[str]) -> bool:
    """Three letters, or only consonants. A longer word could be a town's whole name."""
    looks_short = len(typed) == 3 or (len(typed) > 3 and not re.search("[aeiouy]", typed[1:]))
    return looks_short and is_contraction(typed, "".join(town))


def _postcode(house: Hit) -> str:
    return "".join(folded(house.address.get("postcode", "")))


def _phrases(reading: Reading) -> Iterator[_Phrase]:
    line, street = reading.line, reading.street_at
    first, last = min(reading.number_at, street.start), max(reading.number_at, street[-1])
    for part, grouped in groupby(line[:first], key=lambda word: word.part):
        words = list(grouped)
        # Several words before an address are the name of a firm or a person.
        if len(words) == 1 or _POSTCODE.fullmatch(words[0].plain):
            touches = part == line[first].part and not reading.is_number_first
            yield from (_Phrase(run, touches) for run in _names_among(words))
    for _, grouped in groupby(line[last + 1 :], key=lambda word: word.part):
        words = list(grouped)
        if words[0].plain == "co" or (len(words) > 1 and _is_a_company(words)):
            continue
        for run in _names_among(words):
            is_next = run[0] is line[last + 1] and run[0].part == line[last].part
            yield _Phrase(run, is_next and reading.is_number_first)


def _is_a_company(words: list[Word]) -> bool:
    """A province's code, as in "Salerno SA", is in capitals and can look like a legal form."""
    last = words[-1]
    is_a_code = len(last.text) == 2 and last.text.isupper()
    return last.plain in COMPANY_SIGNS and not is_a_code and not any(w.has_digit for w in words)


def _names_among(words: list[Word]) -> Iterator[list[Word]]:
    """The runs of words that are no number, no part of a house, and more than a letter or two."""

    def is_a_word(word: Word) -> bool:
        is_detail = word.plain in PARTS_OF_A_HOUSE or word.plain in NUMBER_SUFFIXES
        return not word.has_digit and not is_detail

    for are_words, grouped in groupby(words, key=is_a_word):
        run = list(grouped)
        while run and len(run[-1].plain) <= 2:
            run.pop()
        while run and len(run[0].plain) == 1:
            run.pop(0)
        if are_words and run:
            yield run
