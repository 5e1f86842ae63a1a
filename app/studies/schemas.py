"""What the API reads and writes about studies."""

import datetime
from typing import Annotated, Any, Self

from pydantic import Field, model_validator

from app.core.bodies import View
from app.core.dependencies import Date
from app.core.described import shown_as
from app.runs.schemas import LONGEST_RUN_S
from app.runs.tables import Status
from daybefore import Problem
from daybefore._for_service.formats import Text
from daybefore._for_service.planning import Outcome, Study

EXAMPLE = {
    "name": "Would buffers pay?",
    "date": "2027-03-01",
    "scenarios": [{"name": "buffers", "change": {"satellites": {"*": {"storage_s": 3600}}}}],
    "seeds": 2,
    "time_limit_s": 1,
}


class StudyRequest(Study):
    """A scenarios file, with the day that it varies: a `date` of the service, or a `problem`."""

    name: Text | None = None
    """A label."""
    date: Date | None = None
    """The day whose network and demands are varied."""
    problem: Annotated[dict[str, Any] | None, shown_as(Problem | None)] = None
    """A problem file to vary instead."""

    @model_validator(mode="after")
    def _can_be_queued(self) -> Self:
        if (self.date is None) == (self.problem is None):
            raise ValueError("give either a `date` or a `problem`, as the day to vary")
        if self.time_limit_s is not None and not 0 < self.time_limit_s <= LONGEST_RUN_S:
            raise ValueError(f"`time_limit_s` must be above 0, and at most {LONGEST_RUN_S}")
        return self


class StudyRunView(View):
    """One scenario with one seed. `/v1/runs/{id}` has its progress, problem and plan."""

    id: int
    """The run's number."""
    scenario: str
    """The scenario's name."""
    seed: int
    """The run's seed."""
    status: Status
    """Where the run stands."""
    error: str | None
    """Why it failed."""
    notes: list[str]
    """What the solver has to say of its plan."""


class StudySummary(View):
    """How a study stands."""

    id: int
    """The study's number."""
    name: str | None
    """Its label."""
    date: datetime.date | None
    """The day that it varies, unless it came with a problem."""
    status: Status = Field(description="`failed` if any run failed; the others' results stand.")
    runs_done: int
    """How many of its runs have ended."""
    runs_total: int
    """How many it has."""
    created_by: str
    """Who started it."""
    created_at: datetime.datetime
    """When it was started."""


class StudyView(StudySummary):
    """A study, with the results of the runs that have succeeded so far."""

    definition: Annotated[dict[str, Any], shown_as(Study)] = Field(
        description="Its scenarios file."
    )
    runs: list[StudyRunView]
    """A run for each scenario and seed."""
    results: list[Outcome]
    """How each scenario did. The first is the day as it stands."""
