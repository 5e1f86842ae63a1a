"""The bases of what the API reads and writes. A field's docstring is its description there."""

from pydantic import BaseModel, ConfigDict
from starlette.responses import Response


class Body(BaseModel):
    """A request's body. A misspelt field is refused, since ignoring it would lose its meaning."""

    model_config = ConfigDict(extra="forbid", allow_inf_nan=False, use_attribute_docstrings=True)


class View(BaseModel):
    """A response, which can be built from a table's row."""

    model_config = ConfigDict(from_attributes=True, use_attribute_docstrings=True)


def download(content: str | bytes, media_type: str, filename: str) -> Response:
    """A file to save."""
    headers = {"Content-Disposition": f'attachment; filename="{filename}"'}
    return Response(content, media_type=media_type, headers=headers)
