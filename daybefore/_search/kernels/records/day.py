"""The records of the day that is being planned. The search never changes them."""

from daybefore._search.kernels.records.layout import Pair, Row

NONE = -1
NEVER = 1e15
"""No limit, or no way. It is finite so that sums and differences stay numbers."""
TOLERANCE_S = 1e-6
DECIMALS = 6  # Of the times and the cost in a plan file.
SIZE_TOLERANCE = 5e-7
EARTH_RADIUS_M = 6_371_008.8

TRUCK, FREIGHTER = range(2)
ZONE, SATELLITE, DEPOT = range(3)
ENDS_AT_START, ENDS_ANYWHERE, ENDS_BALANCED = range(3)


class Place(Row):
    """A point in metres, on a plane or in space from the Earth's centre, and its matrix row."""

    x: float
    y: float
    z: float
    index: int


class Leg(Row):
    """A cell of a travel matrix."""

    metres: float
    seconds: float


class Profile(Row):
    """Travel at a pace, or by the matrix that begins at `first_leg`."""

    seconds_per_metre: float
    detour: float
    quickest: float  # The least share of its base time that congestion lets a drive take.
    first_leg: int
    size: int
    first_period: int
    period_count: int
    symmetric: bool


class Period(Row):
    """A congestion entry: a factor, or the matrix that begins at `first_leg`."""

    start: float
    factor: float
    first_leg: int
    size: int


class Window(Row):
    """A span of time. As a nuisance window it has a price; as a calendar entry, bays by tier."""

    start: float
    end: float
    per_metre: float
    bays: Pair


class Site(Row):
    """A zone, satellite or depot. Its number is also that of its place."""

    max_stay: float
    max_wait: float
    storage: float
    sorting: float
    kind: int
    capacity: int
    first_window: Pair  # When each tier may be here, with touching windows merged.
    window_count: Pair
    first_opening: int  # The calendar as given, for its bays.
    opening_count: int
    fewest_bays: Pair


class VehicleType(Row):
    """A truck type or a freighter type."""

    load_s: float
    unload_s: float
    parking_s: float
    linger_s: float
    min_load: float
    shift_start: float
    shift_end: float
    max_duration: float
    range: float
    fixed: float
    per_trip: float
    per_metre: float
    per_second: float
    tier: int
    profile: int
    count: int
    max_trips: int
    max_stops: int
    ends_at: int
    first_nuisance: int
    nuisance_count: int
    timed: bool  # Whether its cost depends on when it drives.


class Demand(Row):
    """A demand. Its number is also that of its first customer stop."""

    opens: float
    closes: float
    service_s: float
    release: float
    bulk: float  # Its share of the largest freighter.
    remoteness: float  # Metres from the nearest site where it can be loaded.
    place: int
    zone: int
    first_window: int
    window_count: int
    first_source: int  # Where freighters may load it, the nearest first.
    source_count: int
    product: int  # Its number among the products that have an incompatible one.
    pieces: int
    max_parts: int
    rank: int  # 0 for the highest priority.
    pinned_vehicle: Pair
    pinned_truck_stop: int
    locked: bool  # It rides a freighter whose whole day is pinned.
    hopeless: bool  # It is proven that no plan serves it.


class Shape(Row):
    """The sizes of the day, and its switches."""

    demands: int
    zones: int
    satellites: int
    sites: int
    units: int
    products: int
    neighbours: int
    spherical: bool
    one_truck_stop: bool  # All parts of a demand leave one truck stop.
    has_bays: bool
    paces_by_matrix: bool  # Some congestion entry has its own durations.
    has_ranges: bool
    has_least_loads: bool
    free_zones: bool  # Some demand can be loaded at any of several zones.
    timed: bool


class DraftStop(Row):
    """A stop of a plan on its way in or out. `feed` is the row of the truck's arrival."""

    time: float
    arrive: float
    depart: float
    kind: int
    place: int
    type: int
    demand: int
    pieces: int
    feed: int
    vehicle: int
    pin: int
    stop: int
