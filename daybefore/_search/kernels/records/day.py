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
    """Travel at a pace, by the matrix that begins at `first_leg`, or by listed drives.

    A profile with listed drives has a matrix of size 0, and `row_count` rows in `drive_rows`.
    """

    seconds_per_metre: float
    detour: float
    quickest: float  # The least share of its base time that congestion lets a drive take.
    least_share: float  # The same for a way round by another place. With a matrix, that is 0.
    first_leg: int
    size: int
    first_row: int
    row_count: int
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
    overtime_after: float
    per_overtime_second: float
    tier: int
    family: int  # The problem's type. A roster divides it into one type for each shift and home.
    family_count: int
    home: int  # Where its day must start, or NONE.
    first_break_rule: int
    break_rule_count: int
    profile: int
    count: int
    max_trips: int
    max_stops: int
    ends_at: int
    first_nuisance: int
    nuisance_count: int
    timed: bool  # Whether its cost depends on when it drives.


class BreakRule(Row):
    """A break that starts between two times, or where `every` is not NEVER, one that recurs."""

    earliest: float
    latest: float
    every: float
    duration: float


class Demand(Row):
    """A demand. Its number is also that of its first customer stop."""

    opens: float
    closes: float
    service_s: float
    release: float
    bulk: float  # Its share of the largest freighter.
    remoteness: float  # Metres from the nearest site where it can be loaded.
    radius: float  # Metres within which the demands of its block lie; see `basics.neighbours`.
    place: int
    zone: int
    first_window: int
    window_count: int
    first_own_window: int  # The customer's own windows, where a promise has narrowed the above.
    own_window_count: int
    first_source: int  # Where a freighter may load it, or unload a pickup; the nearest first.
    source_count: int
    product: int  # Its number among the products that have an incompatible one.
    pieces: int
    max_parts: int
    rank: int  # 0 for the highest priority.
    # Pins name vehicles and stops by their `origin`, which is never reused as a row's number is.
    pinned_vehicle: Pair
    pinned_loading: Pair
    pinned_truck_stop: int
    pinned_site: int
    usual_freighter: int  # The rider who had it in the starting plan, where riders have names.
    is_pickup: bool
    locked: bool  # No move may take it off its freighter.
    hopeless: bool  # It is proven that no plan serves it.


class Shape(Row):
    """The sizes of the day, and its switches."""

    first_slot_at: float  # When the first cell of `State.pressure` begins.
    slots_per_second: float
    demands: int
    zones: int
    satellites: int
    sites: int
    units: int
    products: int
    load_width: int  # The cells of one trip in `State.loads`.
    families: int
    neighbours: int
    spherical: bool
    one_truck_stop: bool  # All parts of a demand leave one truck stop.
    has_bays: bool
    has_pickups: bool
    has_breaks: bool
    has_forecast: bool  # The day has a share on time to reach.
    paces_by_matrix: bool  # Some congestion entry has its own durations.
    has_ranges: bool
    has_least_loads: bool
    free_zones: bool  # Some truck trip can begin at any of several zones.
    timed: bool


class Delays(Row):
    """The spreads of an ordinary day, each a standard deviation over a mean."""

    drive: float
    work: float
    pace: float


class DraftStop(Row):
    """A stop of a plan on its way into the kernels, or out of them."""

    time: float
    arrive: float
    depart: float
    break_start: float  # Of the break between this stop's work and the next stop's.
    break_s: float
    free_from: float  # On a START: when the vehicle can next do anything.
    kind: int
    place: int
    end_place: int  # On a START.
    type: int
    demand: int
    pieces: int
    truck_stop: int  # On the way in, a row of the draft; on the way out, a stop's number.
    vehicle: int  # The vehicle's `origin`.
    pin: int
    progress: int
    stop: int
    has_left: bool  # The vehicle left at `depart`. Otherwise it leaves then or later.
    break_before_drive: bool
