"""What the API shows of schedules. Times are local, with their offset."""

import datetime
from typing import Literal

from pydantic import AwareDatetime, Field

from app.core.bodies import View
from app.core.paging import Page
from app.schedules.outcome_tables import Outcome


class Arrival(View):
    """When a demand, or one part of it, reaches its customer."""

    part: int | None = Field(description="For a split demand: 1, 2 and so on, in order of time.")
    pieces: int
    eta: AwareDatetime = Field(description="The start of service.")
    promised_from: AwareDatetime
    promised_to: AwareDatetime
    outcome: Outcome | None = Field(default=None, description="Null until one is recorded.")
    outcome_at: AwareDatetime | None = Field(default=None, description="When the stop was over.")


class Owned(View):
    """Which demand this is."""

    demand: str = Field(description="Its id as it was submitted.")
    carrier: str | None
    customer: str | None


class Delivery(Arrival, Owned):
    """One item of a schedule. The fields from `zone` on are null for a customer."""

    size: dict[str, float]
    location: dict[str, float]
    tracking_url: str = Field(description="Shows this demand's promise to anyone, with no key.")
    zone: str | None = None
    leaves_zone_at: AwareDatetime | None = None
    truck: str | None = None
    satellite: str | None = None
    freighter: str | None = None
    outcome_reason: str | None = Field(default=None, description="Such as why it failed.")
    outcome_note: str | None = Field(default=None, description="What the rider added.")


class LeftOut(Owned):
    """A demand that the plan does not serve."""

    reason: str
    detail: str


class Schedule(Page[Delivery]):
    """The deliveries of one day that the caller may see, in order of time."""

    date: datetime.date
    version: int | None = Field(description="Null for as long as nothing is published.")
    published_at: AwareDatetime | None
    timezone: str | None
    unserved: list[LeftOut] = Field(
        description="For carriers and dispatchers. It is whole on every page."
    )


class Tracking(Owned):
    """All that a tracking link shows."""

    date: datetime.date
    status: Literal["planned", "unserved", "withdrawn"]
    arrivals: list[Arrival]
    outcome: Outcome | None = Field(description="`failed` if any part has, `done` once all are.")
    outcome_at: AwareDatetime | None = Field(description="The time of the last part's outcome.")
    location: dict[str, float] | None
    published_at: AwareDatetime


class PublicationView(View):
    """One version of a day's schedule."""

    day: datetime.date
    version: int
    run_id: int
    published_by: str
    published_at: AwareDatetime
