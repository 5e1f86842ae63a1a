"""What the API reads and writes about keys, carriers and the audit record."""

from datetime import datetime
from typing import Annotated, Any, Self

from pydantic import ConfigDict, Field, StringConstraints, model_validator

from app.accounts.tables import Role
from app.core.bodies import Body, View

Name = Annotated[str, StringConstraints(strip_whitespace=True, min_length=1, max_length=200)]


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
    name: Name = Field(description="A dispatcher's name, a carrier's id, or a customer's label.")
    carrier: Name | None = Field(default=None, description="The carrier whose label that is.")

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
    customer: Name


class KeyView(View):
    """A key, without its secret."""

    id: int
    role: Role
    name: str
    carrier: str | None
    links: list[Link]
    created_at: datetime
    revoked_at: datetime | None


class CreatedKey(KeyView):
    """A new key."""

    key: str = Field(repr=False, description="The secret. It is shown this once.")


class CarrierChange(Body):
    """What can change about a carrier."""

    model_config = ConfigDict(json_schema_extra={"examples": [{"name": "Acme Parcels"}]})

    name: Name


class NewCarrier(Body):
    """A carrier to add. Its name is its id unless given."""

    model_config = ConfigDict(
        json_schema_extra={"examples": [{"id": "bolt", "name": "Bolt Freight"}]}
    )

    id: Name
    name: Name | None = None


class CarrierView(View):
    """A company that sends demands."""

    id: str
    name: str


class AuditView(View):
    """One change, and who made it."""

    at: datetime
    actor: str
    action: str
    subject: str
    details: dict[str, Any]
