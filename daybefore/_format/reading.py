"""The one place where files are read. Whatever is wrong with one comes as an InputError."""

import json
import os
from collections import Counter
from collections.abc import Mapping
from pathlib import Path
from typing import Any, TypeVar

from pydantic import BaseModel, ValidationError

from daybefore._format.consistency import inconsistencies
from daybefore._format.errors import InputError
from daybefore._format.faults import describe, quoted
from daybefore._format.plan import Plan
from daybefore._format.problem import Problem

Source = Mapping[str, Any] | str | os.PathLike[str]
ProblemSource = Problem | Source
PlanSource = Plan | Source
Model = TypeVar("Model", bound=BaseModel)


def read_problem(source: ProblemSource) -> Problem:
    """Read a problem from a path, a mapping or a model, or raise InputError with every fault."""
    data = load(source)
    try:
        problem = validate(Problem, data)
    except InputError as error:
        raise InputError(error.faults + inconsistencies(data)) from None
    if faults := inconsistencies(problem):
        raise InputError(faults)
    return problem


def read_plan(source: PlanSource) -> Plan:
    """Read a plan from a path, a mapping or a model. Whether it is valid is for `check` to say."""
    return validate(Plan, load(source))


def validate(model: type[Model], data: object) -> Model:
    """Make a model of JSON data, or raise InputError with every fault."""
    try:
        return model.model_validate(data)
    except ValidationError as error:
        raise InputError(describe(error, model, data)) from None


def load(source: object) -> object:
    """The JSON data in the file that `source` names; or `source` itself, if it is no path."""
    if not isinstance(source, str | os.PathLike):
        return source
    path = Path(source)
    try:
        content = path.read_bytes()
    except (OSError, ValueError) as error:
        cause = getattr(error, "strerror", None) or error
        raise InputError([f"Cannot read {str(path)[:300]}: {cause}."]) from None
    return parse_json(content, str(path))


def parse_json(content: bytes, name: str) -> object:
    """Parse JSON in any Unicode encoding, with or without a BOM. `name` is used in faults."""
    text = _decode(content, name)
    if not text.strip():
        raise InputError([f"{name} is empty."])
    repeated: list[str] = []

    def keep_unique(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
        record = dict(pairs)
        if len(record) < len(pairs):
            repeated.extend(_repeated_keys(pairs, name))
        return record

    try:
        data = json.loads(text, object_pairs_hook=keep_unique)
    except json.JSONDecodeError as error:
        where = f"line {error.lineno}, column {error.colno}"
        raise InputError([f"{name} is not valid JSON: {_cause(error)} ({where})."]) from None
    except RecursionError:
        raise InputError([f"{name} nests lists or objects too deeply."]) from None
    except ValueError:
        raise InputError([f"{name} holds a number with too many digits."]) from None
    if repeated:
        raise InputError(repeated)
    return data


def _cause(error: json.JSONDecodeError) -> str:
    """The parser says what it expected. Where the slip is a usual one, say what is there."""
    before, after = error.doc[: error.pos].rstrip(), error.doc[error.pos : error.pos + 20]
    if after.startswith(("//", "/*", "#")):
        return "it cannot have comments"
    if after.startswith("```"):
        return "remove the lines of ``` around it"
    if after.startswith(("'", "\u201c", "\u201d")):
        return 'texts and names take straight double quotes (")'
    ends_a_list = after.removeprefix(",").lstrip().startswith(("}", "]"))
    if ends_a_list and (before.endswith(",") or after.startswith(",")):
        return "no comma may follow the last entry"
    return error.msg


def _decode(content: bytes, name: str) -> str:
    try:
        return content.decode(json.detect_encoding(content))
    except UnicodeDecodeError as error:
        line = content.count(b"\n", 0, error.start) + 1
        fault = f"{name} is not UTF-8 or UTF-16 text (see line {line}). Save it as UTF-8."
        raise InputError([fault]) from None


def _repeated_keys(pairs: list[tuple[str, Any]], name: str) -> list[str]:
    """JSON parsers keep the last of two values, which would silently drop the first."""
    record = dict(pairs)
    owner = f"the record {quoted(record['id'])}" if "id" in record else "an object"
    return [
        f"In {name}, {owner} has the field {quoted(key)} more than once."
        for key, uses in Counter(key for key, _ in pairs).items()
        if uses > 1
    ]
