"""What the API reads and writes about keys, carriers and the audit record."""

from datetime import datetime
from typing import Annotated, Any, Self

from pydantic import ConfigDict, Field, StringConstraints, model_validator

from app.accounts.tables import Role
from app.core.bodies import Body, View
from app.core.ids import Printable

Name = Annotated[str, StringConstraints(strip_whitespace=True, min_length=1, max_length=200)]
NewName = Annotated[Name, Printable]


class NewKey(Body):
    """A key to make."""

    model_config = ConfigDict(
        json_schema_extra={
            "examples": [
                {"role": "customer", "name": "1001", "carrier": "acme"},
                {"role": "carrier", "name": "acme"},
            ]
        }
    )

    role: Role
    """What its holder may do."""
    name: NewName = Field(description="A dispatcher's name, a carrier's id, or a customer's label.")
    carrier: NewName | None = Field(default=None, description="The carrier whose label that is.")

    @model_validator(mode="after")
    def _has_the_carrier_of_its_role(self) -> Self:
        if self.role == "customer" and self.carrier is None:
            raise ValueError("A customer's key needs a carrier, since each has its own labels")
        if self.role == "dispatcher" and self.carrier is not None:
            raise ValueError("A dispatcher's key sees every carrier, so it takes none")
        if self.role == "carrier" and self.carrier is None:
            self.carrier = self.name
        return self


class Link(Body):
    """One carrier's label for a customer."""

    model_config = ConfigDict(
        from_attributes=True,
        json_schema_extra={"examples": [{"carrier": "acme", "customer": "1002"}]},
    )

    carrier: Name
    """The carrier's id."""
    customer: Name
    """That carrier's label for the customer."""


class NewLink(Link):
    """A further label for a customer's key."""

    carrier: NewName
    """The carrier's id."""
    customer: NewName
    """That carrier's label for the customer."""


class KeyView(View):
    """A key, without its secret."""

    id: int
    """The key's number."""
    role: Role
    """What its holder may do."""
    name: str
    """A dispatcher's name, a carrier's id, or a customer's label."""
    carrier: str | None
    """The carrier that it belongs to. A dispatcher's has none."""
    links: list[Link]
    """A customer's further labels."""
    created_at: datetime
    """When it was made."""
    revoked_at: datetime | None
    """When it stopped working, if it has."""


class CreatedKey(KeyView):
    """A new key."""

    key: str = Field(repr=False, description="The secret. It is shown this once.")


class CarrierChange(Body):
    """What can change about a carrier."""

    model_config = ConfigDict(json_schema_extra={"examples": [{"name": "Acme Parcels"}]})

    name: Name
    """The name that people read."""


class NewCarrier(Body):
    """A carrier to add. Its name is its id unless given."""

    model_config = ConfigDict(
        json_schema_extra={"examples": [{"id": "bolt", "name": "Bolt Freight"}]}
    )

    id: NewName
    """What keys and demands call it. It never changes."""
    name: Name | None = None
    """The name that people read."""


class CarrierView(View):
    """A company that sends demands."""

    id: str
    """What keys and demands call it."""
    name: str
    """The name that people read."""


class AuditView(View):
    """One change, and who made it."""

    at: datetime
    """When the change was made."""
    actor: str
    """The key's name and number, or the part of the service that acted."""
    action: str
    """What was done, such as `run.start`."""
    subject: str
    """The id or the day that it was done to."""
    details: dict[str, Any]
    """More about it. The fields depend on the action."""
