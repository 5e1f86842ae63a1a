"""The records of a plan under search.

A vehicle's day is a linked list of stops, and each stop is one moment:

    freighter: START (LOADING CUSTOMER+ DEPOT_WAIT?)+ END
    truck:     START (LOADING (ARRIVAL DEPARTURE)+)+ END

A link joins a freighter's loading to each truck arrival that feeds it.
"""

from daybefore._search.kernels.records.layout import FloatTriple, IntTriple, Long, Pair, Row

FREE, START, END, LOADING, DEPOT_WAIT, CUSTOMER, ARRIVAL, DEPARTURE = range(8)

EARLIEST, LATEST, PLANNED = range(3)
"""The three times of a stop. The first two leave bays aside; the planned one respects them."""

NO_LIMIT, LIFTED, ENFORCED = range(3)
"""A stop's wait_limit to the next one. NO_LIMIT: the vehicle can wait between them without limit.
ENFORCED: it cannot. LIFTED: it cannot, but the limit is lifted while the plan is being changed."""

UNPINNED, KEPT, ROUTE_PINNED, DAY_PINNED = range(4)
"""How much of a vehicle stays: its existence, also its stops and times, or also its freight."""

STOPS, TRIPS, VEHICLES, HANDOVERS = range(4)


class Journalled(Row):
    """A record whose changes can be undone. `stamp` is the checkpoint that last saved it."""

    stamp: Long


class Pooled(Journalled):
    """A record that is taken from a pool. While it is free, `next` chains the free ones."""

    next: int


class Stop(Pooled):
    """A moment of a vehicle's day, with the drive that leads to it."""

    prev: int
    at: FloatTriple
    work: float
    metres: float
    drive: float
    kind: int
    place: int
    trip: int
    wait_limit: int
    parking: float
    floor: float
    ceiling: float
    cause: IntTriple  # For each time, the neighbour that forces it.
    congestion: int  # The vehicle's profile, if that has congestion.
    first_window: int
    window_count: int
    vehicle: int
    first_handover: int
    linger: float  # The longest stay after the work.
    wait: float  # The longest stay before this moment.
    demand: int
    pieces: int
    feed: int  # The truck arrival that brings this customer's freight.
    sibling: int  # The next part of the same demand.
    prev_here: int  # The visits of one tier to one satellite form a list.
    next_here: int


class Trip(Pooled):
    """A loading and what follows it. Its load is in `State.loads`."""

    loading: int
    release: float
    shortfall: float  # How far it is from its type's least load.
    last: int
    items: int
    last_released: int  # How many items become available only at `release`.
    visits: int
    zone_bound: int  # How many items must be loaded at one particular zone.


class Vehicle(Pooled):
    """A truck or a freighter in use."""

    type: int
    metres: float
    busy: float  # A lower bound on the length of its day.
    timed_cost: float  # Its hours and its nuisance.
    delay: float  # What congestion adds to `busy`.
    nuisance: float
    day_start: float
    day_end: float
    start: int
    end: int
    trips: int
    pin: int
    origin: int  # Its number in the plan that the search began from.
    used: bool


class Handover(Pooled):
    """A hand-over. `next` runs through the loading's handovers."""

    loading: int
    arrival: int
    next_of_arrival: int
    items: int


class Pool(Journalled):
    """The rows of one table that have ever been used, and the first free one among them."""

    used: int
    free: int


class Tally(Journalled):
    """A sum."""

    amount: float


class SiteUse(Journalled):
    """Who starts, ends or calls at a site."""

    starts: int
    ends: int
    first_visit: Pair


class Totals(Journalled):
    """The plan's figures."""

    cost: float
    shortfall: float
    short_trips: int
    missing: int
    vehicles: Pair
    trips: Pair
