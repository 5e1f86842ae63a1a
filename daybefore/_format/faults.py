"""Faults in a file, as sentences that name the record and the field."""

import difflib
import json
from collections.abc import Iterable, Mapping
from typing import Any, get_args

from pydantic import BaseModel, ValidationError
from pydantic_core import ErrorDetails

FieldPath = tuple[str | int, ...]

_RECORD_NAMES = {
    "profiles": "Profile",
    "zones": "Zone",
    "satellites": "Satellite",
    "depots": "Depot",
    "truck_types": "Truck type",
    "freighter_types": "Freighter type",
    "demands": "Demand",
    "roster": "Roster entry",
    "trucks": "Truck",
    "freighters": "Freighter",
    "parts": "Part",
    "scenarios": "Scenario",
}
_EXPECTATIONS = {
    "float_type": "must be a number",
    "finite_number": "must be a finite number",
    "int_type": "must be a whole number",
    "int_from_float": "must be a whole number",
    "string_type": "must be text in quotes",
    "string_too_short": "must have at least one character",
    "string_pattern_mismatch": "must be text without NUL characters",
    "string_unicode": "must be valid Unicode text",
    "bool_type": "must be true or false",
    "bool_parsing": "must be true or false",
    "list_type": "must be a list",
    "tuple_type": "must be a list",
    "dict_type": "must be an object",
    "model_type": "must be an object",
    "greater_than_equal": "must be {ge:g} or more",
    "greater_than": "must be above {gt:g}",
    "less_than_equal": "must be {le:.10g} or less",
    "literal_error": "must be {expected}",
}
# What people type for a field that no likeness of spelling would find.
_SYNONYMS = {
    "start": "from",
    "end": "to",
    "latitude": "lat",
    "longitude": "lon",
    "lng": "lon",
    "weight": "size",
}


def fields_of(record: object) -> Mapping[str, Any]:
    """A record's fields, whether it is a model or raw JSON. Anything else has none."""
    if isinstance(record, dict):
        return record
    if isinstance(record, BaseModel):
        return vars(record)
    return record if isinstance(record, Mapping) else {}


def quoted(value: object) -> str:
    """A value as it stands in the file, short enough for a sentence."""
    if isinstance(value, Mapping | BaseModel):
        return "an object"
    if isinstance(value, list | tuple):
        return "a list"
    if isinstance(value, int) and abs(value) > 10**40:
        return "a number of over 40 digits"
    text = json.dumps(value, ensure_ascii=False, default=str)
    text = text.encode(errors="backslashreplace").decode()
    return text if len(text) <= 80 else f"{text[:77]}..."


def suggestion(name: str, known: Iterable[str]) -> str:
    """The end of a sentence that offers the nearest known name, if any is near."""
    by_lower_case = {option.lower(): option for option in known}
    wanted = name.strip().lower()[:100]
    nearest = difflib.get_close_matches(_SYNONYMS.get(wanted, wanted), by_lower_case, n=1)
    return f"; did you mean `{by_lower_case[nearest[0]]}`?" if nearest else ""


def sentence(data: object, path: FieldPath, fault: str) -> str:
    """Put in front of a fault the record and the field of `data` that `path` leads to."""
    where = []
    if len(path) >= 2 and path[0] in _RECORD_NAMES:
        where.append(_record_name(data, str(path[0]), path[1]))
        path = path[2:]
    if path:
        where.append(f"{'field' if where else 'Field'} `{_dotted(path)}`")
    stop = "" if fault.endswith(("?", ".")) else "."
    return f"{', '.join(where) or 'The file'}: {fault}{stop}"


def describe(error: ValidationError, model: type[BaseModel], data: object) -> list[str]:
    """A sentence for each fault that `model` found in `data`."""
    return [
        sentence(data, details["loc"], _fault(details, model))
        for details in error.errors(include_url=False)
    ]


def _record_name(data: object, section: str, key: str | int) -> str:
    kind = _RECORD_NAMES[section]
    if isinstance(key, str):
        return f"{kind} {quoted(key)}"
    records = fields_of(data).get(section)
    record = fields_of(records[key]) if isinstance(records, list | tuple) else {}
    name = record.get("id", record.get("name"))
    if isinstance(name, str) and name:
        return f"{kind} {quoted(name)} ({section}[{key}])"
    return f"{kind} at {section}[{key}]"


def _dotted(path: FieldPath) -> str:
    steps = (f"[{step}]" if isinstance(step, int) else f".{step[:80]}" for step in path)
    return "".join(steps).removeprefix(".")


def _fault(details: ErrorDetails, model: type[BaseModel]) -> str:
    kind, path = details["type"], details["loc"]
    if kind == "missing":
        return "is required, and missing"
    if kind == "extra_forbidden":
        return "is not a known field" + suggestion(str(path[-1]), _field_names(model, path[:-1]))
    if kind in _EXPECTATIONS:
        expectation = _EXPECTATIONS[kind].format(**details.get("ctx", {}))
        return f"{expectation}, not {quoted(details['input'])}"
    message = details["msg"].removeprefix("Value error, ")
    return message.replace("Input should", "should").replace("Tuple should", "should")


def _field_names(model: type[BaseModel], path: FieldPath) -> list[str]:
    """The fields that the record at `path` may have."""
    fields = {field.alias or name: field for name, field in model.model_fields.items()}
    for position, step in enumerate(path):
        if step in fields and (inner := _model_inside(fields[str(step)].annotation)):
            return _field_names(inner, path[position + 1 :])
    return list(fields)


def _model_inside(annotation: object) -> type[BaseModel] | None:
    if isinstance(annotation, type) and issubclass(annotation, BaseModel):
        return annotation
    return next(filter(None, map(_model_inside, get_args(annotation))), None)
