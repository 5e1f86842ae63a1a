"""What the API shows of schedules. Times are local, with their offset."""

import datetime
from typing import Literal

from pydantic import AwareDatetime, Field

from app.core.bodies import View
from app.core.paging import Page
from app.demands.schemas import Kind
from app.schedules.outcome_tables import Outcome


class Arrival(View):
    """When a demand, or one part of it, reaches its customer."""

    part: int | None = Field(description="For a split demand: 1, 2 and so on, in order of time.")
    pieces: int
    """How many of the demand's pieces arrive."""
    eta: AwareDatetime = Field(description="The start of service.")
    promised_from: AwareDatetime
    """The start of the window that the customer is told."""
    promised_to: AwareDatetime
    """The end of that window."""
    outcome: Outcome | None = Field(default=None, description="Null until one is recorded.")
    outcome_at: AwareDatetime | None = Field(default=None, description="When the stop was over.")


class Owned(View):
    """Which demand this is."""

    demand: str = Field(description="Its id as it was submitted.")
    carrier: str | None
    """Whose demand it is."""
    customer: str | None
    """The carrier's label for the customer."""
    kind: Kind = "delivery"
    """A pickup goes from the customer to the zone."""


class Delivery(Arrival, Owned):
    """One item of a schedule. The fields from `zone` on are null for a customer."""

    name: str | None = None
    """Whom the rider asks for. This and the next four are as the demand has them now."""
    address: str | None = None
    """The customer's address, in one line."""
    phone: str | None = None
    """The number that the rider rings."""
    notes: str | None = None
    """What else the rider must know."""
    parcels: int | None = None
    """How many things to hand over, in all parts of the demand together."""
    size: dict[str, float]
    """How much arrives, by unit."""
    location: dict[str, float]
    """Where the customer is."""
    tracking_url: str = Field(description="Shows this demand's promise to anyone, with no key.")
    zone: str | None = None
    """Where a delivery is loaded, or a pickup ends. One with no zone may end at a depot."""
    leaves_zone_at: AwareDatetime | None = None
    """When a delivery leaves there. Null for a pickup."""
    reaches_zone_at: AwareDatetime | None = None
    """When a pickup arrives there. Null for a delivery."""
    truck: str | None = None
    """The truck that carries it, if any does."""
    satellite: str | None = None
    """Where truck and freighter meet."""
    freighter: str | None = None
    """The freighter that serves the customer."""
    outcome_reason: str | None = Field(default=None, description="Such as why it failed.")
    outcome_note: str | None = Field(default=None, description="What the rider added.")


class LeftOut(Owned):
    """A demand that the plan does not serve."""

    reason: str
    """A stable code, such as `too_late`."""
    detail: str
    """A sentence that says why."""


class Pause(View):
    """The time of a break."""

    start: AwareDatetime
    """When it begins."""
    end: AwareDatetime
    """When it ends."""


class VehicleBreak(Pause):
    """A break of one truck or one freighter."""

    truck: str | None
    """The truck whose break it is, or null."""
    freighter: str | None
    """The freighter whose break it is, or null."""


class Schedule(Page[Delivery]):
    """The deliveries of one day that the caller may see, in order of time."""

    date: datetime.date
    """The day of delivery."""
    version: int | None = Field(description="Null for as long as nothing is published.")
    published_at: AwareDatetime | None
    """When this version was published."""
    timezone: str | None
    """The time zone of its times."""
    unserved: list[LeftOut] = Field(
        description="For carriers and dispatchers. It is whole on every page."
    )
    breaks: list[VehicleBreak] = []
    """For dispatchers: every break, in order of time. It is whole on every page."""


class TrackedArrival(Arrival):
    """An arrival on a tracking link. On the day, its `eta` follows the riders' marks."""

    planned_eta: AwareDatetime | None = Field(
        default=None, description="The plan's time, where marks have moved `eta` from it."
    )


class Tracking(Owned):
    """All that a tracking link shows."""

    date: datetime.date
    """The day of delivery."""
    status: Literal["planned", "unserved", "withdrawn"]
    """Whether the schedule in force serves it."""
    arrivals: list[TrackedArrival]
    """When it comes: once, or once for each part."""
    breaks: list[Pause]
    """The breaks that its rider takes before coming. The times allow for them."""
    outcome: Outcome | None = Field(description="`failed` if any part has, `done` once all are.")
    outcome_at: AwareDatetime | None = Field(description="The time of the last part's outcome.")
    location: dict[str, float] | None
    """Where the customer is."""
    published_at: AwareDatetime
    """When the schedule in force was published."""


class PublicationView(View):
    """One version of a day's schedule."""

    day: datetime.date
    """The day of delivery."""
    version: int
    """1 for the day's first schedule, then 2 and so on."""
    run_id: int
    """The run whose plan it is."""
    published_by: str
    """Who published it."""
    published_at: AwareDatetime
    """When."""
