"""Refuses JSON that would harm the parser or the database, before either sees it.

Every step is a pass of compiled code over the bytes, and holds no object for each value.
"""

import itertools
import json
import re
from collections.abc import Iterator

from app.core.errors import BadRequest, Invalid, TooLarge

DEEPEST_NESTING = 32
MOST_CONTAINERS = 1_000_000
"""Lists and objects. An empty one takes 3 bytes to send and 20 times that to hold."""
MOST_NAMED = 1000
BYTES_PER_VALUE, BYTES_PER_MATRIX_CELL = 12, 4
"""Real JSON is no denser. Parsed, a value takes tens of bytes, so their number is limited too."""

_RULE = "must be a finite number, below 1e100."
_HIGH, _LOW = rb"[dD][89abAB]..", rb"[dD][c-fC-F].."
_BAD_ESCAPE = re.compile(rb"\\u(?:0000|%b(?!\\u%b)|(?<!\\u%b\\u)%b)" % (_HIGH, _LOW, _HIGH, _LOW))
_LONG_NUMBER = b"0" * 100
_DIGITS_AS_ZERO = bytes.maketrans(b"123456789", b"0" * 9)
_AS_STEPS = bytes.maketrans(b"[{]}", b"\x01\x01\xff\xff")
_NOT_BRACKETS = bytes(set(range(256)) - set(b"[{]}"))
_NOT_FINITE = re.compile(rb"NaN|Infinity|[eE]\+?0*[1-9]\d\d")
_CHUNK = 2**20


def scan_json(body: bytes, most_values: int) -> None:
    """Refuse NUL, half a surrogate pair, wild numbers, deep nesting, and too many values."""
    text = _as_utf8(body).replace(b"\\\\", b"_").replace(b'\\"', b"_")
    if bad := _BAD_ESCAPE.search(text):
        what = "a NUL character" if bad[0] == rb"\u0000" else "half a surrogate pair"
        raise Invalid(f"The body has {what}, which cannot be stored: {_around(text, bad.start())}")
    bare = _without_strings(text)
    if bare.count(b"[") + bare.count(b"{") > MOST_CONTAINERS:
        raise TooLarge(f"The body has more than {MOST_CONTAINERS:,} lists and objects.")
    if bare.count(b",") >= most_values:
        raise TooLarge(f"The body has more than {most_values:,} values.")
    steps = memoryview(bare.translate(_AS_STEPS, _NOT_BRACKETS)).cast("b")
    if max(itertools.accumulate(steps), default=0) > DEEPEST_NESTING:
        raise Invalid(f"The body is nested more than {DEEPEST_NESTING} levels deep.")
    if _LONG_NUMBER in bare.translate(_DIGITS_AS_ZERO):
        raise Invalid(f"The body has a number of {len(_LONG_NUMBER)} digits or more.")
    if _NOT_FINITE.search(bare):
        raise _not_finite(body)


def _not_finite(body: bytes) -> Invalid:
    """Name where the numbers are. Only a body that is refused pays for this parse."""
    try:
        fields = list(itertools.islice(_wild_numbers(json.loads(body), []), MOST_NAMED))
    except ValueError:
        fields = []
    errors = [{"field": field, "detail": f"`{field}` {_RULE}"} for field in fields]
    detail = " ".join(error["detail"] for error in errors[:5])
    return Invalid(detail or f"Every number {_RULE}", errors=errors)


def _wild_numbers(value: object, path: list[str]) -> Iterator[str]:
    if isinstance(value, float) and not abs(value) < 1e100:
        yield ".".join(path) or "body"
    elif isinstance(value, dict):
        if isinstance(value.get("id"), str) and path:
            path = [*path[:-1], f"{path[-1]} ({value['id']})"]
        for name, member in value.items():
            yield from _wild_numbers(member, [*path, name])
    elif isinstance(value, list):
        for position, member in enumerate(value):
            yield from _wild_numbers(member, [*path, str(position)])


def _as_utf8(body: bytes) -> bytes:
    try:
        return body.decode(json.detect_encoding(body)).encode()
    except UnicodeError:
        raise BadRequest("The body is not JSON: it is not text in UTF-8.") from None


def _without_strings(text: bytes) -> bytes:
    """What lies outside quotes, in a text that has no escaped quote left."""
    kept, inside = [], False
    for start in range(0, len(text), _CHUNK):
        pieces = text[start : start + _CHUNK].split(b'"')
        kept.append(b"".join(pieces[inside::2]))
        inside ^= len(pieces) % 2 == 0
    return b"".join(kept)


def _around(text: bytes, position: int) -> str:
    return "…" + text[max(0, position - 60) : position + 20].decode(errors="ignore") + "…"
