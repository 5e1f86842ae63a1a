"""What the API reads and writes about studies."""

import datetime
from typing import Any, Self

from pydantic import Field, model_validator

from app.core.bodies import View
from app.core.dependencies import Date
from app.runs.schemas import LONGEST_RUN_S
from app.runs.tables import Status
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
    date: Date | None = None
    problem: dict[str, Any] | None = None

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
    scenario: str
    seed: int
    status: Status
    error: str | None
    notes: list[str]


class StudySummary(View):
    """How a study stands."""

    id: int
    name: str | None
    date: datetime.date | None
    status: Status = Field(description="`failed` if any run failed; the others' results stand.")
    runs_done: int
    runs_total: int
    created_by: str
    created_at: datetime.datetime


class StudyView(StudySummary):
    """A study, with the results of the runs that have succeeded so far."""

    definition: dict[str, Any] = Field(description="Its scenarios file.")
    runs: list[StudyRunView]
    results: list[Outcome]
