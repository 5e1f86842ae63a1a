"""Finds the one house that a typed line means, or says why a person has to.

The street comes first: the longest run of words that the map has as a street's name. Then the
server is asked for the number on that street, and only a hit with both is a match.
"""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import islice

from pydantic import BaseModel, Field
from rapidfuzz import fuzz, process

from app.addresses.geocoder import Geocoder
from app.addresses.locality import TOWNS, Locality
from app.addresses.nominatim import Hit
from app.addresses.readings import Reading, Word, parts_of, readings_of, words_of
from app.addresses.spelling import folded, is_cut_from, is_same, is_short_for, is_typo_of

ONE_HOUSE_M = 110
"""A house is on the map once for each shop in it. Hits further from the middle are two houses."""

MOST_CANDIDATES = 5
_MOST_WORDS = 40
_MOST_READINGS = 16
"""Each may cost a request."""
_LIKENESS_OF_A_SUGGESTION = 80


class PossiblePlace(BaseModel):
    """A place that an address may mean."""

    label: str = Field(description="What the map calls it.")
    lat: float = Field(description="Its latitude.")
    lon: float = Field(description="Its longitude.")
    is_house: bool = Field(description="False for a point somewhere on a street, or the like.")


@dataclass(frozen=True)
class Match:
    """The house, or else a doubt with the places that a person may pick from."""

    house: PossiblePlace | None = None
    doubt: str | None = None
    candidates: list[PossiblePlace] = field(default_factory=list)
    knows_the_street: bool = True


def match_address(text: str, geocoder: Geocoder) -> Match:
    """Look for the house of a typed line."""
    line = words_of(text)[:_MOST_WORDS]
    found = list(_readings_on_the_map(line, geocoder))
    found = [each for each in found if not each[0].number_follows_a_word] or found
    if not found:
        return _without_a_street(line, geocoder)
    matches = [_match_house(reading, streets, geocoder) for reading, streets in found]
    if len(matches) == 1:
        return matches[0]
    offered = [each for one in matches for each in ([one.house] if one.house else one.candidates)]
    return Match(None, "It can be read as more than one address.", offered[:MOST_CANDIDATES])


def _readings_on_the_map(
    line: tuple[Word, ...], geocoder: Geocoder
) -> Iterator[tuple[Reading, list[Hit]]]:
    """The readings whose street exists, each with the pieces of that street."""
    tried, taken = 0, None
    for readings in readings_of(line):
        for reading in islice(readings, _MOST_READINGS - tried):
            if taken and _is_a_detail_of(reading, taken):
                continue
            tried += 1
            if streets := _streets_called(reading.street, geocoder):
                taken = reading
                yield reading, streets
                break


def _is_a_detail_of(reading: Reading, taken: Reading) -> bool:
    """Whether a later reading only takes a postcode, or what follows the address, for a house."""
    is_postcode = len(reading.line[reading.number_at].plain) >= 4 and all(
        len(number) >= 4 and number.isdigit() for number in reading.numbers
    )
    return is_postcode or taken.number_at in reading.street_at


def _streets_called(typed: str, geocoder: Geocoder) -> list[Hit]:
    words, hits = folded(typed), geocoder.streets(typed)
    for means in (is_same, is_short_for):
        if named := [hit for hit in hits if any(means(words, folded(n)) for n in hit.names)]:
            return named
    # The server forgives no slip, and knows few abbreviations. The names that it has given do.
    meant = {
        "".join(known): name
        for name, known in geocoder.street_names.items()
        if is_typo_of(words, known) or is_cut_from(words, known)
    }
    streets = [
        hit for name in meant.values() for hit in geocoder.streets(name) if name in hit.names
    ]
    return streets if len({hit.name for hit in streets}) == 1 else []


