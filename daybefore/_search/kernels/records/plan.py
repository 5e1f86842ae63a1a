"""The records of a plan under search.

A vehicle's day is a linked list of stops, and each stop is one moment:

    freighter: START (LOADING CUSTOMER+ UNLOADING? WAIT?)+ END
    truck:     START (LOADING (ARRIVAL DEPARTURE)+ UNLOADING?)+ END

A trip has an UNLOADING only if it has pickups. With nothing but pickups, its LOADING is empty,
and only marks where it begins. A hand-over joins a freighter's LOADING or UNLOADING at a satellite
to a truck's ARRIVAL there.
"""

from daybefore._search.kernels.records.layout import FloatTriple, IntTriple, Long, Pair, Row

FREE, START, END, LOADING, UNLOADING, WAIT, CUSTOMER, ARRIVAL, DEPARTURE = range(9)

EARLIEST, LATEST, PLANNED = range(3)
"""The three times of a stop. The first two leave bays aside; the planned one respects them."""

NO_LIMIT, LIFTED, ENFORCED = range(3)
"""The limit on waiting between a stop and the next. It is lifted while the plan is changed."""

UNPINNED, KEPT, FINISHING, ROUTE_PINNED, DAY_PINNED = range(5)
"""How much of a vehicle stays. KEPT: its existence. FINISHING: also, it takes no other freight.
ROUTE_PINNED: its stops and times. DAY_PINNED: its stops, times and freight."""

AHEAD, APPROACHED, BEGUN = range(3)
"""How far the real day has come with a stop. The vehicle is on its way to an approached one."""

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
    opens: float
    closes: float
    cause: IntTriple  # For each time, the neighbour that forces it.
    congestion: int  # The vehicle's profile, if that has congestion.
    first_window: int
    window_count: int
    vehicle: int
    pause: int  # Its row in `State.pauses`, or NONE if it drives on with no pause.
    linger: float  # The longest stay after the work.
    wait: float  # The longest stay before this moment.
    progress: int
    first_handover: int
    demand: int
    pieces: int
    truck_stop: int  # The ARRIVAL that brings this customer's freight, or fetches it.
    sibling: int  # The next part of the same demand.
    prev_here: int  # The visits of one tier to one satellite form a list.
    next_here: int
    origin: int  # Its row in the draft that the search began from, or NONE.
    merged: bool  # A LOADING that is one stop, and one piece of work, with the UNLOADING before.


class Pause(Journalled):
    """What holds a vehicle up between a stop's work and the next stop's: a break, or the clock."""

    leave_from: float
    duration: float  # Of the break; 0 where there is none.
    earliest: float  # The break starts between these two.
    latest: float
    next: int  # The vehicle's breaks that are not yet taken form a list.
    following: int  # The stop that came next when the break was placed.
    before_drive: bool  # Otherwise it is taken on arrival at the next stop.


class Forecast(Journalled):
    """When a stop will begin under ordinary delays, and what a further delay there would do."""

    time: float
    spread: float
    paced: float  # The part of `spread` that comes from this vehicle's pace.
    lag: float  # How far `time` is behind the stop's usual time.
    absorbs: float  # How much later the vehicle could come before it holds this stop up.
    own_share: float  # How far this vehicle decides the time, and not the one that it meets.
    risk: float  # The chance that this customer is served late.
    exposure: float  # The risk of this stop and of all that wait for it.
    scale: float  # The delay that multiplies `exposure` by e.
    reserve: float  # The slack before the next stop at which its exposure would be 1.
    next_scale: float


class Trip(Pooled):
    """A loading and what follows it. Its load is in `State.loads`."""

    loading: int
    release: float
    shortfall: float  # How far it is from its type's least load.
    unloading: int
    last: int
    tier: int  # NONE while the row is free.
    items: int
    pickups: int  # How many of the items are pickups.
    last_released: int  # How many items become available only at `release`.
    visits: int
    zone_bound: int  # How many items must be loaded at one particular zone.


class Vehicle(Pooled):
    """A truck or a freighter in use."""

    type: int
    metres: float
    busy: float  # A lower bound on the length of its day.
    seconds: float  # The length of its day, as it was last priced.
    timed_cost: float  # Its hours and its nuisance, and its overrun.
    overrun_price: float  # Of each second beyond its longest day; see `timetable.overruns`.
    delay: float  # What congestion adds to `busy`.
    nuisance: float
    day_start: float
    day_end: float
    free_from: float  # No stop that has not begun starts earlier.
    # The breaks that it has are enough for a day within these three limits.
    start_from: float
    end_by: float
    max_duration: float
    first_break: int
    start: int
    end: int
    trips: int
    pin: int
    origin: int  # Its number in the plan that the search began from, or NONE.
    used: bool
    breaks_placed: bool


class Handover(Pooled):
    """Freight that passes between two stops. `next` runs through those of the freighter's stop."""

    freighter_stop: int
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

    cost: float  # With the prices that `Settings` puts on preferences.
    risk: float  # The number of late stops to expect.
    peak_s: float  # The freighters' work in the busiest hours; see `timetable.peak`.
    overrun_price: float  # That of a new vehicle. Unless it is 0, days may run over.
    shortfall: float
    short_trips: int
    missing: int
    vehicles: Pair
    trips: Pair
