"""Whether typed words mean a name on the map, though they are spelt in another way."""

import re
from collections.abc import Sequence

from anyascii import anyascii
from rapidfuzz.distance import OSA

Words = Sequence[str]

_SHORTEST_WORD_WITH_A_TYPO = 6
_FEWEST_LETTERS_OF_A_CUT_NAME = 5


def folded(text: str) -> list[str]:
    """The words of a text in plain lower-case letters and digits, whatever its script."""
    return re.findall(r"[a-z0-9]+", anyascii(text).lower().replace("'", ""))


def is_same(typed: Words, name: Words) -> bool:
    """Whether they differ only in spaces, or in writing "ue" for "ü" and the like."""
    return _joined(typed) == _joined(name)


def is_short_for(typed: Words, name: Words) -> bool:
    """Whether words are shortened, as in "Mill Rd", or inner ones left out, as given names are."""
    if len(typed) == len(name):
        return all(map(is_contraction, typed, name))
    if not 1 < len(typed) < len(name) or typed[-1] != name[-1]:
        return False
    later = iter(name[1:])
    return is_contraction(typed[0], name[0]) and all(word in later for word in typed[1:])


def is_contraction(typed: str, word: str) -> bool:
    """Whether a word starts as typed, and has the other typed letters in their order."""
    if not (typed.isalpha() and word.isalpha()):
        return typed == word
    letters = iter(word[1:])
    return typed[0] == word[0] and all(letter in letters for letter in typed[1:])


def is_cut_from(typed: Words, name: Words) -> bool:
    """Whether words are cut off at their ends, with at least half of the name still there."""
    letters = len("".join(typed))
    return (
        len(typed) == len(name)
        and letters >= max(_FEWEST_LETTERS_OF_A_CUT_NAME, len("".join(name)) / 2)
        and all(
            a == b or (b.isalpha() and b.startswith(a)) for a, b in zip(typed, name, strict=True)
        )
    )


def is_typo_of(typed: Words, name: Words) -> bool:
    """Whether one long word has a letter added, missing or wrong, or two letters swapped.

    In a short word or a number one slip makes another name, as "East" and "West" almost do.
    """
    if len(typed) != len(name):
        return False
    match [pair for pair in zip(typed, name, strict=True) if pair[0] != pair[1]]:
        case [(wrong, right)] if right.isalpha() and len(right) >= _SHORTEST_WORD_WITH_A_TYPO:
            return OSA.distance(wrong, right, score_cutoff=1) == 1
    return False


def _joined(words: Words) -> str:
    return re.sub(r"(?<=[aou])e", "", "".join(words))
