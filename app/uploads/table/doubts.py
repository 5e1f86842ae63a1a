"""Whether a column with an unknown header may be passed over, or may hide what the plan needs."""

import difflib
import re
from collections.abc import Iterator

from app.uploads.cells.dates import split_date
from app.uploads.cells.numbers import plain_text
from app.uploads.cells.states import answer_in, kind_named, mentions_a_pickup, says_cancelled
from app.uploads.cells.windows import has_a_slot
from app.uploads.cells.words import UNITS, key_of, word_set, words_of
from app.uploads.table.columns import Column, Layout, Table, is_a_code
from app.uploads.table.meanings import LOCATION_FIELDS, PLACE_FIELDS, WINDOW_FIELDS
from app.uploads.table.vocabulary import (
    BESIDE_THE_POINT,
    FIELD_WORDS,
    LOOSE_WORDS,
    MONEY,
    SIZE_WORDS,
)

_TIME = re.compile(r"\d:\d\d")
_NUMBER = re.compile(r"-?\d[\d.,]* ?\w{0,3}")
_SERIAL_NUMBER = re.compile(r"0\d{4,}|\d{6,}")
_SMALL_VOLUME = re.compile(r"0[.,]\d+")
_LIKE_A_TIME_OF_DAY = re.compile(r"(?:0?[5-9]|1\d)[.,]?(?:00|15|30|45)")
_COORDINATE = re.compile(r"-?\d{1,3}[.,]\d{4,}")
_ADDRESS = re.compile(r"[^\W\d]{4}.* \d|\d.* [^\W\d]{4}")
_OF_IDS = word_set("id no nr number num code key tracking barcode nummer numero")
_OF_OTHER_THINGS = word_set(
    "sku ean gtin account user route tour vehicle driver sequence seq position rank stop rating"
    " points score days year week age version items count length width height distance km percent"
    " rate temperature skills tags color colour"
)
_OF_THE_PAST = word_set(
    "created creation updated modified paid payment payments purchase ordered placed sale sold"
    " fulfilled completed imported exported printed timestamp bestelldatum promise"
)
_OF_A_LOAD = word_set(
    " ".join([*SIZE_WORDS["mass"], *SIZE_WORDS["volume"]])
    + " load capacity kg kgs kilos grams lb lbs oz m3 cbm litres liters"
)
_OF_A_DURATION = word_set("duration minutes mins seconds secs dwell")


def doubt(column: Column, layout: Layout, table: Table) -> str | None:
    """Why an unknown column may hold something that the plan needs and the file lacks."""
    words, texts = set(words_of(column.header)), table.texts(column)
    lacking = {name for name in FIELD_WORDS if layout.find(name) is None}
    is_of_money = bool(words & MONEY) or any(sign in column.header for sign in "€$£%")
    is_harmless = is_of_money or bool((words - _OF_IDS) & (BESIDE_THE_POINT | _OF_OTHER_THINGS))
    if {"id", "reference"} <= lacking and not is_harmless and _look_like_ids(texts):
        return "its cells look like ids."
    if lacking >= set(WINDOW_FIELDS) and any(map(has_a_slot, texts)):
        return "its cells look like times."
    if words & BESIDE_THE_POINT:
        return None
    if not table.is_a_shops_export and (near := _near_miss(column.header, lacking, layout)):
        return f"is close to one of ours: did you mean `{near}`?"
    if _may_be_times(words, texts, lacking, table):
        return "its cells look like times."
    if _most(bool(_NUMBER.fullmatch(text)) for text in texts):
        is_harmless = is_harmless or bool(words & _OF_IDS) or table.is_a_shops_export
        return _doubt_of_numbers(words, texts, layout, table, is_harmless=is_harmless)
    return _doubt_of_words(column.header, texts, layout, table)


def _near_miss(header: str, lacking: set[str], layout: Layout) -> str | None:
    if layout.all(*PLACE_FIELDS) and ("lat" in lacking) == ("lon" in lacking):
        lacking = lacking - set(LOCATION_FIELDS)
    if layout.goes_by_address():  # Other programs have many near words for these.
        lacking = lacking - {"id", "customer", "reference", "carrier", "product", "date", "pieces"}
    spellings = {word: name for name in lacking for word in FIELD_WORDS[name] if len(word) > 2}
    if any(key_of(header) in words for words in (*FIELD_WORDS.values(), *LOOSE_WORDS.values())):
        return None  # It is spelt rightly, and its cells showed that it means something else.
    near = difflib.get_close_matches(key_of(header), spellings, n=1, cutoff=0.8)
    return spellings[near[0]] if near else None


