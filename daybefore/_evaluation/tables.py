"""A comparison as a flat table, for spreadsheets."""

import csv
import io
from collections.abc import Iterator, Mapping

from daybefore._evaluation.comparison import Comparison, Outcome

_FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r")


def comparison_csv(comparison: Comparison) -> str:
    """A row for each design, and a column for each figure, named by its path in the JSON."""
    rows = [dict(_cells(_fields(outcome))) for outcome in comparison.scenarios]
    text = io.StringIO()
    writer = csv.DictWriter(text, list({column: None for row in rows for column in row}))
    writer.writeheader()
    writer.writerows(rows)
    return text.getvalue()


def _fields(outcome: Outcome) -> dict[str, object]:
    figures = outcome.figures.model_dump()
    figures["satellites"] = {satellite.pop("id"): satellite for satellite in figures["satellites"]}
    summary = outcome.model_dump(exclude={"figures", "costs"})
    return {**summary, "seeds": len(outcome.costs), **figures}


def _cells(fields: Mapping[str, object], prefix: str = "") -> Iterator[tuple[str, object]]:
    for name, value in fields.items():
        if isinstance(value, dict):
            yield from _cells(value, f"{prefix}{name}.")
        elif isinstance(value, str) and value.startswith(_FORMULA_STARTS):
            # The apostrophe keeps a spreadsheet from running a scenario's name as a formula.
            yield f"{prefix}{name}", f"'{value}"
        else:
            yield f"{prefix}{name}", round(value, 6) if isinstance(value, float) else value
