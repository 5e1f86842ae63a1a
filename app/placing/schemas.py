"""What the API reads and writes about addresses."""

from typing import Annotated

from pydantic import BaseModel, ConfigDict, Field, StringConstraints
from pydantic.json_schema import SkipJsonSchema

from app.addresses.matching import PossiblePlace
from app.addresses.tables import State
from app.core.bodies import Body
from app.core.paging import Page
from daybefore._for_service.formats import Location, Text


class AddressView(BaseModel):
    """An address that came with no location, and the day's demands that go to it."""

    carrier: str | None = Field(description="Whose address book has it.")
    digest: SkipJsonSchema[str] = Field(exclude=True)
    address: str = Field(description="As it was typed.")
    placing: State = Field(description="`waiting` for the geocoder, `placed` or `unsure`.")
    location: dict[str, int | float] | None = Field(description="Null until it is placed.")
    by_person: bool = Field(description="Whether a person placed it.")
    doubt: str | None = Field(description="Why it is unsure.")
    candidates: list[PossiblePlace] = Field(description="Places that an unsure address may mean.")
    demands: list[str] = Field(description="The carrier's ids of the demands.")


class PlacingProgress(BaseModel):
    """How many of a day's demands that came with only an address are in each state."""

    waiting: int = Field(description="Those that the geocoder has yet to look for.")
    placed: int = Field(description="Those that have a location now.")
    unsure: int = Field(description="Those that a person has to place.")
    trouble: str | None = Field(description="Why the waiting ones wait, if the geocoder fails.")


class DayAddresses(Page[AddressView]):
    """A day's addresses: first the unsure ones, then those that wait, then the placed ones."""

    progress: PlacingProgress = Field(description="For the whole day, on every page.")


class AddressAnswer(Body):
    """A person's word on where an address is."""

    model_config = ConfigDict(
        json_schema_extra={
            "examples": [
                {"address": "Via Torino 2, Milano", "location": {"lat": 45.4642, "lon": 9.19}}
            ]
        }
    )

    address: Annotated[Text, StringConstraints(strip_whitespace=True)] = Field(
        min_length=1, max_length=1000, description="As the demands have it."
    )
    location: Location = Field(description="Inside the service area.")


class Requeued(BaseModel):
    """What looking again has started."""

    addresses: int = Field(description="How many wait for the geocoder again; 0 if none is set.")
