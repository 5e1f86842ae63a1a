"""What the API reads and writes about runs."""

from datetime import date, datetime
from typing import Annotated, Any, Literal, Self

from pydantic import ConfigDict, Field, model_validator

from app.core.bodies import Body, View
from app.core.dependencies import LARGEST_ID, Date
from app.runs.tables import Status
from daybefore import Pins
from daybefore._for_service.planning import DEFAULT_TIME_LIMIT_S, Method

LONGEST_RUN_S = 12 * 3600


class RunOptions(Body):
    """How to solve. The run ends at the first limit that it reaches."""

    time_limit_s: float = Field(default=DEFAULT_TIME_LIMIT_S, gt=0, le=LONGEST_RUN_S)
    method: Method = "auto"
    seed: int = Field(default=0, ge=0, le=2**32 - 1)
    threads: int = Field(default=1, ge=1, le=64)
    iteration_limit: int | None = Field(default=None, ge=0, le=10**12)

    @model_validator(mode="before")
    @classmethod
    def _null_is_absent(cls, given: Any) -> Any:
        if not isinstance(given, dict):
            return given
        return {
            name: value
            for name, value in given.items()
            if value is not None or name not in cls.model_fields
        }


class RunRequest(RunOptions):
    """A run to start. Every field is optional."""

    model_config = ConfigDict(json_schema_extra={"examples": [{"time_limit_s": 10}]})

    start_from: Literal["published"] | Annotated[int, Field(ge=1, le=LARGEST_ID)] | None = Field(
        default=None,
        description="Plan again from the published plan, or from this run's, even if it failed.",
    )
    pins: Pins | None = Field(default=None, description="What the new plan must keep.")
    timetable_from: Date | None = Field(
        default=None, description="Keep the truck timetable that was published for this day."
    )

    @model_validator(mode="after")
    def _has_one_start(self) -> Self:
        if self.start_from is not None and self.timetable_from is not None:
            raise ValueError(
                "Give `start_from` or `timetable_from`, not both. To keep the timetable of the"
                " plan that you start from, set `pins.timetable`"
            )
        return self


class RunProgress(View):
    """How far a run has come. `cost` and `unserved` are null until there is a plan."""

    phase: str
    detail: str | None = None
    elapsed_s: float = 0
    iterations: int = 0
    cost: float | None = None
    unserved: int | None = None


class RunView(View):
    """A run, without its two files."""

    id: int
    day: date | None
    status: Status
    options: RunOptions
    start_run_id: int | None
    pins: Pins | None
    attempt: int
    stop_requested: bool
    progress: RunProgress | None
    figures: dict[str, Any] | None = Field(description="The plan in numbers, once it succeeded.")
    notes: list[str] = Field(description="What the dispatcher should know before publishing.")
    error: str | None = Field(description="Why the run failed.")
    created_by: str
    created_at: datetime
    started_at: datetime | None
    finished_at: datetime | None


class Sample(View):
    """The best plan at one moment of a run."""

    elapsed_s: float
    cost: float
    unserved: int
