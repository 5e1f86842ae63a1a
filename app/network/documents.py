"""JSON bodies that a route validates itself, to name each fault by its record and field."""

from typing import Annotated, Any

from fastapi import Depends
from pydantic import TypeAdapter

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


def described_body(shape: Any, example: object, **other_media: Any) -> dict[str, Any]:
    """The `openapi_extra` that shows such a body in `/docs`."""
    schema = TypeAdapter(shape).json_schema()
    definitions = schema.pop("$defs", {})
    as_json = {"schema": _inlined(schema, definitions), "example": example}
    return {
        "requestBody": {"required": True, "content": {"application/json": as_json} | other_media}
    }


def _inlined(schema: Any, definitions: dict[str, Any]) -> Any:
    if isinstance(schema, list):
        return [_inlined(item, definitions) for item in schema]
    if not isinstance(schema, dict):
        return schema
    if "$ref" in schema:
        return _inlined(definitions[schema["$ref"].rpartition("/")[2]], definitions)
    return {key: _inlined(value, definitions) for key, value in schema.items()}
