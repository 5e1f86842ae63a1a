"""The scenarios file: which designs of a system to compare, and how hard to plan each."""

from collections import Counter
from collections.abc import Sequence
from typing import Annotated, Any, Literal, Self

from pydantic import Field, model_validator

from daybefore._format.problem import Depot, FreighterType, Satellite, TruckType, Zone
from daybefore._format.reading import Source, load, validate
from daybefore._format.values import (
    Amount,
    Count,
    Id,
    Label,
    Location,
    Number,
    Pieces,
    Record,
    Size,
    Text,
    Time,
    Window,
)
from daybefore._solving.solve import Method

BASE = "base"
DEFAULT_TIME_LIMIT_S = 10.0
MOST_DEMANDS = 50_000

Reference = Literal["single_tier", "no_consolidation"]
ChangesById = dict[str, dict[str, Any]]


class Flow(Record):
    """The freight of one product that a customer zone receives in one period."""

    size: Size
    period: Window | None = None
    product: Text | None = None
    deliveries: Annotated[Pieces, Field(le=MOST_DEMANDS)] | None = None
    """How many equal demands it comes as. By default, the fewest that a freighter can carry."""
    carrier: Label | None = None
    zone: str | None = None
    available_from: Time | None = None
    service_s: Amount = 0


class CustomerZone(Record):
    """A district whose single customers are not known."""

    id: Id
    location: Location
    radius_m: Number = Field(default=0, ge=0, le=100_000)
    demand: list[Flow]


class Removals(Record):
    """The ids of the records to take out of the day."""

    zones: list[str] = []
    satellites: list[str] = []
    depots: list[str] = []
    truck_types: list[str] = []
    freighter_types: list[str] = []


class Additions(Record):
    """Records to put into the day, as a problem file has them."""

    zones: list[Zone] = []
    satellites: list[Satellite] = []
    depots: list[Depot] = []
    truck_types: list[TruckType] = []
    freighter_types: list[FreighterType] = []


class Changes(Record):
    """New values for the fields of records, by id or for all as "*". A null lifts a field."""

    zones: ChangesById = {}
    satellites: ChangesById = {}
    depots: ChangesById = {}
    truck_types: ChangesById = {}
    freighter_types: ChangesById = {}
    profiles: ChangesById = {}


class Scenario(Record):
    """One design, as what it changes in the day. The fields apply in this order."""

    name: Id
    remove: Removals = Field(default_factory=Removals)
    add: Additions = Field(default_factory=Additions)
    change: Changes = Field(default_factory=Changes)
    split: Literal["none", "last_leg", "any"] | None = None
    horizon: Window | None = None
    demand_factor: Number = Field(default=1, gt=0, le=100)
    lift_fleet_limits: bool = False
    reference: Reference | None = None


class Study(Record):
    """Designs to compare with the day as it stands. Each is planned once for each seed."""

    scenarios: list[Scenario] = []
    references: list[Reference] = ["single_tier", "no_consolidation"]
    customer_zones: list[CustomerZone] = []
    seeds: Annotated[Pieces, Field(le=100)] = 3
    time_limit_s: Amount | None = None
    iteration_limit: Count | None = None
    method: Method = "auto"

    @property
    def designs(self) -> list[Scenario]:
        """The day as it stands, the scenarios, and the references."""
        built_in = (
            Scenario(name=kind.replace("_", " "), reference=kind) for kind in self.references
        )
        return [Scenario(name=BASE), *self.scenarios, *built_in]

    @property
    def names(self) -> list[str]:
        """The names of the designs."""
        return [design.name for design in self.designs]

    @property
    def limit_s(self) -> float | None:
        """The time limit of each plan."""
        if self.time_limit_s is None and self.iteration_limit is None:
            return DEFAULT_TIME_LIMIT_S
        return self.time_limit_s

    @model_validator(mode="after")
    def _has_unique_names(self) -> Self:
        if repeated := [name for name, uses in Counter(self.names).items() if uses > 1]:
            raise ValueError(
                f"more than one scenario is named {', '.join(map(repr, repeated))} "
                f"({BASE!r} and the names of the `references` are taken)"
            )
        return self


StudySource = Study | Source | Sequence[Any]


def read_study(source: StudySource) -> Study:
    """Read a study from a path, a mapping, a model, or a bare list of scenarios."""

    data = load(source)
    return validate(Study, {"scenarios": data} if isinstance(data, list | tuple) else data)
