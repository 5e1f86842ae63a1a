"""The ways to read a typed line as a street and a house number.

The line may put the number first or last, and may hold a company, a flat, a postcode and a town.
Nothing here knows which words are a street: each reading is a guess, for the map to confirm.
"""

import re
import unicodedata
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

from app.addresses.spelling import folded
from app.addresses.vocabulary import FLOORS, NUMBER_SIGNS, NUMBER_SUFFIXES, PARTS_OF_A_HOUSE

_MOST_WORDS_OF_A_STREET = 6
_PART_BREAK = re.compile(r"[,;|()\n]|\s[-/]\s|(?<=[^\W\d][^\d\s])/(?=[^\W\d]{2})")
_NUMBER = re.compile(
    r"#?(?P<first>[1-9]\d{0,4})(?:(?P<joint>[-/])(?P<second>\d{1,4}))?"
    r"(?:[-/]?(?P<letter>[^\W\d]|bis|ter)(?P<flat>\d{1,3})?)?\.?",
    re.IGNORECASE,
)


@dataclass(frozen=True)
class Word:
    """A word of the line. Commas and the like divide the line into parts."""

    text: str
    part: int

    @cached_property
    def plain(self) -> str:
        """Its letters and digits, folded."""
        return "".join(folded(self.text))

    @property
    def has_digit(self) -> bool:
        """Whether it is a number of some kind."""
        return any(map(str.isdigit, self.plain))


@dataclass(frozen=True)
class Reading:
    """Some words of a line taken for the street, and one for the house number."""

    line: tuple[Word, ...]
    street_at: range
    number_at: int

    @property
    def street(self) -> str:
        """The street as it was typed."""
        return " ".join(self.line[at].text for at in self.street_at)

    @property
    def is_number_first(self) -> bool:
        """Whether it reads as "12 Mill Road" does."""
        return self.number_at < self.street_at.start

    @property
    def numbers(self) -> list[str]:
        """What the map may call the house, the fullest first: "12 B", and then "12"."""
        found = self._number
        whole = found["first"] + (found["joint"] or "") + (found["second"] or "")
        numbers = [f"{whole} {self._letter}"] if self._letter else []
        numbers.append(whole)
        # "12/3" is flat 3 of house 12 after a street, and flat 12 of house 3 before one.
        if found["joint"] and not self.is_number_first:
            numbers.append(found["first"])
        elif found["joint"] == "/":
            numbers.append(found["second"])
        return numbers

    @property
    def letter_may_be_a_stair(self) -> bool:
        """Whether a flat's number follows the letter, as in "12 B 7"."""
        after = self._in_its_part(self.number_at + (1 if self._number["letter"] else 2))
        has_flat = self._number["flat"] or (after and re.fullmatch(r"\d{1,3}", after.plain))
        return bool(self._letter and has_flat)

    @property
    def number_follows_a_word(self) -> bool:
        """Whether a leading number may belong to the word before it, as in "Shop 2 Mill Road"."""
        return self.is_number_first and self._in_its_part(self.number_at - 1) is not None

    @property
    def _number(self) -> re.Match[str]:
        found = _NUMBER.fullmatch(self.line[self.number_at].text)
        assert found is not None
        return found

    @property
    def _letter(self) -> str | None:
        after = self._in_its_part(self.number_at + 1)
        if self._number["letter"] or after is None or self.number_at + 1 in self.street_at:
            return self._number["letter"]
        return after.text.rstrip(".") if _is_suffix(after) else None

    def _in_its_part(self, at: int) -> Word | None:
        return self.line[at] if at in _part_of(self.line, self.number_at) else None


def words_of(text: str) -> tuple[Word, ...]:
    """The words of a line, without those that only say "number"."""
    text = re.sub(r"[\u2010-\u2015]", "-", unicodedata.normalize("NFKC", text))
    text = re.sub(r"\b(\d{1,3}) ?- ?(\d{1,3})\b", r"\1-\2", text)
    text = re.sub(r"([^\W\d]{3}|[^\W\d][.:°])(?=\d)", r"\1 ", text)
    parts = enumerate(_PART_BREAK.split(text))
    words = [Word(each, part) for part, typed in parts for each in typed.split() if folded(each)]
    return tuple(
        word
        for word, after in zip(words, [*words[1:], None], strict=False)
        if not (word.plain in NUMBER_SIGNS and word.text != "N" and after and after.has_digit)
    )


def readings_of(line: tuple[Word, ...]) -> Iterator[list[Reading]]:
    """For each number and each side of it, the readings from the longest street to the shortest."""
    for at in range(len(line)):
        if _may_be_a_house_number(line, at):
            for spans in (_spans_before(line, at), _spans_after(line, at)):
                yield [Reading(line, span, at) for span in spans if _may_be_a_street(line, span)]


def parts_of(line: tuple[Word, ...]) -> list[str]:
    """The words of each part but its numbers, for a line that has no house number."""
    parts: dict[int, list[str]] = {}
    for word in line:
        if not word.has_digit:
            parts.setdefault(word.part, []).append(word.text)
    return [" ".join(words) for words in parts.values()]


def _may_be_a_house_number(line: tuple[Word, ...], at: int) -> bool:
    word, part = line[at], _part_of(line, at)
    if not _NUMBER.fullmatch(word.text):
        return False
    if at - 1 in part and line[at - 1].plain in PARTS_OF_A_HOUSE:
        return False
    if word.text.startswith("#") and any(earlier.has_digit for earlier in line[:at]):
        return False
    is_before_a_floor = at + 1 in part and line[at + 1].plain in FLOORS
    return not is_before_a_floor or (at + 2 in part and line[at + 2].has_digit)


def _spans_before(line: tuple[Word, ...], at: int) -> list[range]:
    """A number that starts its part goes with the part before, as in "Calle Mayor, 5"."""
    if at == 0 or _is_suffix(line[at - 1]):
        return []
    first = max(_part_of(line, at - 1).start, at - _MOST_WORDS_OF_A_STREET)
    return [range(start, at) for start in range(first, at)]


def _spans_after(line: tuple[Word, ...], at: int) -> list[range]:
    """A number that is all of its part goes with the part after, as in "12, rue Haute"."""
    part = _part_of(line, at)
    starts = [at + 1, at + 2] if at + 1 in part and _is_suffix(line[at + 1]) else [at + 1]
    return [
        range(start, stop)
        for start in starts
        if start in part or (start < len(line) and at == part.start)
        for stop in range(
            min(_part_of(line, start).stop, start + _MOST_WORDS_OF_A_STREET), start, -1
        )
    ]


def _may_be_a_street(line: tuple[Word, ...], span: range) -> bool:
    words = [line[at] for at in span]
    return any(
        len(word.plain) > 2 and not word.has_digit and word.plain not in PARTS_OF_A_HOUSE
        for word in words
    ) or (len(words) > 1 and words[-1].plain.isalpha() and len(words[-1].plain) == 2)


def _is_suffix(word: Word) -> bool:
    return (len(word.text.rstrip(".")) == 1 and word.plain.isalpha()) or (
        word.plain in NUMBER_SUFFIXES
    )


def _part_of(line: tuple[Word, ...], at: int) -> range:
    members = [place for place, word in enumerate(line) if word.part == line[at].part]
    return range(members[0], members[-1] + 1)
