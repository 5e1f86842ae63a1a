"""Types for the OpenAPI document, on routes that check their bodies and write their replies."""

from typing import Any

from pydantic import BaseModel, BeforeValidator, Field, create_model

BODY_MARK = "x-shape"
BODY_SHAPES: list[Any] = []
"""`app/server/openapi.py` replaces each mark with the schema of the shape that it numbers."""


def described_body(shape: Any, example: object, **other_media: Any) -> dict[str, Any]:
    """The `openapi_extra` of a route that takes JSON of this shape."""
    BODY_SHAPES.append(shape)
    content = {"application/json": {BODY_MARK: len(BODY_SHAPES) - 1, "example": example}}
    return {"requestBody": {"required": True, "content": content | other_media}}


def described_reply(shape: Any, status: int = 200, **details: Any) -> dict[str, Any]:
    """The arguments of a route that answers in this shape, with the fields as they were given."""
    responses = {status: {"model": shape, **details}}
    return {"status_code": status, "response_model": None, "responses": responses}


def shown_as(shape: Any) -> BeforeValidator:
    """Annotates a field that passes JSON on untouched, with the shape that this JSON has."""
    return BeforeValidator(lambda given: given, json_schema_input_type=shape)


def changes_to(model: type[BaseModel], name: str) -> type[BaseModel]:
    """The shape of a PATCH: any of a model's fields, each of which may be null."""
    fields: dict[str, Any] = {
        field: (
            info.rebuild_annotation() | None,
            Field(default=None, alias=info.alias, description=info.description),
        )
        for field, info in model.model_fields.items()
    }
    return create_model(name, __doc__="The fields to replace. Null removes one.", **fields)
