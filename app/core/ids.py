"""Ids and labels that people choose. They appear in addresses, on sheets and in the log."""

import re

from pydantic import AfterValidator
from starlette.convertors import PathConvertor, register_url_convertor

_CONTROL = re.compile(r"[\x00-\x1f\x7f-\x9f\u2028\u2029]")


def require_printable(text: str) -> str:
    """Raise ValueError where an id has a line break or another control character."""
    if found := _CONTROL.search(text):
        raise ValueError(f"must have no line break or control character, but has {found[0]!r}")
    return text


Printable = AfterValidator(require_printable)


class _AnyId(PathConvertor):
    """Matches line breaks too, so that a new id with one is refused, and a stored one is found."""

    regex = r"[\s\S]*"


register_url_convertor("id", _AnyId())
ID_IN_PATH = "{id:id}"
"""The last part of a route's path, for an id that may have slashes."""
