"""The plan file: every vehicle's day, and what was left unserved."""

from typing import Any, Literal, Self, TypeVar

from pydantic import (
    BaseModel,
    ConfigDict,
    Field,
    ModelWrapValidatorHandler,
    ValidationError,
    model_validator,
)

from daybefore._format.values import Number, Share, Version, Whole, is_absent

Model = TypeVar("Model", bound=BaseModel)


class _Record(BaseModel):
    """A part of a plan file. Fields that we do not know are kept."""

    model_config = ConfigDict(extra="allow", allow_inf_nan=False, use_attribute_docstrings=True)


def _keeping_foreign(name: str, data: Any, build: ModelWrapValidatorHandler[Model]) -> Model:
    """Build a record. Where its field `name` has another shape than ours, keep that as an extra.

    A plan may carry any extra field, so older ones may use a name that has since got a meaning.
    """
    try:
        return build(data)
    except ValidationError as error:
        if not any(fault["loc"][:1] == (name,) for fault in error.errors()):
            raise
    record = build({field: value for field, value in data.items() if field != name})
    record.__pydantic_extra__ = {**(record.model_extra or {}), name: data[name]}
    return record


class Stop(_Record):
    """One visit. At a customer, `place` is the demand's id."""

    kind: Literal["zone", "satellite", "depot", "customer"]
    """What sort of place it is."""
    place: str
    """The id of the place, or of the demand."""
    arrive: Number
    """When the vehicle arrives, in seconds since midnight."""
    start: Number
    """When loading, unloading or service begins."""
    depart: Number
    """When the vehicle leaves."""
    load: list[str] = []
    """The demands or parts that it takes aboard."""
    unload: list[str] = []
    """The demands or parts that it hands over."""


class Break(_Record):
    """A rest, inside one of the vehicle's stays."""

    start: Number
    """When it begins, in seconds since midnight."""
    end: Number
    """When it ends."""


class Vehicle(_Record):
    """One truck's or freighter's day."""

    id: str
    """Unique in the plan. A vehicle of the roster has its roster id."""
    type: str
    """The id of its vehicle type."""
    stops: list[Stop]
    """Its stops, in order."""
    breaks: list[Break] = Field(default=[], exclude_if=is_absent)
    """Its breaks, in order."""

    @model_validator(mode="wrap")
    @classmethod
    def _keeps_foreign_breaks(cls, data: Any, build: ModelWrapValidatorHandler[Self]) -> Self:
        return _keeping_foreign("breaks", data, build)


class Part(_Record):
    """Some pieces of a split demand, which travel together."""

    id: str
    """The name by which stops load and unload it."""
    demand: str
    """The id of the demand."""
    pieces: Whole
    """How many of the demand's pieces it holds."""


class Unserved(_Record):
    """A demand that the plan leaves out, with a stable code, why, and what would help."""

    demand: str
    """The id of the demand."""
    reason: str = ""
    """A stable code, such as `too_late`."""
    detail: str = ""
    """A sentence that says why."""
    remedy: str = ""
    """A sentence that says what would help."""


class Street(_Record):
    """How the plan fares when it is replayed under delays."""

    on_time: Share
    """The share of customer stops that start inside their window."""


class Plan(_Record):
    """A day's plan.

    `solve` adds two extra fields: `solver`, a mapping that says how the plan was found,
    and `notes`, a list of sentences for the dispatcher.
    """

    version: Version = 1
    """The version of the format: 1."""
    cost: Number
    """The cost of all vehicles, at the usual times."""
    trucks: list[Vehicle] = []
    """The trucks that are used."""
    freighters: list[Vehicle] = []
    """The freighters that are used."""
    parts: list[Part] = []
    """The parts of the demands that are split."""
    unserved: list[Unserved] = []
    """The demands that are left out."""
    street: Street | None = Field(default=None, exclude_if=is_absent)
    """Measured by `solve`, where the problem has `delays` or `on_time`."""

    @model_validator(mode="wrap")
    @classmethod
    def _keeps_foreign_street(cls, data: Any, build: ModelWrapValidatorHandler[Self]) -> Self:
        return _keeping_foreign("street", data, build)
