"""Everything that a kernel can reach, behind one pointer."""

from daybefore._search.kernels.records.day import (
    BreakRule,
    Delays,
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
    Forecast,
    Handover,
    Pause,
    Pool,
    SiteUse,
    Stop,
    Tally,
    Totals,
    Trip,
    Vehicle,
)
from daybefore._search.kernels.records.workspace import (
    Candidate,
    Control,
    Entry,
    Mark,
    MoveCount,
    NewStop,
    Queue,
    Request,
    SeenTrip,
    Settings,
    Stay,
    Tuning,
)


class State:
    """A directory of tables. A field that is a record is a table of one row."""

    # The day.
    shape: Shape
    delays: Delays
    places: Table[Place]
    legs: Table[Leg]  # The listed drives, and then the matrices.
    drive_rows: Table[int]  # By index: where its listed drives begin. One more ends the last.
    drive_targets: Table[int]  # By listed drive: the index that it leads to, rising in each row.
    profiles: Table[Profile]
    periods: Table[Period]
    windows: Table[Window]
    sites: Table[Site]
    types: Table[VehicleType]
    break_rules: Table[BreakRule]
    demands: Table[Demand]
    piece_sizes: Table[float]  # By demand and unit.
    capacities: Table[float]  # By type and unit.
    fleets: Table[float]  # By site and family: how many may start there.
    pressure: Table[float]  # By time of day: how busy the freighters are, from 0 to 1.
    clashes: Table[bool]  # By product and product.
    carries: Table[bool]  # By family and demand.
    calls_at: Table[bool]  # By type and site.
    passes: Table[bool]  # By demand and site: whether a freighter may load or unload it there.
    sources: Table[int]
    near_in_space: Table[int]  # By demand: other demands, the nearest first.
    near_in_time: Table[int]  # The same, counting other windows and zones as distance.
    near_satellites: Table[int]  # By satellite: all satellites, the nearest first.

    # The plan.
    totals: Totals
    pools: Table[Pool]
    stops: Table[Stop]
    pauses: Table[Pause]  # By stop.
    forecasts: Table[Forecast]  # By stop.
    peak_work: Table[Tally]  # By stop: its part of `Totals.peak_s`.
    trips: Table[Trip]
    vehicles: Table[Vehicle]
    handovers: Table[Handover]
    loads: Table[Tally]  # By trip: each unit delivered, each product's items, each unit picked up.
    load_changes: Table[Tally]  # By stop and unit, on a day with pickups.
    missing: Table[Tally]  # By rank.
    type_use: Table[Tally]  # By type, and then by family.
    fleet_use: Table[Tally]  # By site and family.
    site_use: Table[SiteUse]

    # Working memory, which the plans of one search share.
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
    invalid: Table[int]  # Times that are to be worked out again, as 2 * stop + label.
    agenda: Table[Entry]  # A heap of the stops whose forecast is to be worked out again.
    new_stops: Table[NewStop]
    candidates: Table[Candidate]
    ranking: Table[Entry]  # A heap of the candidates, followed by their free rows.
    pending: Table[Entry]  # The demands that this iteration is to insert.
    waiting: Table[int]  # The demands that are missing, and might be served.
    absences: Table[float]  # By demand: how often it has lately found no place.
    needed_trips: Table[int]  # By zone: how few truck trips the moves may leave it with.
    truckless: Table[Entry]  # The customer stops that need a truck.
    chosen: Table[int]
    ruined: Table[int]  # The first few freighter trips that this iteration took demands from.
    missing_before: Table[float]
    stays: Table[Stay]
    seen_trips: Table[SeenTrip]  # A hash table; its length is a power of two.
    seen_demands: Table[int]
    draft: Table[DraftStop]
