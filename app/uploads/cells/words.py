"""Words and units, whatever their letter case, accents and punctuation."""

import re
import unicodedata
from decimal import Decimal
from functools import lru_cache
from typing import NamedTuple


@lru_cache(maxsize=4096)
def words_of(text: str) -> tuple[str, ...]:
    """The words of a header, whatever its letter case, accents and punctuation."""
    spaced = re.sub(r"(?<=[a-z]{2})(?=[A-Z])", " ", text[:200]).replace("^3", "3")
    letters = unicodedata.normalize("NFKD", spaced.casefold())
    return tuple(re.findall(r"[^\W_]+", re.sub("[\u0300-\u036f]", "", letters)))


def key_of(text: str) -> str:
    """What all spellings of a header or a name have in common."""
    return "".join(words_of(text))


def word_list(words: str) -> list[str]:
    """The words of a vocabulary, which is written with spaces between them."""
    return words.split()


def word_set(words: str) -> frozenset[str]:
    """The same, where their order says nothing."""
    return frozenset(words.split())


def listed(names: list[str], most: int = 20) -> str:
    """Such as "4, 6 and 9", for a note."""
    *first, last = names if len(names) <= most else [*names[:most], f"{len(names) - most:,} more"]
    return f"{', '.join(first)} and {last}" if first else last


class Unit(NamedTuple):
    """A unit, by what it measures and how many kg, m3 or seconds it is."""

    dimension: str
    scale: Decimal


UNITS = {
    word: Unit(dimension, Decimal(scale))
    for dimension, scale, words in (
        ("mass", "1", "kg kgs kilo kilos kilogram kilograms kilogrammes"),
        ("mass", "0.001", "g gr gram grams grammes"),
        ("mass", "1000", "t tonne tonnes"),
        ("mass", "0.45359237", "lb lbs pound pounds"),
        ("mass", "0.028349523125", "oz ounce ounces"),
        ("volume", "1", "m3 cbm cum cubicmetres cubicmeters"),
        ("volume", "0.001", "l ltr litre litres liter liters dm3"),
        ("volume", "0.000001", "cm3 ml"),
        ("volume", "0.028316846592", "ft3 cuft"),
        ("time", "1", "s sec secs sek second seconds"),
        ("time", "60", "min mins minute minutes minuten minutos minuti"),
        ("time", "3600", "h hr hrs hour hours"),
    )
    for word in words.split()
}
CLOCK_FORMS = frozenset({"hhmm", "hmm", "hhmmss", "hmmss", "mmss"})
