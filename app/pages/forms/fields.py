"""A form as a list of fields, each bound to a place in a JSON document."""

import copy
import re
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any

from app.pages.forms.notation import TEXT, Notation
from daybefore import InputError

_NAMED_FIELD = re.compile(r"[Ff]ield `([^`]+)`")


@dataclass(frozen=True)
class Field:
    """One field. `name` is its dotted path in the document; `blank` says what no text means."""

    name: str
    label: str
    notation: Notation = TEXT
    blank: str = ""
    choices: Sequence[str] | Mapping[str, str] = ()
    """The values to pick from, which may map to the words that stand for them."""
    width: str = ""


@dataclass(frozen=True)
class Section:
    """Fields that belong together. A `folded` section opens only when it holds something."""

    title: str
    fields: Sequence[Field]
    hint: str = ""
    folded: bool = False


def texts_of(sections: Sequence[Section], document: Mapping[str, Any]) -> dict[str, str]:
    """What each field shows of a document."""
    texts = {}
    for field in _fields(sections):
        value: Any = document
        for step in field.name.split("."):
            value = None if value is None else value.get(step)
        texts[field.name] = "" if value is None else field.notation.write(value)
    return texts


def edited(
    sections: Sequence[Section], document: Mapping[str, Any], typed: Mapping[str, str]
) -> dict[str, Any]:
    """The document as typed. What was left alone, or has no field, stays exactly as it was."""
    result, faults = copy.deepcopy(dict(document)), []
    shown = texts_of(sections, document)
    for field in _fields(sections):
        text = typed.get(field.name, "").replace("\r\n", "\n")
        if text == shown[field.name]:
            continue
        try:
            _put(result, field.name.split("."), field.notation.read(text) if text else None)
        except ValueError as error:
            faults.append(f"{field.label}: {error}.")
    if faults:
        raise InputError(faults)
    return result


@contextmanager
def faults_by_label(sections: Sequence[Section]) -> Iterator[None]:
    """Have a refusal call each field what the form calls it, and not by its name in a file."""
    labels = {field.name: field.label for field in _fields(sections)}

    def label(named: re.Match[str]) -> str:
        owners = (name for name in labels if re.match(rf"{re.escape(name)}\b", named[1]))
        return next((f'"{labels[name]}"' for name in owners), named[0])

    try:
        yield
    except InputError as error:
        raise InputError([_NAMED_FIELD.sub(label, fault) for fault in error.faults]) from None


def _fields(sections: Sequence[Section]) -> list[Field]:
    return [field for section in sections for field in section.fields]


def _put(document: dict[str, Any], path: list[str], value: Any) -> None:
    """Set a value, or with None remove it, along with any object that is then empty."""
    step, *rest = path
    if rest:
        inner = document.get(step) or {}
        _put(inner, rest, value)
        value = inner or None
    if value is None:
        document.pop(step, None)
    else:
        document[step] = value
