"""Typed addresses with their right places: read from a file, or made from a map's own."""

import csv
import random
from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple

import osmium
from anyascii import anyascii

COMPANIES = ("Shop One Oy", "Cafe Blue Cloud", "Studio 21 Ltd", "Bakery 2 Ky", "North & South")
FLATS = (" B 14", " A2", ", 4. krs", " C, 2nd floor", " as. 7", " apt 12", "D 31", " A 5 (rear)")
OTHER_TOWNS = ("Turku", "33100 Tampere", "Berlin", "Oulu", "Salo")
INVENTED_STREETS = ("Tähtipölynkuja", "Moonbeam Street", "Unikkoniityntie", "Wolkenweg")


class Typed(NamedTuple):
    """A line, and its latitude and longitude. With none, the right answer is to ask a person."""

    text: str
    spelling: str
    point: tuple[float, float] | None


class House(NamedTuple):
    """What the tags of one point on the map say."""

    street: str
    number: str
    postcode: str
    town: str
    point: tuple[float, float]


def read_typed(path: Path) -> list[Typed]:
    """A CSV file with the columns `typed`, `spelling`, `lat` and `lon`."""
    with path.open(encoding="utf-8", newline="") as file:
        return [
            Typed(
                row["typed"],
                row["spelling"],
                (float(row["lat"]), float(row["lon"])) if row["lat"] else None,
            )
            for row in csv.DictReader(file)
        ]


def make_typed(extract: Path, count: int, seed: int) -> list[Typed]:
    """Lines for the map's shops and offices, each kind of spelling as often as another."""
    chance = random.Random(seed)
    houses, other_names = _read_map(extract)
    real = _real_spellings(chance, other_names)
    unreal = _unreal_spellings(chance)
    lines: dict[str, Typed] = {}
    while len(lines) < count:
        is_real = chance.random() < 0.85
        spelling, write = chance.choice(list((real if is_real else unreal).items()))
        house = chance.choice(houses[chance.choice(sorted(houses))])
        text = write(house)
        lines[text] = Typed(text, spelling, house.point if is_real else None)
    return list(lines.values())


def _read_map(extract: Path) -> tuple[dict[tuple[str, str], list[House]], dict[str, str]]:
    houses: dict[tuple[str, str], list[House]] = {}
    other_names = {}
    for thing in osmium.FileProcessor(extract):
        tags = dict(thing.tags)
        if "highway" in tags and thing.is_way() and "name" in tags:
            names = (name for key, name in sorted(tags.items()) if key.startswith("name:"))
            if other := next((name for name in names if name != tags["name"]), None):
                other_names[tags["name"]] = other
        parts = [tags.get(f"addr:{key}") for key in ("street", "housenumber", "postcode", "city")]
        if thing.is_node() and all(parts) and tags.keys() & {"shop", "office", "amenity"}:
            house = House(*parts, (thing.lat, thing.lon))
            houses.setdefault((house.street, house.number), []).append(house)
    return houses, other_names


def _real_spellings(
    chance: random.Random, other_names: dict[str, str]
) -> dict[str, Callable[[House], str]]:
    def plain(house: House) -> str:
        return f"{house.street} {house.number}"

    def abbreviated(house: House) -> str:
        return f"{house.street[: -chance.randint(2, 4)]}{chance.choice(['.', ''])} {house.number}"

    def with_a_company(house: House) -> str:
        form = chance.choice(["c/o {}, {}", "{} {}", "{} / {}", "{1}, c/o {0}"])
        return form.format(chance.choice(COMPANIES), plain(house))

    def mistyped(house: House) -> str:
        at, name = chance.randrange(1, len(house.street) - 1), house.street
        slips = ("", name[at] * 2, chance.choice("aeinrst"))
        typos = [name[:at] + slip + name[at + 1 :] for slip in slips]
        typos.append(name[:at] + name[at + 1] + name[at] + name[at + 2 :])
        return f"{chance.choice(typos)} {house.number}"

    return {
        "as_is": plain,
        "upper_case": lambda house: plain(house).upper(),
        "no_diacritics": lambda house: anyascii(plain(house)).lower(),
        "postcode_city": lambda house: f"{plain(house)}, {house.postcode} {house.town}",
        "number_first": lambda house: f"{house.number} {house.street}, {house.town}",
        "other_language": lambda at: f"{other_names.get(at.street, at.street)} {at.number}",
        "abbreviated": abbreviated,
        "flat": lambda house: plain(house) + chance.choice(FLATS),
        "company": with_a_company,
        "typo": mistyped,
    }


def _unreal_spellings(chance: random.Random) -> dict[str, Callable[[House], str]]:
    def flat() -> str:
        return chance.choice(("", "", *FLATS))

    return {
        "no_number": lambda house: f"{house.street}, {house.postcode} {house.town}",
        "no_such_number": lambda house: f"{house.street} {chance.randint(200, 400)}{flat()}",
        "no_such_street": lambda house: f"{chance.choice(INVENTED_STREETS)} {house.number}",
        "other_town": lambda at: f"{at.street} {at.number}{flat()}, {chance.choice(OTHER_TOWNS)}",
    }
