"""The OpenAPI document, in a shape from which a generator makes a usable client."""

import json
import re
from collections.abc import Iterator
from typing import Any

from fastapi import APIRouter, FastAPI
from fastapi.openapi.utils import get_openapi

from app.core.described import BODY_MARK, BODY_SHAPES
from app.core.problem_documents import MEDIA_TYPE, ProblemDocument

Document = dict[str, Any]

_PREFIXES = {"app__network__": "Network", "daybefore___format__": ""}
"""The network's records share their names with those of the problem file, which they extend."""


def describe(application: FastAPI) -> Document:
    """The document of all the application's routes."""
    document = get_openapi(
        title=application.title,
        version=application.version,
        description=application.description,
        tags=application.openapi_tags,
        routes=application.routes,
        webhooks=_routes_with([ProblemDocument, *BODY_SHAPES]).routes,
        separate_input_output_schemas=False,
    )
    refusal, *bodies = (
        item["get"]["responses"]["200"]["content"]["application/json"]["schema"]
        for item in document.pop("webhooks").values()
    )
    for operation in _operations(document):
        operation["responses"]["4XX"]["content"] = {MEDIA_TYPE: {"schema": refusal}}
        for content in operation.get("requestBody", {}).get("content", {}).values():
            if BODY_MARK in content:
                content["schema"] = bodies[content.pop(BODY_MARK)]
                content["schema"].pop("title", None)
        # Swagger UI fills a field from its parameter's example, and not from its schema's.
        for parameter in operation.get("parameters", []):
            if parameter["required"] and (examples := parameter["schema"].get("examples")):
                parameter["example"] = examples[0]
    return _with_plain_names(document)


def _routes_with(shapes: list[Any]) -> APIRouter:
    """Routes that are never served. They have FastAPI describe these shapes along with the rest."""
    router = APIRouter()
    for number, shape in enumerate(shapes):
        router.add_api_route(f"/{number}", lambda: None, response_model=shape)
    return router


def _operations(document: Document) -> Iterator[Document]:
    for item in document["paths"].values():
        yield from item.values()


def _with_plain_names(document: Document) -> Document:
    """Give each schema a name that can be a class's. Generators take it from the `title`."""
    schemas = document["components"]["schemas"]
    names = {name: _plain_name(name) for name in schemas}
    if len(set(names.values())) < len(names):
        raise ValueError("Two schemas of the API have one name.")
    for name, schema in schemas.items():
        schema["title"] = names[name]
        for field in schema.get("properties", {}).values():
            field.pop("title", None)
            _type_the_values(field)
    document["components"]["schemas"] = {
        names[name]: schemas[name] for name in sorted(names, key=names.__getitem__)
    }
    references = re.compile(r"(?<=#/components/schemas/)[\w-]+")
    renamed: Document = json.loads(references.sub(lambda ref: names[ref[0]], json.dumps(document)))
    return renamed


def _type_the_values(schema: Document) -> None:
    """Generators read the type of a mapping's values from `additionalProperties` alone."""
    for pattern, values in schema.pop("patternProperties", {}).items():
        schema["additionalProperties"] = values
        schema.setdefault("propertyNames", {})["pattern"] = pattern
    for option in schema.get("anyOf", []):
        _type_the_values(option)


def _plain_name(name: str) -> str:
    """Pydantic writes `Page[Item]` as `Page_Item_`, and puts modules before a name that clashes."""
    if page := re.fullmatch(r"Page_(\w+)_", name):
        return f"{page[1]}Page"
    for modules, prefix in _PREFIXES.items():
        if name.startswith(modules):
            return prefix + name.rpartition("__")[2]
    return name
