"""The bases of what the API reads and writes."""

from pydantic import BaseModel, ConfigDict


class Body(BaseModel):
    """A request's body. A misspelt field is refused, since ignoring it would lose its meaning."""

    model_config = ConfigDict(extra="forbid", allow_inf_nan=False)


class View(BaseModel):
    """A response, which can be built from a table's row."""

    model_config = ConfigDict(from_attributes=True)
