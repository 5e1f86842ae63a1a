"""Everything that a kernel can reach, behind one pointer."""

from daybefore._search.kernels.records.day import (
    Demand,
    DraftStop,
    Leg,
    Period,
    Place,
    Profile,
    Shape,
    Site,
    VehicleType,
    Window,
)
from daybefore._search.kernels.records.layout import Long, Table
from daybefore._search.kernels.records.plan import (
    Handover,
    Pool,
    SiteUse,
    Stop,
    Tally,
    Totals,
    Trip,
    Vehicle,
)
from daybefore._search.kernels.records.workspace import (
    Control,
    Find,
    Mark,
    MoveCount,
    Offer,
    Pending,
    Queue,
    Request,
    SeenTrip,
    Settings,
    Stay,
    Tuning,
)


class State:
    """A directory of tables. A field that is a record is a table of one row."""

    # The day, which all threads share.
    shape: Shape
    places: Table[Place]
    legs: Table[Leg]
    profiles: Table[Profile]
    periods: Table[Period]
    windows: Table[Window]
    sites: Table[Site]
    types: Table[VehicleType]
    demands: Table[Demand]
    piece_sizes: Table[float]  # By demand and unit.
    capacities: Table[float]  # By type and unit.
    fleets: Table[float]  # By site and type: how many may start there.
    clashes: Table[bool]  # By product and product.
    carries: Table[bool]  # By type and demand.
    calls_at: Table[bool]  # By type and site.
    passes: Table[bool]  # By demand and site: whether a freighter may load it there.
    sources: Table[int]
    near_in_space: Table[int]  # By demand: other demands, the nearest first.
    near_in_time: Table[int]  # The same, counting the clash of their windows as distance.
    near_satellites: Table[int]  # By satellite: all satellites, the nearest first.

    # The plan.
    totals: Totals
    pools: Table[Pool]
    stops: Table[Stop]
    trips: Table[Trip]
    vehicles: Table[Vehicle]
    handovers: Table[Handover]
    loads: Table[Tally]  # By trip: each unit, then each product's number of items.
    missing: Table[Tally]  # By rank.
    type_use: Table[Tally]
    fleet_use: Table[Tally]  # By site and type.
    site_use: Table[SiteUse]

    # One thread's working memory.
    settings: Settings
    control: Control
    tuning: Tuning
    request: Request
    moves: Table[MoveCount]
    journal: Table[Long]
    marks: Table[Mark]
    trip_marks: Table[Long]
    vehicle_marks: Table[Long]
    touched: Table[int]
    touched_vehicles: Table[int]
    queues: Table[Queue]
    queued: Table[int]
    forgotten: Table[int]
    offers: Table[Offer]
    pending: Table[Pending]
    waiting: Table[int]
    absences: Table[float]
    unfed: Table[Pending]
    chosen: Table[int]
    ruined: Table[int]  # The freighter trips that this iteration took demands from.
    finds: Table[Find]
    hints: Table[Find]  # The scouts' finds.
    missing_before: Table[float]
    stays: Table[Stay]
    seen_trips: Table[SeenTrip]  # A hash table; its length is a power of two.
    seen_demands: Table[int]
    draft: Table[DraftStop]
