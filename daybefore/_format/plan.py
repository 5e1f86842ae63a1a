"""The plan file: every vehicle's day, and what was left unserved."""

from typing import Literal

from pydantic import BaseModel, ConfigDict

from daybefore._format.values import Number, Version, Whole


class _Record(BaseModel):
    """A part of a plan file. Fields that we do not know are kept."""

    model_config = ConfigDict(extra="allow", allow_inf_nan=False)


class Stop(_Record):
    """One visit. At a customer, `place` is the demand's id."""

    kind: Literal["zone", "satellite", "depot", "customer"]
    place: str
    arrive: Number
    start: Number
    depart: Number
    load: list[str] = []
    unload: list[str] = []


class Vehicle(_Record):
    """One truck's or freighter's day."""

    id: str
    type: str
    stops: list[Stop]


class Part(_Record):
    """Some pieces of a split demand, which travel together."""

    id: str
    demand: str
    pieces: Whole


class Unserved(_Record):
    """A demand that the plan leaves out, with a stable code, why, and what would help."""

    demand: str
    reason: str = ""
    detail: str = ""
    remedy: str = ""


class Plan(_Record):
    """A day's plan.

    `solve` adds two extra fields: `solver`, a mapping that says how the plan was found,
    and `notes`, a list of sentences for the dispatcher.
    """

    version: Version = 1
    cost: Number
    trucks: list[Vehicle] = []
    freighters: list[Vehicle] = []
    parts: list[Part] = []
    unserved: list[Unserved] = []
