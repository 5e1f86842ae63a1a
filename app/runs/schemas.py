"""What the API reads and writes about runs."""

from datetime import date, datetime
from typing import Annotated, Any, Literal, Self

from pydantic import AliasChoices, ConfigDict, Field, model_validator

from app.core.bodies import Body, View
from app.core.dependencies import LARGEST_ID, Date
from app.core.described import shown_as
from app.network.typed_times import LocalTime
from app.runs.tables import Status
from daybefore import Pins
from daybefore._for_service.formats import Id
from daybefore._for_service.planning import DEFAULT_TIME_LIMIT_S, Figures, Method

LONGEST_RUN_S = 12 * 3600


class RunOptions(Body):
    """How to solve. The run ends at the first limit that it reaches."""

    time_limit_s: float = Field(default=DEFAULT_TIME_LIMIT_S, gt=0, le=LONGEST_RUN_S)
    """How long to search."""
    method: Method = "auto"
    """Which solver to use."""
    seed: int = Field(default=0, ge=0, le=2**32 - 1)
    """Starts the random choices. Another seed gives another plan."""
    threads: int = Field(default=1, ge=1, le=64)
    """How many cores the search may use, on each worker."""
    workers: int = Field(default=1, ge=1, le=64)
    """How many workers may share the run, if they are free."""
    iteration_limit: int | None = Field(default=None, ge=0, le=10**12)
    """The most steps of the search."""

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
    on_time: float | None = Field(default=None, ge=0, le=1, strict=True)
    """Replaces the network's share on time, or the starting run's. 0 gives the cheapest plan."""
    now: LocalTime | None = Field(
        default=None,
        description="With `start_from`: keep all that has begun by this local time of the run's"
        " day, and start nothing else before it.",
    )
    out: list[Id] = Field(
        default=[], description="With `now`: the vehicles that take no further trip."
    )
    held: dict[Id, LocalTime] = Field(
        default={}, description="With `now`: vehicle id → the time before which it cannot go on."
    )
    back: list[Id] = Field(
        default=[],
        description="With `now`: vehicles that the starting plan has as out or held, and that no"
        " longer are.",
    )

    @model_validator(mode="after")
    def _can_plan_from_now(self) -> Self:
        if self.now is None and (self.out or self.held or self.back):
            raise ValueError("`out`, `held` and `back` need `now`, the time to plan from")
        if self.now is not None and self.start_from is None:
            raise ValueError('`now` needs `start_from`, such as "published"')
        if self.now is not None and self.method not in ("auto", "search"):
            raise ValueError(f"The {self.method} method cannot plan from `now`. Leave `method` out")
        return self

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
    """What the run is doing."""
    detail: str | None = None
    """More about that, where there is more."""
    elapsed_s: float = 0
    """How long it has been solving."""
    iterations: int = 0
    """The steps of the search so far."""
    cost: float | None = None
    """The cost of its best plan."""
    unserved: int | None = None
    """How many demands that plan leaves out."""


class FromNow(View):
    """The moment that a run plans from. Times are seconds since midnight, as in its plan."""

    now_s: float = Field(validation_alias=AliasChoices("now_s", "now"))
    """All that had begun by then stays."""
    out: list[str]
    """The vehicles that take no further trip, with those of the plan that it started from."""
    held_s: dict[str, float] = Field(validation_alias=AliasChoices("held_s", "held"))
    """For each vehicle that is held, when it can go on."""


class RunView(View):
    """A run, without its two files."""

    id: int
    """The run's number."""
    day: date | None
    """The day that it plans. A study's run has none."""
    status: Status
    """Where it stands."""
    options: RunOptions
    """How it solves."""
    start_run_id: int | None
    """The run whose plan it started from."""
    pins: Pins | None
    """What it had to keep of that plan."""
    from_now: FromNow | None = None
    """For a run with `now`: that time, and who is out or held."""
    on_time: float | None = None
    """The share on time that it plans for instead of the network's."""
    attempt: int
    """How often a worker has begun it."""
    stop_requested: bool
    """Whether somebody has asked it to stop early."""
    progress: RunProgress | None
    """How far it has come."""
    figures: Annotated[dict[str, Any] | None, shown_as(Figures | None)] = Field(
        description="The plan in numbers, once it succeeded."
    )
    notes: list[str] = Field(description="What the dispatcher should know before publishing.")
    stale: list[str] | None = None
    """How a problem frozen now would differ from the run's. Null far down a list of runs."""
    error: str | None = Field(description="Why the run failed.")
    created_by: str
    """Who started it."""
    created_at: datetime
    """When its problem was frozen."""
    started_at: datetime | None
    """When a worker began it."""
    finished_at: datetime | None
    """When it ended."""


class Sample(View):
    """The best plan at one moment of a run."""

    elapsed_s: float
    """How long the run had been solving."""
    cost: float
    """The plan's cost."""
    unserved: int
    """How many demands it leaves out."""