def _may_be_times(words: set[str], texts: list[str], lacking: set[str], table: Table) -> bool:
    lacks_a_window = "windows" in lacking and not lacking.isdisjoint({"window_from", "window_to"})
    if not (lacks_a_window or "available_from" in lacking) or words & _OF_THE_PAST:
        return False
    if not _most(bool(_TIME.search(text)) for text in texts):
        return False
    if words <= {"order", "time", "date"} and (table.is_a_shops_export or "order" in words):
        return False
    dated = (split_date(plain_text(text[:100])) for text in set(texts))
    return any(each is None or (table.day in each[0] and each[1].strip("0:")) for each in dated)


def _doubt_of_numbers(
    words: set[str], texts: list[str], layout: Layout, table: Table, *, is_harmless: bool
) -> str | None:
    missing = [unit for unit in table.network.units() if layout.find("size", unit) is None]
    lacks_service = layout.find("service_s") is None
    if not any(text.strip("0.,") for text in texts):
        return None
    if not layout.all(*PLACE_FIELDS) and all(map(_COORDINATE.fullmatch, texts)):
        return "its numbers may be coordinates."
    names_a_load = words & _OF_A_LOAD or any(word.endswith(("gewicht", "paino")) for word in words)
    if (missing and names_a_load and not words & _OF_IDS) or (
        lacks_service and words & _OF_A_DURATION
    ):
        return "its numbers may be sizes or times."
    if is_harmless or all(map(_SERIAL_NUMBER.fullmatch, texts)):
        return None
    may_be_missing_size = any(
        not _is_a_volume(unit)
        or not layout.find("size")
        or all(map(_SMALL_VOLUME.fullmatch, texts))
        for unit in missing
    )
    may_be_service = lacks_service and all(
        text.isdecimal() and len(text) < 5 and int(text) % 30 == 0 for text in texts
    )
    may_be_times = len(layout.all(*WINDOW_FIELDS)) < 2 and all(
        map(_LIKE_A_TIME_OF_DAY.fullmatch, texts)
    )
    if may_be_missing_size or may_be_service or may_be_times:
        return "its numbers may be sizes or times."
    return None


def _doubt_of_words(header: str, texts: list[str], layout: Layout, table: Table) -> str | None:
    zones, values = {key_of(zone.id) for zone in table.network.zones}, set(texts)
    if not layout.find("zone") and _most(key_of(text) in zones for text in texts):
        return "its cells name zones."
    asks_for_pickups = mentions_a_pickup(header) and any(map(answer_in, values))
    names_pickups = asks_for_pickups or "pickup" in map(kind_named, values)
    if names_pickups and not layout.all("kind", "is_pickup"):
        return "its cells name pickups. If it tells them from deliveries, it is our `kind`."
    short = (each for each in values if len(each) < 20)
    asks = says_cancelled(header) and MONEY.isdisjoint(words_of(header))
    if not layout.all("status", "cancelled") and (asks or any(map(says_cancelled, short))):
        return "it may say that orders are cancelled. If so, it is our `status` or `cancelled`."
    has_a_place = layout.all(*PLACE_FIELDS, "customer")
    if not has_a_place and _most(bool(_ADDRESS.search(text[:200])) for text in texts):
        return "its cells may be addresses."
    return None


def _is_a_volume(unit: str) -> bool:
    return key_of(unit) in UNITS and UNITS[key_of(unit)].dimension == "volume"


def _look_like_ids(values: list[str]) -> bool:
    """Codes that all differ, and do not merely count the rows."""
    counts = values == [str(number + 1) for number in range(len(values))]
    return not counts and 1 < len(set(values)) == len(values) and all(map(is_a_code, values))


def _most(answers: Iterator[bool]) -> bool:
    given = list(answers)
    return sum(given) > len(given) / 2
