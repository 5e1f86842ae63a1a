"""What the API reads and writes about searches for sites."""

from datetime import date, datetime
from typing import Any, Self

from pydantic import ConfigDict, Field, model_validator

from app.core.bodies import View
from app.core.dependencies import Date
from app.runs.schemas import LONGEST_RUN_S
from app.runs.tables import Status
from app.studies.sites.tables import SearchStatus
from daybefore._for_service.formats import Text
from daybefore._for_service.sites import SiteQuestion, SiteResults

MOST_DAYS = 14

_EXAMPLE: dict[str, Any] = {
    "dates": ["2027-03-01"],
    "candidates": [
        {"id": "arcade", "location": {"lat": 45.468, "lon": 9.185}, "daily_cost": 40},
        {"id": "car park", "location": {"lat": 45.459, "lon": 9.197}, "daily_cost": 25},
    ],
    "seeds": 2,
    "time_limit_s": 1,
}


class SiteSearchRequest(SiteQuestion):
    """A sites file, with the days whose demands it is to be tried on."""

    model_config = ConfigDict(json_schema_extra={"examples": [_EXAMPLE]})

    name: Text | None = Field(default=None, max_length=200, description="A label.")
    dates: list[Date] = Field(
        min_length=1, max_length=MOST_DAYS, description="Each set is planned for every one."
    )

    @model_validator(mode="after")
    def _can_be_queued(self) -> Self:
        if self.time_limit_s is not None and not 0 < self.time_limit_s <= LONGEST_RUN_S:
            raise ValueError(f"`time_limit_s` must be above 0, and at most {LONGEST_RUN_S}")
        return self


class SiteRunView(View):
    """One day with one set and one seed. `/v1/runs/{id}` has its problem and plan."""

    id: int = Field(description="The run's id.")
    base_day: date = Field(description="The day whose demands it plans.")
    sites: list[str] = Field(description="The candidates that are open in it.")
    seed: int = Field(description="The seed of its search.")
    status: Status = Field(description="How the run stands.")
    error: str | None = Field(description="Why it failed.")


class SiteSearchSummary(View):
    """How a search for sites stands."""

    id: int = Field(description="The search's id.")
    name: str | None = Field(description="Its label.")
    dates: list[date] = Field(description="The days of demand.")
    status: SearchStatus = Field(description="`failed` if no set could be planned.")
    runs_done: int = Field(description="How many of its runs have ended.")
    runs_total: int = Field(description="How many it makes in all. They are queued in rounds.")
    created_by: str = Field(description="Who started it.")
    created_at: datetime = Field(description="When.")


class SiteSearchView(SiteSearchSummary):
    """A search, with the best sets so far."""

    question: SiteQuestion = Field(description="Its sites file.")
    results: SiteResults = Field(description="Of the sets that are planned for every day.")
    runs: list[SiteRunView] = Field(description="Those that are queued so far.")
