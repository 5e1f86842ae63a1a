"""The scenarios file: which designs of a system to compare, and how hard to plan each."""

from collections import Counter
from collections.abc import Sequence
from typing import Annotated, Any, Literal, Self

from pydantic import Field, model_validator

from daybefore._format.problem import (
    Delays,
    DemandKind,
    Depot,
    FreighterType,
    RosterEntry,
    Satellite,
    TruckType,
    Zone,
)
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
    Share,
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
    """How much it is in all, by unit."""
    kind: DemandKind = "delivery"
    """Whether the customer zone receives it, or hands it back."""
    period: Window | None = None
    """When it may be delivered."""
    product: Text | None = None
    """Its kind of goods."""
    deliveries: Annotated[Pieces, Field(le=MOST_DEMANDS)] | None = None
    """How many equal demands it comes as. By default, the fewest that a freighter can carry."""
    carrier: Label | None = None
    """Whose it is."""
    zone: str | None = None
    """The zone where it enters."""
    available_from: Time | None = None
    """When it is ready to be loaded."""
    service_s: Amount = 0
    """How long each stop takes."""


class CustomerZone(Record):
    """A district whose single customers are not known."""

    id: Id
    """Its name."""
    location: Location
    """Its centre."""
    radius_m: Number = Field(default=0, ge=0, le=100_000)
    """How far from the centre its customers lie."""
    demand: list[Flow]
    """What it receives."""


class Removals(Record):
    """The ids of the records to take out of the day."""

    zones: list[str] = []
    """The ids of zones."""
    satellites: list[str] = []
    """The ids of satellites."""
    depots: list[str] = []
    """The ids of depots."""
    truck_types: list[str] = []
    """The ids of truck types."""
    freighter_types: list[str] = []
    """The ids of freighter types."""
    roster: list[str] = []
    """The ids of roster entries."""


class Additions(Record):
    """Records to put into the day, as a problem file has them."""

    zones: list[Zone] = []
    """Further zones."""
    satellites: list[Satellite] = []
    """Further satellites."""
    depots: list[Depot] = []
    """Further depots."""
    truck_types: list[TruckType] = []
    """Further truck types."""
    freighter_types: list[FreighterType] = []
    """Further freighter types."""
    roster: list[RosterEntry] = []
    """Further roster entries."""


class Changes(Record):
    """New values for the fields of records, by id or for all as "*". A null lifts a field."""

    zones: ChangesById = {}
    """Changes to zones."""
    satellites: ChangesById = {}
    """Changes to satellites."""
    depots: ChangesById = {}
    """Changes to depots."""
    truck_types: ChangesById = {}
    """Changes to truck types."""
    freighter_types: ChangesById = {}
    """Changes to freighter types."""
    roster: ChangesById = {}
    """Changes to roster entries."""
    profiles: ChangesById = {}
    """Changes to profiles."""


class Scenario(Record):
    """One design, as what it changes in the day. The fields apply in this order."""

    name: Id
    """What the results call it."""
    remove: Removals = Field(default_factory=Removals)
    """The records to take out."""
    add: Additions = Field(default_factory=Additions)
    """The records to put in."""
    change: Changes = Field(default_factory=Changes)
    """The fields to change."""
    split: Literal["none", "last_leg", "any"] | None = None
    """Replaces the day's `split`."""
    horizon: Window | None = None
    """Replaces the day's `horizon`."""
    on_time: Share | None = None
    """Replaces the day's `on_time`. 0 asks for the cheapest plan."""
    delays: Delays | None = None
    """Replaces the day's `delays`."""
    demand_factor: Number = Field(default=1, gt=0, le=100)
    """Multiplies the day's demand."""
    lift_fleet_limits: bool = False
    """Whether it may use any number of vehicles, with no roster."""
    reference: Reference | None = None
    """Turns the day into one of the built-in designs."""


class Study(Record):
    """Designs to compare with the day as it stands. Each is planned once for each seed."""

    scenarios: list[Scenario] = []
    """Designs of your own."""
    references: list[Reference] = ["single_tier", "no_consolidation"]
    """The built-in designs to add."""
    customer_zones: list[CustomerZone] = []
    """Districts whose demand is added to the day."""
    seeds: Annotated[Pieces, Field(le=100)] = 3
    """How often each design is planned."""
    time_limit_s: Amount | None = None
    """How long each plan is searched for."""
    iteration_limit: Count | None = None
    """The most steps of each search."""
    method: Method = "auto"
    """Which solver to use."""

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
