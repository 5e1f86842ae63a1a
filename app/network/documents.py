"""JSON bodies that a route validates itself, to name each fault by its record and field."""

from typing import Annotated, Any

from fastapi import Depends

from app.core.dependencies import RawBody
from app.core.errors import BadRequest, Invalid
from daybefore import InputError
from daybefore._for_service.formats import parse_json


def parse_body(content: bytes) -> object:
    """The JSON in a body, in whichever Unicode encoding it was saved."""
    try:
        return parse_json(content, "The body")
    except InputError as error:
        raise BadRequest(" ".join(error.faults[:5])) from None


def _json_object(content: RawBody) -> dict[str, Any]:
    document = parse_body(content)
    if not isinstance(document, dict):
        raise Invalid("The body must be a JSON object.")
    return document


JsonObject = Annotated[dict[str, Any], Depends(_json_object)]


def with_id(document: dict[str, Any], record_id: str) -> dict[str, Any]:
    """A record that was sent to its own address, which gives its id."""
    if document.get("id", record_id) != record_id:
        raise Invalid(f"The `id` in the body differs from {record_id!r}, the one in the address.")
    return document | {"id": record_id}


def patched(document: dict[str, Any], changes: dict[str, Any]) -> dict[str, Any]:
    """A record with some fields replaced, and those set to null removed."""
    return {field: value for field, value in (document | changes).items() if value is not None}
