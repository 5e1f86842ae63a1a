"""How two problems of one day differ, in sentences. Every field is compared, new ones too."""

import json
from collections.abc import Collection, Iterator
from typing import Any

from daybefore._for_service.formats import clock, quoted

MOST_NAMED = 20
"""Of one kind of record and one kind of change. Further ones are only counted."""
LONGEST_VALUE = 80
_LABELS = {"open": "opening hours", "available_from": "ready time", "osrm": "street server"}

Fields = dict[str, Any]


def differences(old: Fields, new: Fields, in_use: Collection[tuple[str, str]] = ()) -> list[str]:
    """Compare two problems as JSON. `in_use` has the section and id of what a plan relies on."""
    sentences = []
    for section in _differing(old, new):
        before, after = _by_id(section, old.get(section)), _by_id(section, new.get(section))
        if before is None or after is None:
            sentences.append(f"The network has changed: {_change(section, old, new)}.")
        else:
            used = {name for of, name in in_use if of == section}
            sentences += _of_records(section, before, after, used)
    return sentences


def listed(noun: str, names: list[str], predicate: str) -> Iterator[str]:
    """The same said of each of several records."""
    yield from (f"{noun.capitalize()} {quoted(name)} {predicate}." for name in names[:MOST_NAMED])
    yield from _the_rest(len(names))


def _by_id(section: str, value: Any) -> dict[str, Fields] | None:
    """A section's records, whose order means nothing. None where it holds no records."""
    if section == "profiles":
        return dict(value)
    if value is None or (isinstance(value, list) and all("id" in _fields(each) for each in value)):
        return {record["id"]: record for record in value or []}
    return None


def _of_records(
    section: str, old: dict[str, Fields], new: dict[str, Fields], used: set[str]
) -> Iterator[str]:
    noun = "roster entry" if section == "roster" else section.removesuffix("s").replace("_", " ")
    gone = {"demands": "has been withdrawn", "roster": "is absent or removed"}.get(
        section, "has been removed"
    )
    removed = [name for name in old if name not in new]
    yield from listed(noun, [name for name in removed if name in used], f"{gone}. The plan uses it")
    yield from listed(noun, [name for name in removed if name not in used], gone)
    yield from listed(noun, [name for name in new if name not in old], "has been added")
    changed = [name for name in old if name in new and old[name] != new[name]]
    for name in changed[:MOST_NAMED]:
        fields = (_change(each, old[name], new[name]) for each in _differing(old[name], new[name]))
        use = " The plan uses it." if name in used else ""
        yield f"{noun.capitalize()} {quoted(name)} has changed: {'; '.join(fields)}.{use}"
    yield from _the_rest(len(changed), "Changes were made to")


def _the_rest(count: int, opening: str = "The same goes for") -> Iterator[str]:
    if count > MOST_NAMED:
        yield f"{opening} {count - MOST_NAMED:,} more."


def _differing(old: Fields, new: Fields) -> list[str]:
    return [name for name in old | new if old.get(name) != new.get(name)]


def _change(name: str, old: Fields, new: Fields) -> str:
    before, after = _shown(name, old.get(name)), _shown(name, new.get(name))
    label = _LABELS.get(name, name.removesuffix("_s").removesuffix("_m").replace("_", " "))
    return label if before is None or after is None else f"{label} from {before} to {after}"


def _shown(name: str, value: Any) -> str | None:
    """A value as people read it, or None where it is too long for a sentence."""
    match value:
        case None:
            return "not set"
        case []:
            return "closed" if name == "open" else "empty"
        case bool():
            return str(value).lower()
        case int() | float() if name == "available_from":
            return clock(value)
        case int() | float() if name.endswith("_s"):
            return f"{value:g} s" if value % 60 else f"{value / 60:g} min"
        case int() | float():
            return f"{value:.10g}{' m' if name.endswith('_m') else ''}"
        case {"from": start, "to": end, **more} if not any(v is not None for v in more.values()):
            return f"{clock(start)}-{clock(end)}"
        case list() if len(value) <= 4:
            parts = [_shown(name, each) for each in value]
        case dict() if len(value) <= 8:
            given = {key: _shown(key, each) for key, each in value.items() if each is not None}
            parts = [text and f"{key.replace('_', ' ')} {text}" for key, text in given.items()]
        case str():
            parts = [json.dumps(value, ensure_ascii=False)]
        case _:
            return None
    text = ", ".join(filter(None, parts))
    return text if all(parts) and len(text) <= LONGEST_VALUE else None


def _fields(value: Any) -> Fields:
    return value if isinstance(value, dict) else {}