def _match_house(reading: Reading, streets: list[Hit], geocoder: Geocoder) -> Match:
    locality = Locality(reading, geocoder)
    names = sorted({street.name for street in streets if street.name})
    elsewhere: list[Hit] = []
    for number in reading.numbers:
        for town in [None, *locality.possible_towns[:2]]:
            houses = _houses(names, number, town, geocoder)
            fitting = [house for house in houses if not locality.objection(house)]
            if fitting:
                if reading.letter_may_be_a_stair and number == reading.numbers[0]:
                    whole = _houses(names, reading.numbers[1], town, geocoder)
                    return _one_house(fitting, whole, locality)
                return _one_house(fitting, [], locality)
            if not houses and town is None:
                break
            elsewhere += houses
    if elsewhere:
        return Match(None, locality.objection(elsewhere[0]), _candidates(elsewhere))
    doubt = f"The map has this street, but no number {reading.numbers[-1]} on it."
    return Match(None, doubt, _candidates(streets))


def _houses(streets: list[str], number: str, town: str | None, geocoder: Geocoder) -> list[Hit]:
    """The hits with just this number on one of these streets, or else a range that ends in it."""
    hits = [
        hit
        for street in streets[:MOST_CANDIDATES]
        for hit in geocoder.houses(street, number, town)
        if street == hit.address.get("road")
    ]
    for separators in ("[;,]", "[;,/-]"):
        if houses := [hit for hit in hits if _spelt(number) in _numbers(hit, separators)]:
            return houses
    return []


def _numbers(hit: Hit, separators: str) -> list[str]:
    return [_spelt(each) for each in re.split(separators, hit.address.get("house_number", ""))]


def _spelt(number: str) -> str:
    return re.sub(r"-(?=[a-z])", "", "-".join(folded(number)))


def _one_house(houses: list[Hit], rivals: list[Hit], locality: Locality) -> Match:
    """The middle of the hits, if they are all one house. `rivals` are the other way to read it."""
    rivals = [rival for rival in rivals if not locality.objection(rival)]
    middle = _middle(houses)
    if any(hit.metres_from(middle) > ONE_HOUSE_M for hit in houses):
        # A postcode tells two streets of one name apart. Close by, it may be a neighbour's.
        named = [house for house in houses if locality.has_its_postcode(house)]
        others = [house for house in houses if house not in named]
        if named and all(a.metres_from(b) > 10 * ONE_HOUSE_M for a in named for b in others):
            houses, middle = named, _middle(named)
    compared = [*houses, *([_middle(rivals)] if rivals else [])]
    if all(hit.metres_from(middle) <= ONE_HOUSE_M for hit in compared):
        return Match(_candidate(middle))
    return Match(None, "The map has this address in several places.", _candidates(compared))


def _middle(hits: list[Hit]) -> Hit:
    return min(hits, key=lambda hit: sum(map(hit.metres_from, hits)))


def _without_a_street(line: tuple[Word, ...], geocoder: Geocoder) -> Match:
    parts = parts_of(line)[:3]
    if streets := [hit for part in parts for hit in _streets_called(part, geocoder)]:
        return Match(None, "No house number was found in it.", _candidates(streets))
    hits = geocoder.anything(" ".join(word.text for word in line)) if line else []
    known = {name: " ".join(words) for name, words in geocoder.street_names.items()}
    for reading in islice((each for group in readings_of(line) for each in group), 3):
        typed = " ".join(folded(reading.street))
        for *_, name in process.extract(
            typed, known, scorer=fuzz.ratio, limit=2, score_cutoff=_LIKENESS_OF_A_SUGGESTION
        ):
            hits += _houses([name], reading.numbers[-1], None, geocoder)
    doubt = "The map has no street of this name in the service area."
    return Match(None, doubt, _candidates(hits), knows_the_street=False)


def _candidates(hits: list[Hit]) -> list[PossiblePlace]:
    """One for each place, in the server's order."""
    apart: list[Hit] = []
    for hit in hits:
        if all(hit.metres_from(other) > ONE_HOUSE_M for other in apart):
            apart.append(hit)
    return [_candidate(hit) for hit in apart[:MOST_CANDIDATES]]


def _candidate(hit: Hit) -> PossiblePlace:
    at = hit.address
    house = " ".join(filter(None, [at.get("road"), at.get("house_number")]))
    town = next((at[part] for part in TOWNS if part in at), None)
    name = None if "house_number" in at else hit.name
    parts = dict.fromkeys(filter(None, [name, house, at.get("suburb"), at.get("postcode"), town]))
    return PossiblePlace(
        label=", ".join(parts), lat=hit.lat, lon=hit.lon, is_house="house_number" in at
    )
