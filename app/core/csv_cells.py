"""Values as cells of a CSV file. No user's text becomes a formula."""

from datetime import datetime

_FORMULA_STARTS = ("=", "+", "-", "@")


def csv_cell(value: object) -> object:
    """A moment in ISO 8601, and text with an apostrophe before it if a spreadsheet would run it."""
    if isinstance(value, datetime):
        return value.isoformat()
    if isinstance(value, str) and value.lstrip().startswith(_FORMULA_STARTS):
        return "'" + value
    return value
